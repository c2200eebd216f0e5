//! The procedural half of `epilog!`: tokens to text, and diagnostics back to tokens.
//!
//! Depend on `epilog-rs` instead, which documents the macro.

mod block;
mod header;
mod layout;
mod messages;
mod stubs;
mod tokens;

use epilog_compiler::{check, emit, plan};
use epilog_term::Dialect;
use proc_macro2::TokenStream;
use quote::quote;

use block::MacroBlock;
use header::ModuleHeader;
use messages::MacroMessage;

/// Expands `PATH; pub mod NAME; RULES`, where `PATH` is that of the `epilog` crate.
#[doc(hidden)]
#[proc_macro]
pub fn expand(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let module = match ModuleHeader::split(input.into()) {
        Ok((header, rules)) => header.module(&items(&header.library, MacroBlock::read(rules))),
        Err(error) => error.into_compile_error(),
    };
    module.into()
}

fn items(library: &TokenStream, block: MacroBlock) -> TokenStream {
    let checked = check(block.sources, Dialect::Textbook);
    let mut messages = block.messages;
    // A file that could not be read may have defined anything, so the rest is not judged without it.
    if !messages.iter().any(MacroMessage::is_error) {
        messages.extend(messages::place(&checked, &block.origins));
    }
    let (errors, warnings): (Vec<_>, Vec<_>) = messages.into_iter().partition(MacroMessage::is_error);
    let items = match &checked.program {
        Some(program) if errors.is_empty() => {
            let plan = plan::plan(program, plan::PlanOptions { game: true });
            emit::emit(program, &plan, &quote!(#library::__runtime))
        }
        _ => stubs::stubs(&checked, &errors),
    };
    // Reading a file through `include_bytes!` is what tells Cargo to rebuild when it changes.
    let files = block.included.paths;
    quote! {
        #items
        #(#warnings)*
        #(const _: &[u8] = ::core::include_bytes!(#files);)*
    }
}
