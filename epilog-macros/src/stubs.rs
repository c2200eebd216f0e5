//! What a module holds when its rules are refused, so that the code which uses it adds no errors of its own.

use std::collections::BTreeMap;

use epilog_compiler::Checked;
use epilog_compiler::emit::spellable;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use crate::messages::Message;

/// The errors, and every item that the module might have had.
///
/// The first error stands inside a type, and the items are all of that type. rustc says nothing more about a value
/// whose type holds an error, nor about surplus arguments to a function that takes one.
pub fn stubs(checked: &Checked, errors: &[Message]) -> TokenStream {
    let (first, others) = (errors.first(), errors.iter().skip(1));
    let functions = names(checked).into_iter().filter_map(|(name, has_arguments)| {
        let (name, argument) = (identifier(&name)?, has_arguments.then(|| quote!(_: Rules)));
        Some(quote!(pub fn #name(#argument) -> Rules { loop {} }))
    });
    quote! {
        #![allow(warnings)]
        pub type Rules = [(); #first];
        #(#others)*
        pub type State = Rules;
        pub type Position = Rules;
        pub type Move = Rules;
        #(#functions)*
    }
}

/// The names in the schema, alone and with their arities, and any word of the text, since some of it may not parse.
/// Each comes with whether it takes arguments.
fn names(checked: &Checked) -> BTreeMap<String, bool> {
    let is_letter = |sign: char| sign.is_ascii_alphanumeric() || sign == '_' || sign == '.';
    let words =
        checked.sources.iter().flat_map(|source| source.text.split_inclusive(|sign| !is_letter(sign)));
    let words = words.filter(|word| word.starts_with(|first: char| first.is_ascii_lowercase())).map(|word| {
        (word.trim_end_matches(|sign| !is_letter(sign) || sign == '.').to_owned(), word.ends_with('('))
    });
    let predicates = checked.schema.predicates.iter().map(|info| (&info.name, info.arity));
    let operations = checked.schema.operations.iter().map(|info| (&info.name, info.arity));
    let known = (predicates.chain(operations))
        .flat_map(|(name, arity)| [(name.clone(), arity > 0), (format!("{name}_{arity}"), arity > 0)]);
    let mut names = BTreeMap::new();
    for (name, has_arguments) in known.chain(words) {
        *names.entry(spellable(&name)).or_default() |= has_arguments;
    }
    names
}

fn identifier(name: &str) -> Option<Ident> {
    syn::parse_str(&format!("r#{name}")).ok()
}
