//! The functions of one rule.

use epilog_runtime::Value;
use epilog_runtime::relation::ONLY;
use proc_macro2::{Ident, Literal, Punct, Spacing, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::number;
use super::tables::Places;
use crate::plan::steps::{
    Condition, Evaluation, Formula, Key, Operand, Register, Role, Routine, RowSource, SetSource, Step,
};
use crate::program::{Aggregate, EffectKind};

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

    fn register(&self, register: Register) -> Ident {
        let name = self.routine.names[register.0]
            .to_ascii_lowercase()
            .replace(|c: char| !c.is_ascii_alphanumeric(), "");
        match name.starts_with(|letter: char| letter.is_ascii_alphabetic()) {
            _ if register == Register::SEED => format_ident!("group"),
            true => format_ident!("{name}_{}v", register.0),
            false => format_ident!("r{}", register.0),
        }
    }

    fn registers(&self, registers: &[Register]) -> TokenStream {
        let names = registers.iter().map(|&register| self.register(register));
        quote!([#(#names),*])
    }

    /// Takes a slice apart into registers.
    fn take(&self, registers: &[Register], slice: &TokenStream) -> Option<TokenStream> {
        let pattern = self.registers(registers);
        (!registers.is_empty()).then(|| quote!(let &#pattern = #slice else { return Ok(()) };))
    }

    fn value(&self, operand: Operand) -> TokenStream {
        match operand {
            Operand::Register(register) => {
                let name = self.register(register);
                quote!(#name)
            }
            Operand::Constant(value) => constant(value),
        }
    }

    fn values(&self, operands: &[Operand]) -> TokenStream {
        let values = operands.iter().map(|&operand| self.value(operand));
        quote!(&[#(#values),*])
    }

    fn key(&self, Key { place, inputs }: &Key) -> TokenStream {
        let (place, inputs) = (number(*place), self.values(inputs));
        quote!(#place, #inputs)
    }

    fn set(&self, SetSource { relation, index, key }: &SetSource) -> TokenStream {
        let relation = self.places.of(*relation);
        if let Some(index) = index.map(number) {
            let key = self.values(key);
            return quote!(cx.lookup(#relation, #index, #key));
        }
        let key = self.value(key.first().copied().unwrap_or(Operand::Constant(ONLY)));
        quote!(cx.group(#relation, #key))
    }

    /// An expression, and whether its value is optional.
    fn formula(&self, formula: &Formula) -> (TokenStream, bool) {
        let (one, many) = (|operand: &Operand| self.value(*operand), |operands| self.values(operands));
        match formula {
            Formula::Compound(constructor, parts) => {
                let (constructor, parts) = (constant(*constructor), many(parts));
                (quote!(cx.compound(#constructor, #parts)?), false)
            }
            Formula::Predefined(function, arguments) => {
                let (function, arguments) = (format_ident!("{}", function.item), many(arguments));
                (quote!(cx.value(functions::#function(cx.functions(), #arguments))?), true)
            }
            Formula::Defined(call, arguments) => {
                let (call, arguments) = (number(*call), many(arguments));
                (quote!(cx.apply(#call, #arguments)?), true)
            }
            Formula::Aggregate(kind, table) => {
                let table = self.register(*table);
                match kind {
                    Aggregate::Count => (quote!(cx.count(&#table)), false),
                    Aggregate::Set => (quote!(cx.set(&#table)), false),
                    Aggregate::Choose => (quote!(cx.choose(&#table)), true),
                }
            }
            Formula::Size(source) => {
                let set = self.set(source);
                (quote!({ let size = #set.len(); cx.number(size) }), false)
            }
            Formula::Unify(left, right) => {
                let (left, right) = (one(left), one(right));
                (quote!(cx.terms().unify(#left, #right)), true)
            }
            Formula::Provided(flag, value) => {
                let (flag, value) = (one(flag), one(value));
                (quote!(if #flag.is_unbound() { V::ANY } else { #value }), false)
            }
            Formula::Leave(value) => {
                let value = one(value);
                (quote!(cx.leave(#value)), false)
            }
            Formula::Grounded(value) => {
                let value = one(value);
                (quote!({ cx.require_ground(#value)?; #value }), false)
            }
        }
    }

    fn condition(&self, condition: &Condition) -> TokenStream {
        let (one, many) = (|operand: &Operand| self.value(*operand), |operands| self.values(operands));
        let (function, arguments) = match condition {
            Condition::Equal(left, right) => {
                let (left, right) = (one(left), one(right));
                return quote!((#left.0 == #right.0));
            }
            Condition::Test(test, arguments) => {
                let (value, _) = self.formula(&Formula::Predefined(test, arguments.clone()));
                return quote!(#value.is_some());
            }
            Condition::Holds(call, key) => {
                let (call, key) = (number(*call), many(key));
                return quote!(cx.holds(#call, #key)?);
            }
            Condition::New(table, row) => {
                let (table, row) = (self.register(*table), many(row));
                return quote!(#table.insert(#row)?);
            }
            Condition::Matches(left, right) => (quote!(cx.terms().matches), vec![one(left), one(right)]),
            Condition::Ground(value) => (quote!(cx.terms().is_ground), vec![one(value)]),
            Condition::Member(value, set) => {
                let set = self.register(*set);
                (quote!(#set.contains), vec![one(value)])
            }
            Condition::Contains(relation, row) => {
                let relation = self.places.of(*relation);
                (quote!(cx.contains), vec![quote!(#relation), many(row)])
            }
        };
        quote!(#function(#(#arguments),*))
    }

    fn rows(&self, source: &RowSource) -> TokenStream {
        match source {
            RowSource::Scan(relation) => {
                let relation = self.places.of(*relation);
                quote!(cx.scan(#relation))
            }
            RowSource::Keyed { relation, index, key } => {
                let (relation, index, key) = (self.places.of(*relation), number(*index), self.values(key));
                quote!(cx.rows(#relation, #index, #key))
            }
            RowSource::Call(call, key) => {
                let (call, key) = (number(*call), self.values(key));
                quote!(cx.call(#call, #key, usize::MAX)?.arrays())
            }
            RowSource::Matching(predicate, pattern, one) => {
                let (predicate, pattern) = (number(*predicate), self.values(pattern));
                let limit = if *one { quote!(1) } else { quote!(usize::MAX) };
                quote!(cx.matching(#predicate, #pattern, #limit)?.arrays())
            }
            RowSource::Table(table) => {
                let table = self.register(*table);
                quote!(#table.rows().arrays())
            }
        }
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
            Step::Effect(EffectKind::Add, target, row) => (quote!(effects.add), vec![at(target), many(row)]),
            Step::Effect(EffectKind::Delete, target, row) => {
                (quote!(effects.delete), vec![at(target), many(row)])
            }
            Step::Effect(EffectKind::Perform, target, row) => {
                (quote!(effects.perform), vec![at(target), many(row)])
            }
            _ => return exits.found.clone(),
        };
        quote!(#function(#(#arguments),*)?;)
    }
}

fn constant(value: Value) -> TokenStream {
    let bits = Literal::u32_unsuffixed(value.0);
    if value == Value::ANY { quote!(V::ANY) } else { quote!(V(#bits)) }
}
