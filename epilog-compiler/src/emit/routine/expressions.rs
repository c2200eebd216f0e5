//! The expressions in a rule's functions: formulas, conditions, and what loops walk.

use epilog_term::functions::{Predefined, Summary};
use epilog_term::shapes::ONLY;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::spelling::RoutineSpelling;
use crate::emit::constants::AsConstant;
use crate::plan::data::{Condition, Formula, Operand, RowSource, RowsWanted, SetSource};

/// The code of a formula.
pub(super) enum FormulaCode {
    /// It gives a value.
    Sure(TokenStream),
    /// It gives an `Option`, since there may be no value.
    Optional(TokenStream),
}

pub(super) fn formula(spell: RoutineSpelling<'_>, formula: &Formula) -> FormulaCode {
    use FormulaCode::{Optional, Sure};
    match formula {
        Formula::Compound { constructor, parts } => {
            let constructor = spell.constant(*constructor);
            let parts = spell.values(parts);
            Sure(quote!(cx.compound(#constructor, #parts)?))
        }
        Formula::Predefined { function, arguments } => Optional(predefined(spell, function, arguments)),
        Formula::Defined { call, arguments } => {
            let call = call.spelled();
            let arguments = spell.values(arguments);
            Optional(quote!(cx.apply(#call, #arguments)?))
        }
        Formula::Aggregate { aggregate, table } => {
            let table = spell.register(*table);
            if aggregate.summary == Summary::Size {
                return Sure(quote!(cx.count(&#table)));
            }
            let function = format_ident!("{}", aggregate.name);
            Optional(quote!(cx.value(functions::#function(cx.functions(), #table.values()))?))
        }
        Formula::Size(source) => {
            let set = set(spell, source);
            Sure(quote!({ let size = #set.len(); cx.number(size) }))
        }
        Formula::Unify(left, right) => {
            let left = spell.value(*left);
            let right = spell.value(*right);
            Optional(quote!(cx.terms().unify(#left, #right)))
        }
        Formula::Provided { flag, value } => {
            let flag = spell.value(*flag);
            let value = spell.value(*value);
            Sure(quote!(if #flag.is_unbound() { V::ANY } else { #value }))
        }
        Formula::Leave(value) => {
            let value = spell.value(*value);
            Sure(quote!(cx.leave(#value)))
        }
        Formula::Grounded(value) => {
            let value = spell.value(*value);
            Sure(quote!({ cx.require_ground(#value)?; #value }))
        }
    }
}

/// The optional value of a predefined function. A test holds if it has one.
fn predefined(spell: RoutineSpelling<'_>, function: &Predefined, arguments: &[Operand]) -> TokenStream {
    let function = format_ident!("{}", function.name);
    let arguments = spell.values(arguments);
    quote!(cx.value(functions::#function(cx.functions(), #arguments))?)
}

/// A `bool` that can follow `!` without brackets.
pub(super) fn condition(spell: RoutineSpelling<'_>, condition: &Condition) -> TokenStream {
    match condition {
        Condition::Equal(left, right) => {
            let left = spell.value(*left);
            let right = spell.value(*right);
            quote!((#left.0 == #right.0))
        }
        Condition::Matches(left, right) => {
            let left = spell.value(*left);
            let right = spell.value(*right);
            quote!(cx.terms().matches(#left, #right))
        }
        Condition::Ground(value) => {
            let value = spell.value(*value);
            quote!(cx.terms().is_ground(#value))
        }
        Condition::Test { test, arguments } => {
            let value = predefined(spell, test, arguments);
            quote!(#value.is_some())
        }
        Condition::Member { value, set } => {
            let value = spell.value(*value);
            let set = spell.register(*set);
            quote!(#set.contains(#value))
        }
        Condition::Contains { relation, row } => {
            let relation = spell.relation(*relation);
            let row = spell.values(row);
            quote!(cx.contains(#relation, #row))
        }
        Condition::Holds { call, key } => {
            let call = call.spelled();
            let key = spell.values(key);
            quote!(cx.holds(#call, #key)?)
        }
        Condition::New { table, row } => {
            let table = spell.register(*table);
            let row = spell.values(row);
            quote!(#table.insert(#row)?)
        }
    }
}

pub(super) fn set(spell: RoutineSpelling<'_>, source: &SetSource) -> TokenStream {
    let relation = spell.relation(source.relation);
    if let Some(index) = source.index {
        let index = index.spelled();
        let key = spell.values(&source.key);
        return quote!(cx.lookup(#relation, #index, #key));
    }
    let key = match source.key[..] {
        [] => spell.constant(ONLY),
        [key] => spell.value(key),
        _ => unreachable!("a group has one key at most"),
    };
    quote!(cx.group(#relation, #key))
}

pub(super) fn rows(spell: RoutineSpelling<'_>, source: &RowSource) -> TokenStream {
    match source {
        RowSource::Scan(relation) => {
            let relation = spell.relation(*relation);
            quote!(cx.scan(#relation))
        }
        RowSource::Keyed { relation, index, key } => {
            let relation = spell.relation(*relation);
            let index = index.spelled();
            let key = spell.values(key);
            quote!(cx.rows(#relation, #index, #key))
        }
        RowSource::Call { call, key } => {
            let call = call.spelled();
            let key = spell.values(key);
            quote!(cx.call(#call, #key, usize::MAX)?.arrays())
        }
        RowSource::Matching { predicate, pattern, wanted } => {
            let predicate = predicate.spelled();
            let pattern = spell.values(pattern);
            let limit = match wanted {
                RowsWanted::One => quote!(1),
                RowsWanted::All => quote!(usize::MAX),
            };
            quote!(cx.matching(#predicate, #pattern, #limit)?.arrays())
        }
        RowSource::Table(table) => {
            let table = spell.register(*table);
            quote!(#table.rows().arrays())
        }
    }
}
