//! The functions of one rule, and their control flow.

mod expressions;

use proc_macro2::{Ident, Punct, Spacing, TokenStream};
use quote::{ToTokens, format_ident, quote};

use self::expressions::constant;
use super::number;
use super::tables::Places;
use crate::ir::EffectKind;
use crate::plan::steps::{Condition, Evaluation, Key, Operand, Register, Role, Routine, RowSource, Step};

/// The name of a piece of a routine.
pub(super) fn name(routine: usize, piece: usize) -> Ident {
    if piece == 0 { format_ident!("rule{routine}") } else { format_ident!("rule{routine}_{piece}") }
}

pub(super) fn emit(place: usize, routine: &Routine, places: &Places) -> TokenStream {
    let mut writer = Writer { place, routine, places, labels: 0, buffers: 0 };
    let results = match routine.role {
        Role::Solve => quote!(out: &mut Out),
        Role::Derive => quote!(group: &Set, sink: &mut Sink),
        Role::Expand => quote!(effects: &mut Effects),
    };
    let function = |(number, piece): (usize, &crate::plan::steps::Piece)| {
        let (name, inputs) = (name(place, number), writer.take(&piece.inputs, &quote!(input)));
        let exits = Exits { fail: quote!(return Ok(())), found: TokenStream::new(), table: None };
        let body = writer.steps(&piece.steps, &exits);
        let buffers = (0..std::mem::take(&mut writer.buffers)).map(|number| format_ident!("buffer{number}"));
        quote! {
            pub fn #name(cx: &mut Cx<'_>, input: &[V], #results) -> Flow {
                #inputs
                #(let mut #buffers = Buffer::default();)*
                #body
                Ok(())
            }
        }
    };
    routine.pieces.iter().enumerate().map(function).collect()
}

/// Where steps go when they do not go on to the next.
#[derive(Clone)]
struct Exits {
    fail: TokenStream,
    found: TokenStream,
    /// The table that rows are kept in, and what follows the keeping of one.
    table: Option<(Ident, TokenStream)>,
}

impl Exits {
    fn failing(&self, fail: TokenStream) -> Self {
        Self { fail, ..self.clone() }
    }
}

struct Writer<'a> {
    place: usize,
    routine: &'a Routine,
    places: &'a Places,
    labels: usize,
    /// How many intersections the current piece has.
    buffers: usize,
}

