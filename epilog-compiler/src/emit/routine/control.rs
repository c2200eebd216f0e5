//! The statements in a rule's functions. A loop is a `for`, and a step that fails jumps to a label.

use epilog_term::shapes::StratumId;
use epilog_term::with_stack;
use proc_macro2::{Ident, Punct, Spacing, TokenStream};
use quote::{format_ident, quote};

use super::expressions::{self, FormulaCode};
use super::spelling::RoutineSpelling;
use crate::emit::constants::AsConstant;
use crate::ir::EffectKind;
use crate::plan::data::{
    CasePlan, Conclusion, Condition, Evaluation, Expected, Groundness, LoopStep, Operand, PlanStep, Register,
    ReuseKey, RoutinePiece, RowSource,
};

/// Where steps go when they do not go on to the next.
#[derive(Clone)]
struct Exits {
    /// What a step that fails does.
    fail: TokenStream,
    /// Inside a search, the statement that settles it.
    found: Option<TokenStream>,
    /// Inside the filling of a table, where rows are kept.
    keep: Option<KeptRows>,
}

#[derive(Clone)]
struct KeptRows {
    table: Ident,
    /// What follows the keeping of a row.
    then: TokenStream,
}

impl Exits {
    fn failing(&self, fail: TokenStream) -> Self {
        Self { fail, ..self.clone() }
    }

    fn finding(&self, found: TokenStream) -> Self {
        Self { found: Some(found), ..self.clone() }
    }
}

/// `for #pattern in #items { #start`.
struct LoopHead {
    pattern: TokenStream,
    items: TokenStream,
    start: TokenStream,
}

/// Writes the body of one function.
pub(super) struct PieceWriter<'a> {
    spell: RoutineSpelling<'a>,
    label_count: usize,
    /// One for each intersection. They are declared outside all loops, so that each is allocated once.
    buffers: Vec<Ident>,
}

impl<'a> PieceWriter<'a> {
    pub fn body(spell: RoutineSpelling<'a>, piece: &RoutinePiece) -> TokenStream {
        let mut writer = Self { spell, label_count: 0, buffers: Vec::new() };
        let inputs = writer.take_apart(&quote!(input), &piece.inputs);
        let exits = Exits { fail: quote!(return Ok(())), found: None, keep: None };
        let steps = writer.steps(&piece.steps, &exits);
        let buffers = writer.buffers;
        quote! {
            #inputs
            #(let mut #buffers = Buffer::default();)*
            #steps
        }
    }

