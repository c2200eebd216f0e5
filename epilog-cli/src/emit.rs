//! A program as text: its plan, its module, or the whole of a checker.

use std::fmt::Write;
use std::io;

use epilog_compiler::plan::{self, Options};
use epilog_compiler::{Program, emit};
use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};
use quote::quote;

/// Enough stack to parse and print the code of the most deeply nested rule.
const STACK: usize = 512 << 20;

const EVERYTHING: Options = Options { game: true };

fn items(program: &Program, runtime: &TokenStream) -> TokenStream {
    emit::emit(program, &plan::plan(program, EVERYTHING), runtime)
}

pub fn plan(program: &Program) -> String {
    stacker::grow(STACK, || plan::plan(program, EVERYTHING).to_string())
}

/// The module that `epilog!` would generate.
pub fn module(program: &Program) -> io::Result<String> {
    stacker::grow(STACK, || {
        let file = syn::parse2(items(program, &quote!(::epilog::__runtime))).map_err(io::Error::other)?;
        Ok(prettyplease::unparse(&file))
    })
}

/// The `main.rs` of a checker.
pub fn checker(program: &Program) -> String {
    stacker::grow(STACK, || {
        let items = items(program, &quote!(::epilog_checker::runtime));
        let game = program.game.map(|_| quote!(.with_game::<rules::Position>()));
        let main = quote! {
            #![allow(warnings)]
            mod rules { #items }
            fn main() -> std::process::ExitCode {
                epilog_checker::Checker::compiled::<rules::Rules>() #game .run(std::env::args_os().skip(1))
            }
        };
        let mut text = String::new();
        write_lines(main, &mut text);
        text
    })
}

/// Writes tokens on short lines, since rustc finds the column of a place by reading its line from the start.
fn write_lines(tokens: TokenStream, text: &mut String) {
    for token in tokens {
        match token {
            TokenTree::Group(group) => {
                let (open, close) = match group.delimiter() {
                    Delimiter::Parenthesis => ("(", ")"),
                    Delimiter::Bracket => ("[", "]"),
                    Delimiter::Brace => ("{\n", "}\n"),
                    Delimiter::None => ("", ""),
                };
                text.push_str(open);
                write_lines(group.stream(), text);
                text.push_str(close);
            }
            TokenTree::Punct(sign) => {
                text.push(sign.as_char());
                if sign.spacing() == Spacing::Alone {
                    text.push(if matches!(sign.as_char(), ';' | ',') { '\n' } else { ' ' });
                }
            }
            word => _ = write!(text, "{word} "),
        }
    }
}
