//! The public items of a program's module: its types, and a function for each predicate and operation.

use epilog_term::{Dialect, OperationId, PredicateId};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::constants::AsConstant;
use super::names::ItemNames;
use crate::ir::{Pattern, Program, Rule};

pub(super) fn emit(program: &Program) -> TokenStream {
    let names = ItemNames::new(&program.schema);
    let dialect = program.schema.dialect;
    let predicates =
        names.predicates.iter_enumerated().map(|(id, name)| predicate(program, id).emit(name, dialect));
    let operations =
        names.operations.iter_enumerated().map(|(id, name)| operation(program, id).emit(name, dialect));
    let types = types(program);
    quote! {
        #types
        #(#predicates)*
        #(#operations)*
    }
}

fn types(program: &Program) -> TokenStream {
    let dialect = program.schema.dialect.spelled();
    let sources = program.sources.iter().map(|source| {
        let name = &source.name;
        let text = &source.text;
        let first_line = source.first_line.spelled();
        quote!((#name, #text, #first_line))
    });
    let words = program.words();
    quote! {
        /// Stands for these rules, in the types of their states, atoms and actions.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        pub struct Rules;

        /// A dataset under these rules.
        #[allow(dead_code)]
        pub type State = rt::State<Rules>;

        #[automatically_derived]
        #[allow(warnings, clippy::all, clippy::pedantic)]
        impl rt::Rules for Rules {
            const SOURCES: &'static [(&'static str, &'static str, usize)] = &[#(#sources),*];
            const WORDS: &'static [&'static str] = &[#(#words),*];
            const DIALECT: rt::Dialect = rt::#dialect;

            fn program() -> &'static rt::engine::CompiledProgram {
                &compiled::PROGRAM
            }
        }
    }
}

/// A function that hands an id and its own arguments to the constructor of an atom or an action.
struct AtomFunction {
    doc: String,
    /// The trait that each argument must have.
    bounds: Vec<TokenStream>,
    result: TokenStream,
    constructor: TokenStream,
    id: TokenStream,
}

fn predicate(program: &Program, id: PredicateId) -> AtomFunction {
    let info = &program.schema.predicates[id];
    let noun = if info.view { "view" } else { "base relation" };
    let signature = signature(&info.name, info.arity, &info.columns, program.predicates[id].rules.first());
    let bound = |column| if info.given.contains(&column) { quote!(rt::Known) } else { quote!(rt::Argument) };
    let kind = if info.stored { quote!(rt::Base) } else { quote!(rt::View) };
    let argument_types = nested_argument_types(info.arity);
    let arity = info.arity.spelled();
    AtomFunction {
        doc: format!(" An atom of the {noun} `{signature}`."),
        bounds: (0..info.arity).map(bound).collect(),
        result: quote!(rt::Atom<Rules, #kind, rt::FillOf<#argument_types>, #arity>),
        constructor: quote!(rt::Atom::new),
        id: id.spelled(),
    }
}

fn operation(program: &Program, id: OperationId) -> AtomFunction {
    let info = &program.schema.operations[id];
    let first_rule = program.operations[id].first().map(|operation| &operation.rule);
    let signature = signature(&info.name, info.arity, &[], first_rule);
    AtomFunction {
        doc: format!(" An action of the operation `{signature}`."),
        bounds: vec![quote!(rt::Known); info.arity],
        result: quote!(rt::Action<Rules>),
        constructor: quote!(rt::Action::new),
        id: id.spelled(),
    }
}

impl AtomFunction {
    fn emit(self, name: &Ident, dialect: Dialect) -> TokenStream {
        let Self { doc, bounds, result, constructor, id } = self;
        let columns = 0..bounds.len();
        let types: Vec<_> = columns.clone().map(argument_type).collect();
        let values: Vec<_> = columns.map(|column| format_ident!("a{}", column + 1)).collect();
        let generics = if bounds.is_empty() { TokenStream::new() } else { quote!(<#(#types: #bounds),*>) };
        let dialect = dialect.spelled();
        quote! {
            #[doc = #doc]
            #[must_use]
            #[allow(dead_code, non_snake_case, clippy::all, clippy::pedantic)]
            pub fn #name #generics(#(#values: #types),*) -> #result {
                #constructor(rt::#id, [#(rt::Argument::into_argument(#values, rt::#dialect)),*])
            }
        }
    }
}

fn argument_type(column: usize) -> Ident {
    format_ident!("A{}", column + 1)
}

/// The types of the arguments as the runtime's `Arguments` takes them: `(A1, (A2, ()))`.
fn nested_argument_types(arity: usize) -> TokenStream {
    let mut rest = quote!(());
    for first in (0..arity).rev().map(argument_type) {
        rest = quote!((#first, #rest));
    }
    rest
}

/// A name and its arguments, which are called as they are declared or else as the first rule has them.
fn signature(name: &str, arity: usize, declared: &[String], first_rule: Option<&Rule>) -> String {
    if arity == 0 {
        return name.to_owned();
    }
    let argument = |column: usize| {
        if let Some(name) = declared.get(column) {
            name.as_str()
        } else if let Some(rule) = first_rule
            && let Pattern::Variable(variable) = rule.head[column]
        {
            rule.variables[variable].as_str()
        } else {
            "_"
        }
    };
    let arguments: Vec<_> = (0..arity).map(argument).collect();
    format!("{name}({})", arguments.join(","))
}