    /// Takes a slice apart into registers.
    fn take_apart(&self, slice: &TokenStream, registers: &[Register]) -> TokenStream {
        if registers.is_empty() {
            return TokenStream::new();
        }
        let pattern = self.spell.registers(registers);
        quote!(let &#pattern = #slice else { return Ok(()) };)
    }

    fn new_label(&mut self) -> TokenStream {
        self.label_count += 1;
        let mark = Punct::new('\'', Spacing::Joint);
        let name = format_ident!("l{}", self.label_count);
        quote!(#mark #name)
    }

    fn steps(&mut self, steps: &[PlanStep], exits: &Exits) -> TokenStream {
        let mut code = TokenStream::new();
        for (place, step) in steps.iter().enumerate() {
            let later = &steps[place + 1..];
            code.extend(with_stack(|| self.step(step, later, exits)));
            let holds_later_steps = matches!(step, PlanStep::Loop(_) | PlanStep::Once(_));
            if holds_later_steps {
                break;
            }
        }
        code
    }

    /// Steps that fail no further than their own end.
    fn block(&mut self, steps: &[PlanStep], exits: &Exits) -> TokenStream {
        let label = self.new_label();
        let body = self.steps(steps, &exits.failing(quote!(break #label)));
        quote!(#label: { #body })
    }

    /// The code of a step, with that of the `later` ones if they run inside it.
    fn step(&mut self, step: &PlanStep, later: &[PlanStep], exits: &Exits) -> TokenStream {
        let spell = self.spell;
        let fail = &exits.fail;
        match step {
            PlanStep::Loop(step) => self.looping(step, later, exits),
            PlanStep::Once(key) => self.once(key, later, exits),
            PlanStep::Conclude(conclusion) => self.conclusion(conclusion, exits),
            PlanStep::Let { result, formula } => {
                let result = spell.register(*result);
                match expressions::formula(spell, formula) {
                    FormulaCode::Sure(value) => quote!(let #result = #value;),
                    FormulaCode::Optional(value) => quote!(let Some(#result) = #value else { #fail };),
                }
            }
            PlanStep::Require { condition, expected } => {
                let condition = expressions::condition(spell, condition);
                match expected {
                    Expected::Holds => quote!(if !#condition { #fail }),
                    Expected::Fails => quote!(if #condition { #fail }),
                }
            }
            PlanStep::Unpack { parts, term, constructor, groundness } => {
                let parts = spell.registers(parts);
                let term = spell.value(*term);
                let constructor = spell.constant(*constructor);
                let unpack = match groundness {
                    Groundness::Ground => quote!(cx.terms().arguments),
                    Groundness::Unsure => quote!(cx.open),
                };
                quote!(let Some(#parts) = #unpack(#term, #constructor) else { #fail };)
            }
            PlanStep::Fetch { set, source } => {
                let set = spell.register(*set);
                let source = expressions::set(spell, source);
                quote!(let #set = #source; if #set.is_empty() { #fail })
            }
            PlanStep::NewTable { table, width } => {
                let table = spell.register(*table);
                let width = width.spelled();
                quote!(let mut #table = cx.out(#width, usize::MAX);)
            }
            PlanStep::Least { row, table } => {
                let row = spell.registers(row);
                let table = spell.register(*table);
                quote!(let Some(&#row) = cx.least(&#table) else { #fail };)
            }
            PlanStep::Exists { steps, expected } => self.exists(steps, *expected, exits),
            PlanStep::Collect { table, inputs, steps } => self.collect(*table, inputs, steps, exits),
            PlanStep::Gather { set, steps } => self.gather(*set, steps, exits),
            PlanStep::Cases { result, cases } => self.cases(*result, cases, exits),
            PlanStep::Map { result, item, list, each } => self.map(*result, *item, *list, each, exits),
            PlanStep::Recall { result, key, strata, evaluation } => {
                self.recall(*result, key, strata, evaluation, exits)
            }
            PlanStep::Fork(branches) => branches.iter().map(|branch| self.block(branch, exits)).collect(),
        }
    }

    fn looping(&mut self, step: &LoopStep, later: &[PlanStep], exits: &Exits) -> TokenStream {
        let LoopHead { pattern, items, start } = self.loop_head(step);
        let label = self.new_label();
        let body = self.steps(later, &exits.failing(quote!(continue #label)));
        quote!(#label: for #pattern in #items { #start #body })
    }

    fn loop_head(&mut self, step: &LoopStep) -> LoopHead {
        let spell = self.spell;
        let plain = |pattern, items| LoopHead { pattern, items, start: TokenStream::new() };
        match step {
            LoopStep::Members { member, sets } => {
                let member = spell.register(*member);
                if let [set] = sets[..] {
                    let set = spell.register(set);
                    return plain(quote!(#member), quote!(cx.members(#set)));
                }
                let sets = spell.registers(sets);
                let buffer = format_ident!("buffer{}", self.buffers.len());
                self.buffers.push(buffer.clone());
                plain(quote!(&#member), quote!(cx.common(#sets, &mut #buffer)))
            }
            LoopStep::Groups { key, group, relation } => {
                let key = spell.register(*key);
                let group = spell.register(*group);
                let relation = spell.relation(*relation);
                plain(quote!((#key, #group)), quote!(cx.groups(#relation)))
            }
            // An index gives slices, where every other source gives arrays.
            LoopStep::Rows { row, source: source @ RowSource::Keyed { .. } } => LoopHead {
                pattern: quote!(row),
                items: expressions::rows(spell, source),
                start: self.take_apart(&quote!(row), row),
            },
            LoopStep::Rows { row, source } => {
                let row = spell.registers(row);
                plain(quote!(&#row), expressions::rows(spell, source))
            }
            LoopStep::Items { item, list } => {
                let item = spell.register(*item);
                let list = spell.value(*list);
                plain(quote!(#item), quote!(cx.items(#list)))
            }
        }
    }

    fn once(&mut self, key: &ReuseKey, later: &[PlanStep], exits: &Exits) -> TokenStream {
        let key = self.spell.reuse_key(key);
        let rest = self.block(later, exits);
        quote!(if let Some(work) = cx.begin(#key) { #rest cx.finish(#key, work); })
    }

    fn exists(&mut self, steps: &[PlanStep], expected: Expected, exits: &Exits) -> TokenStream {
        let fail = &exits.fail;
        match expected {
            Expected::Fails => self.block(steps, &exits.finding(quote!(#fail;))),
            Expected::Holds => {
                let label = self.new_label();
                let search = self.block(steps, &exits.finding(quote!(break #label;)));
                quote!(#label: { #search #fail })
            }
        }
    }

    fn collect(
        &mut self,
        table: Register,
        inputs: &[Operand],
        steps: &[PlanStep],
        exits: &Exits,
    ) -> TokenStream {
        let label = self.new_label();
        let are_ground =
            inputs.iter().map(|&input| expressions::condition(self.spell, &Condition::Ground(input)));
        let then = if inputs.is_empty() {
            TokenStream::new()
        } else {
            quote!(if #(#are_ground)&&* { break #label })
        };
        let keep = Some(KeptRows { table: self.spell.register(table), then });
        let body = self.steps(steps, &Exits { keep, ..exits.failing(quote!(break #label)) });
        quote!(#label: { #body })
    }

    fn gather(&mut self, set: Register, steps: &[PlanStep], exits: &Exits) -> TokenStream {
        let set = self.spell.register(set);
        let search = self.block(steps, exits);
        let fail = &exits.fail;
        quote! {
            { let sink = sink.gather(); #search }
            let #set = &sink.gathered();
            if #set.is_empty() { #fail }
        }
    }

    fn evaluation(&mut self, evaluation: &Evaluation, exits: &Exits) -> TokenStream {
        let steps = self.steps(&evaluation.steps, exits);
        let value = self.spell.value(evaluation.value);
        quote!({ #steps #value })
    }

    fn cases(&mut self, result: Register, cases: &[CasePlan], exits: &Exits) -> TokenStream {
        let result = self.spell.register(result);
        let done = self.new_label();
        let mut attempts = TokenStream::new();
        for case in cases {
            let label = self.new_label();
            let condition = self.steps(&case.condition, &exits.failing(quote!(break #label)));
            let value = self.evaluation(&case.evaluation, exits);
            attempts.extend(quote!(#label: { #condition let value = #value; break #done value; }));
        }
        let fail = &exits.fail;
        quote!(let #result: V = #done: { #attempts #fail };)
    }

    fn map(
        &mut self,
        result: Register,
        item: Register,
        list: Operand,
        each: &Evaluation,
        exits: &Exits,
    ) -> TokenStream {
        let result = self.spell.register(result);
        let item = self.spell.register(item);
        let list = self.spell.value(list);
        let each = self.evaluation(each, exits);
        let fail = &exits.fail;
        quote! {
            let Some(mut items) = cx.proper_items(#list) else { #fail };
            for slot in &mut items { let #item = *slot; *slot = #each; }
            let #result = cx.terms().list(&items, V::NIL);
        }
    }

    fn recall(
        &mut self,
        result: Register,
        key: &ReuseKey,
        strata: &[StratumId],
        evaluation: &Evaluation,
        exits: &Exits,
    ) -> TokenStream {
        let result = self.spell.register(result);
        let key = self.spell.reuse_key(key);
        let label = self.new_label();
        let value = self.evaluation(evaluation, &exits.failing(quote!(break #label None)));
        let strata = strata.spelled();
        let fail = &exits.fail;
        quote! {
            let Some(#result) = (match cx.recall(#key) {
                Recalled::Kept(kept) => kept,
                Recalled::Unknown(work) => {
                    let value = #label: { Some(#value) };
                    cx.keep(#key, #strata, work, value);
                    value
                }
            }) else { #fail };
        }
    }

    fn conclusion(&self, conclusion: &Conclusion, exits: &Exits) -> TokenStream {
        let spell = self.spell;
        match conclusion {
            Conclusion::Found => exits.found.clone().expect("only the steps of a search find something"),
            Conclusion::Keep(row) => {
                let KeptRows { table, then } =
                    exits.keep.as_ref().expect("only steps that fill a table keep rows");
                let row = spell.values(row);
                quote!(#table.insert(#row)?; #then)
            }
            Conclusion::Answer(row) => {
                let row = spell.values(row);
                quote!(out.add(#row)?;)
            }
            Conclusion::DeriveRow(row) => {
                let row = spell.values(row);
                quote!(sink.add_row(#row)?;)
            }
            Conclusion::Derive { key, member } => {
                let key = spell.value(*key);
                let member = spell.value(*member);
                quote!(sink.add(#key, #member)?;)
            }
            Conclusion::DeriveAll { key, set } => {
                let key = spell.value(*key);
                let set = spell.register(*set);
                quote!(cx.derive_all(sink, #key, #set)?;)
            }
            Conclusion::Effect { kind, arguments } => {
                let (method, target) = match *kind {
                    EffectKind::Add(predicate) => (quote!(add), predicate.spelled()),
                    EffectKind::Delete(predicate) => (quote!(delete), predicate.spelled()),
                    EffectKind::Perform(operation) => (quote!(perform), operation.spelled()),
                };
                let arguments = spell.values(arguments);
                quote!(effects.#method(#target, #arguments)?;)
            }
            Conclusion::Subscribe { call, key, saved, piece } => {
                let call = call.spelled();
                let key = spell.values(key);
                let saved = spell.values(saved);
                let piece = spell.piece(*piece);
                quote!(cx.subscribe(#call, #key, #saved, #piece);)
            }
            Conclusion::Forward { call, key } => {
                let call = call.spelled();
                let key = spell.values(key);
                quote!(cx.forward(#call, #key);)
            }
            Conclusion::Jump { piece, inputs } => {
                let piece = spell.piece(*piece);
                let inputs = spell.values(inputs);
                quote!(#piece(cx, #inputs, out)?;)
            }
        }
    }
}