impl Writer<'_> {
    fn label(&mut self) -> TokenStream {
        self.labels += 1;
        let (mark, name) = (Punct::new('\'', Spacing::Joint), format_ident!("l{}", self.labels));
        quote!(#mark #name)
    }

    fn steps(&mut self, steps: &[Step], exits: &Exits) -> TokenStream {
        let mut code = TokenStream::new();
        for (place, step) in steps.iter().enumerate() {
            if let Some((pattern, items, start)) = self.loop_head(step) {
                let label = self.label();
                let body = self.steps(&steps[place + 1..], &exits.failing(quote!(continue #label)));
                return quote!(#code #label: for #pattern in #items { #start #body });
            } else if let Step::Once(key) = step {
                let (key, rest) = (self.key(key), self.block(&steps[place + 1..], exits));
                return quote!(#code if let Some(work) = cx.begin(#key) { #rest cx.finish(#key, work); });
            }
            code.extend(self.step(step, exits));
        }
        code
    }

    /// What a loop binds, what it walks, and how its body starts.
    fn loop_head(&mut self, step: &Step) -> Option<(TokenStream, TokenStream, Option<TokenStream>)> {
        let one = |register: &Register| self.value(Operand::Register(*register));
        Some(match step {
            Step::Members(member, sets) if sets.len() == 1 => {
                let set = one(&sets[0]);
                (one(member), quote!(cx.members(#set)), None)
            }
            Step::Members(member, sets) => {
                let sets = self.registers(sets);
                let (member, buffer) = (one(member), format_ident!("buffer{}", self.buffers));
                self.buffers += 1;
                (quote!(&#member), quote!(cx.common(#sets, &mut #buffer)), None)
            }
            Step::Groups { key, group, relation } => {
                let (key, group, relation) = (one(key), one(group), self.places.of(*relation));
                (quote!((#key, #group)), quote!(cx.groups(#relation)), None)
            }
            Step::Rows(row, source @ RowSource::Keyed { .. }) => {
                (quote!(row), self.rows(source), self.take(row, &quote!(row)))
            }
            Step::Rows(row, source) => {
                let row = self.registers(row);
                (quote!(&#row), self.rows(source), None)
            }
            Step::Items(item, list) => {
                let list = self.value(*list);
                (one(item), quote!(cx.items(#list)), None)
            }
            _ => return None,
        })
    }

    fn step(&mut self, step: &Step, exits: &Exits) -> TokenStream {
        let fail = &exits.fail;
        match step {
            Step::Let(result, formula) => match (self.register(*result), self.formula(formula)) {
                (result, (value, true)) => quote!(let Some(#result) = #value else { #fail };),
                (result, (value, false)) => quote!(let #result = #value;),
            },
            Step::Require(condition, wanted) => {
                let (not, condition) = (wanted.then(|| quote!(!)), self.condition(condition));
                quote!(if #not #condition { #fail })
            }
            Step::Unpack { parts, term, constructor, open } => {
                let (parts, term, constructor) =
                    (self.registers(parts), self.value(*term), constant(*constructor));
                let unpack = if *open { quote!(open) } else { quote!(terms().arguments) };
                quote!(let Some(#parts) = cx.#unpack(#term, #constructor) else { #fail };)
            }
            Step::Fetch(set, source) => {
                let (set, source) = (self.register(*set), self.set(source));
                quote!(let #set = #source; if #set.is_empty() { #fail })
            }
            Step::Table(table, width) => {
                let (table, width) = (self.register(*table), number(*width));
                quote!(let mut #table = cx.out(#width, usize::MAX);)
            }
            Step::Least(row, table) => {
                let (row, table) = (self.registers(row), self.register(*table));
                quote!(let Some(&#row) = cx.least(&#table) else { #fail };)
            }
            Step::Exists(steps, wanted) => self.exists(steps, *wanted, exits),
            Step::Collect { table, inputs, steps } => self.collect(*table, inputs, steps, exits),
            Step::Gather(set, steps) => {
                let (set, search) = (self.register(*set), self.block(steps, exits));
                quote!({ let sink = sink.gather(); #search } let #set = &sink.gathered(); if #set.is_empty() { #fail })
            }
            Step::Cases(result, cases) => self.cases(*result, cases, exits),
            Step::Map { result, item, list, each } => {
                let (result, item, list) = (self.register(*result), self.register(*item), self.value(*list));
                let each = self.evaluation(each, exits);
                quote! {
                    let Some(mut items) = cx.proper_items(#list) else { #fail };
                    for slot in &mut items { let #item = *slot; *slot = #each; }
                    let #result = cx.terms().list(&items, V::NIL);
                }
            }
            Step::Recall(result, key, strata, value) => self.recall(*result, key, strata, value, exits),
            Step::Fork(branches) => branches.iter().map(|branch| self.block(branch, exits)).collect(),
            _ => self.conclusion(step, exits),
        }
    }

    /// Steps that fail no further than their own end.
    fn block(&mut self, steps: &[Step], exits: &Exits) -> TokenStream {
        let label = self.label();
        let body = self.steps(steps, &exits.failing(quote!(break #label)));
        quote!(#label: { #body })
    }

    fn exists(&mut self, steps: &[Step], wanted: bool, exits: &Exits) -> TokenStream {
        let (label, fail) = (self.label(), &exits.fail);
        if !wanted {
            return self.block(steps, &Exits { found: quote!(#fail;), ..exits.clone() });
        }
        let search = self.block(steps, &Exits { found: quote!(break #label;), ..exits.clone() });
        quote!(#label: { #search #fail })
    }

    fn collect(&mut self, table: Register, inputs: &[Operand], steps: &[Step], exits: &Exits) -> TokenStream {
        let (label, grounds) =
            (self.label(), inputs.iter().map(|&input| self.condition(&Condition::Ground(input))));
        let then =
            if inputs.is_empty() { TokenStream::new() } else { quote!(if #(#grounds)&&* { break #label }) };
        let inner =
            Exits { fail: quote!(break #label), table: Some((self.register(table), then)), ..exits.clone() };
        let body = self.steps(steps, &inner);
        quote!(#label: { #body })
    }

    fn evaluation(&mut self, evaluation: &Evaluation, exits: &Exits) -> TokenStream {
        let (steps, value) = (self.steps(&evaluation.steps, exits), self.value(evaluation.value));
        quote!({ #steps #value })
    }

    fn recall(
        &mut self,
        result: Register,
        key: &Key,
        strata: &[usize],
        value: &Evaluation,
        exits: &Exits,
    ) -> TokenStream {
        let (result, key, label, fail) = (self.register(result), self.key(key), self.label(), &exits.fail);
        let value = self.evaluation(value, &exits.failing(quote!(break #label None)));
        let strata = strata.iter().map(|&stratum| number(stratum));
        quote! {
            let Some(#result) = (match cx.recall(#key) {
                Ok(kept) => kept,
                Err(work) => { let value = #label: { Some(#value) }; cx.keep(#key, &[#(#strata),*], work, value); value }
            }) else { #fail };
        }
    }

    fn cases(&mut self, result: Register, cases: &[(Vec<Step>, Evaluation)], exits: &Exits) -> TokenStream {
        let (result, done, fail) = (self.register(result), self.label(), &exits.fail);
        let cases = cases.iter().map(|(condition, value)| {
            let label = self.label();
            let condition = self.steps(condition, &exits.failing(quote!(break #label)));
            let value = self.evaluation(value, exits);
            quote!(#label: { #condition let value = #value; break #done value; })
        });
        quote!(let #result: V = #done: { #(#cases)* #fail };)
    }

    /// A step that hands on a solution.
    fn conclusion(&self, step: &Step, exits: &Exits) -> TokenStream {
        let (one, many) = (|operand: &Operand| self.value(*operand), |operands| self.values(operands));
        let at = |place: &usize| number(*place).into_token_stream();
        let piece = |piece: &usize| name(self.place, *piece);
        let (function, arguments) = match step {
            Step::Keep(row) => {
                let (row, (table, then)) = (many(row), exits.table.clone().unzip());
                return quote!(#table.insert(#row)?; #then);
            }
            Step::Subscribe { call, key, saved, piece: rest } => {
                let (call, key, saved, rest) = (at(call), many(key), many(saved), piece(rest));
                return quote!(cx.subscribe(#call, #key, #saved, #rest););
            }
            Step::Forward(call, key) => {
                let (call, key) = (at(call), many(key));
                return quote!(cx.forward(#call, #key););
            }
            Step::Jump(rest, row) => {
                let rest = piece(rest);
                (quote!(#rest), vec![quote!(cx), many(row), quote!(out)])
            }
            Step::Answer(row) => (quote!(out.add), vec![many(row)]),
            Step::DeriveRow(row) => (quote!(sink.add_row), vec![many(row)]),
            Step::Derive(key, member) => (quote!(sink.add), vec![one(key), one(member)]),
            Step::DeriveAll(key, set) => {
                (quote!(cx.derive_all), vec![quote!(sink), one(key), one(&Operand::Register(*set))])
            }
            Step::Effect(EffectKind::Add(_), target, row) => {
                (quote!(effects.add), vec![at(target), many(row)])
            }
            Step::Effect(EffectKind::Delete(_), target, row) => {
                (quote!(effects.delete), vec![at(target), many(row)])
            }
            Step::Effect(EffectKind::Perform(_), target, row) => {
                (quote!(effects.perform), vec![at(target), many(row)])
            }
            _ => return exits.found.clone(),
        };
        quote!(#function(#(#arguments),*)?;)
    }
}
