//! The public items of a program's module.

use epilog_term::Dialect;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{names, number};
use crate::ir::{Pattern, Program, Rule};

pub(super) fn dialect(program: &Program) -> TokenStream {
    match program.schema.dialect {
        Dialect::Textbook => quote!(Dialect::Textbook),
        Dialect::EpilogJs => quote!(Dialect::EpilogJs),
    }
}

pub(super) fn emit(program: &Program) -> TokenStream {
    let (schema, dialect) = (&program.schema, dialect(program));
    let names::ItemNames { predicates, operations } = names::ItemNames::new(schema);
    let predicates = predicates.iter().enumerate().map(|(place, name)| predicate(program, place, name));
    let operations = operations.iter().enumerate().map(|(place, name)| operation(program, place, name));
    let sources = program.sources.iter().map(|source| {
        let (name, text, line) = (&source.name, &source.text, number(source.first_line));
        quote!((#name, #text, #line))
    });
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
            const DIALECT: rt::Dialect = rt::#dialect;

            fn program() -> &'static rt::engine::Compiled {
                &compiled::PROGRAM
            }
        }

        #(#predicates)*
        #(#operations)*
    }
}

fn predicate(program: &Program, place: usize, name: &Ident) -> TokenStream {
    let info = &program.schema.predicates[epilog_term::PredicateId::new(place)];
    let shown = signature(
        &info.name,
        info.arity,
        &info.columns,
        program.predicates[epilog_term::PredicateId::new(place)].rules.first(),
    );
    let doc = format!(" An atom of the {} `{shown}`.", if info.view { "view" } else { "base relation" });
    let kind = if info.stored { quote!(rt::Base) } else { quote!(rt::View) };
    let types =
        (0..info.arity).rev().map(argument_type).fold(quote!(()), |rest, first| quote!((#first, #rest)));
    let (arity, known) = (number(info.arity), |column| info.given.contains(&column));
    let result = quote!(rt::Atom<Rules, #kind, rt::FillOf<#types>, #arity>);
    function(name, &doc, info.arity, known, (result, quote!(rt::Atom)), place, dialect(program))
}

fn operation(program: &Program, place: usize, name: &Ident) -> TokenStream {
    let info = &program.schema.operations[epilog_term::OperationId::new(place)];
    let first =
        program.operations[epilog_term::OperationId::new(place)].first().map(|operation| &operation.rule);
    let doc = format!(" An action of the operation `{}`.", signature(&info.name, info.arity, &[], first));
    function(
        name,
        &doc,
        info.arity,
        |_| true,
        (quote!(rt::Action<Rules>), quote!(rt::Action)),
        place,
        dialect(program),
    )
}

/// A name and its arguments, which are called as they are declared or as the first rule has them.
fn signature(name: &str, arity: usize, columns: &[String], rule: Option<&Rule>) -> String {
    let column = |place: usize| match (columns.get(place), rule.map(|rule| (rule, &rule.head[place]))) {
        (Some(name), _) => &name[..],
        (_, Some((rule, Pattern::Variable(variable)))) => &rule.variables[*variable],
        _ => "_",
    };
    if arity == 0 {
        name.to_owned()
    } else {
        format!("{name}({})", (0..arity).map(column).collect::<Vec<_>>().join(","))
    }
}

fn argument_type(column: usize) -> Ident {
    format_ident!("A{}", column + 1)
}

/// A function that hands its arguments to the constructor of its result. Those that are `known` cannot be blank.
fn function(
    name: &Ident,
    doc: &str,
    arity: usize,
    known: impl Fn(usize) -> bool,
    (result, constructor): (TokenStream, TokenStream),
    place: usize,
    dialect: TokenStream,
) -> TokenStream {
    let types: Vec<_> = (0..arity).map(argument_type).collect();
    let values: Vec<_> = (1..=arity).map(|column| format_ident!("a{column}")).collect();
    let bounds =
        (0..arity).map(|column| if known(column) { quote!(rt::Known) } else { quote!(rt::Argument) });
    let (generics, place) = ((arity > 0).then(|| quote!(<#(#types: #bounds),*>)), number(place));
    quote! {
        #[doc = #doc]
        #[must_use]
        #[allow(dead_code, non_snake_case, clippy::all, clippy::pedantic)]
        pub fn #name #generics(#(#values: #types),*) -> #result {
            #constructor::new(#place, [#(rt::Argument::into_argument(#values, rt::#dialect)),*])
        }
    }
}
