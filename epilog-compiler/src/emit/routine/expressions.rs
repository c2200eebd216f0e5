//! The expressions in a rule's functions: registers, values, conditions, and what loops walk.

use epilog_term::Value;
use epilog_term::functions::Summary;
use epilog_term::shapes::ONLY;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::Writer;
use crate::emit::number;
use crate::plan::steps::{Condition, Formula, Key, Operand, Register, RowSource, SetSource};

impl Writer<'_> {
    pub(super) fn register(&self, register: Register) -> Ident {
        let name = self.routine.names[register.0]
            .to_ascii_lowercase()
            .replace(|c: char| !c.is_ascii_alphanumeric(), "");
        match name.starts_with(|letter: char| letter.is_ascii_alphabetic()) {
            _ if register == Register::SEED => format_ident!("group"),
            true => format_ident!("{name}_{}v", register.0),
            false => format_ident!("r{}", register.0),
        }
    }

    pub(super) fn registers(&self, registers: &[Register]) -> TokenStream {
        let names = registers.iter().map(|&register| self.register(register));
        quote!([#(#names),*])
    }

    /// Takes a slice apart into registers.
    pub(super) fn take(&self, registers: &[Register], slice: &TokenStream) -> Option<TokenStream> {
        let pattern = self.registers(registers);
        (!registers.is_empty()).then(|| quote!(let &#pattern = #slice else { return Ok(()) };))
    }

    pub(super) fn value(&self, operand: Operand) -> TokenStream {
        match operand {
            Operand::Register(register) => {
                let name = self.register(register);
                quote!(#name)
            }
            Operand::Constant(value) => constant(value),
        }
    }

    pub(super) fn values(&self, operands: &[Operand]) -> TokenStream {
        let values = operands.iter().map(|&operand| self.value(operand));
        quote!(&[#(#values),*])
    }

    pub(super) fn key(&self, Key { place, inputs }: &Key) -> TokenStream {
        let (place, inputs) = (number(*place), self.values(inputs));
        quote!(#place, #inputs)
    }

    pub(super) fn set(&self, SetSource { relation, index, key }: &SetSource) -> TokenStream {
        let relation = self.places.of(*relation);
        if let Some(index) = index.map(number) {
            let key = self.values(key);
            return quote!(cx.lookup(#relation, #index, #key));
        }
        let key = self.value(key.first().copied().unwrap_or(Operand::Constant(ONLY)));
        quote!(cx.group(#relation, #key))
    }

    /// An expression, and whether its value is optional.
    pub(super) fn formula(&self, formula: &Formula) -> (TokenStream, bool) {
        let (one, many) = (|operand: &Operand| self.value(*operand), |operands| self.values(operands));
        match formula {
            Formula::Compound(constructor, parts) => {
                let (constructor, parts) = (constant(*constructor), many(parts));
                (quote!(cx.compound(#constructor, #parts)?), false)
            }
            Formula::Predefined(function, arguments) => {
                let (function, arguments) = (format_ident!("{}", function.name), many(arguments));
                (quote!(cx.value(functions::#function(cx.functions(), #arguments))?), true)
            }
            Formula::Defined(call, arguments) => {
                let (call, arguments) = (number(*call), many(arguments));
                (quote!(cx.apply(#call, #arguments)?), true)
            }
            Formula::Aggregate(kind, table) => {
                let table = self.register(*table);
                match kind.summary {
                    Summary::Size => (quote!(cx.count(&#table)), false),
                    Summary::List | Summary::Other => {
                        let function = format_ident!("{}", kind.name);
                        (quote!(cx.value(functions::#function(cx.functions(), #table.values()))?), true)
                    }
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

    pub(super) fn condition(&self, condition: &Condition) -> TokenStream {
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

    pub(super) fn rows(&self, source: &RowSource) -> TokenStream {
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
}

pub(super) fn constant(value: Value) -> TokenStream {
    let bits = Literal::u32_unsuffixed(value.0);
    if value == Value::ANY { quote!(V::ANY) } else { quote!(V(#bits)) }
}
