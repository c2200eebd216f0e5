//! What a module holds when its rules are refused, so that the code which uses it adds no errors of its own.

use std::collections::BTreeMap;

use epilog_compiler::Checked;
use epilog_compiler::emit::spellable;
use epilog_compiler::syntax::{self, PhraseKind};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use crate::messages::MacroMessage;

/// The errors, and every item that the module might have had.
///
/// The first error stands inside a type, and the items are all of that type. rustc says nothing more about a value
/// whose type holds an error, nor about surplus arguments to a function that takes one.
pub fn stubs(checked: &Checked, errors: &[MacroMessage]) -> TokenStream {
    let (first, others) = errors.split_first().expect("rules are refused only for an error");
    let mut functions = Vec::new();
    for (name, has_arguments) in names(checked) {
        // Not every name can be a function's, even as a raw identifier: `self` cannot.
        let Ok(name) = syn::parse_str::<Ident>(&format!("r#{name}")) else { continue };
        let parameter = if has_arguments { quote!(_: Rules) } else { quote!() };
        functions.push(quote!(pub fn #name(#parameter) -> Rules { loop {} }));
    }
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

/// Every name that a function of the module might have had, and whether it takes arguments.
fn names(checked: &Checked) -> BTreeMap<String, bool> {
    let program = checked.program.as_ref().or(checked.partial.as_ref());
    let schema = &program.expect("checking gives a whole program or a partial one").schema;
    let mut names = BTreeMap::new();
    let mut add =
        |name: &str, has_arguments: bool| *names.entry(spellable(name)).or_default() |= has_arguments;

    let predicates = schema.predicates.iter().map(|info| (&info.name, info.arity));
    let operations = schema.operations.iter().map(|info| (&info.name, info.arity));
    for (name, arity) in predicates.chain(operations) {
        add(name, arity > 0);
        add(&format!("{name}_{arity}"), arity > 0);
    }
    // The schema lacks what only broken sentences mention.
    for source in &checked.sources {
        for mention in syntax::mentions(&source.text, schema.dialect) {
            if let PhraseKind::Name(name) = mention.kind {
                add(name, mention.has_arguments);
            }
        }
    }
    names
}
