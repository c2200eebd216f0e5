//! A program as text: its plan, its module, or the whole of a checker.

use std::io;

use epilog_compiler::plan::{self, PlanOptions};
use epilog_compiler::{Program, emit};
use epilog_term::stack::{with_levels, with_stack};
use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};
use quote::quote;

/// The most stack that syn and prettyplease, unoptimised, take for one level of a syntax tree.
const STACK_PER_LEVEL: usize = 32 << 10;

const EVERYTHING: PlanOptions = PlanOptions { game: true };

fn items(program: &Program, runtime: &TokenStream) -> TokenStream {
    emit::emit(program, &plan::plan(program, EVERYTHING), runtime)
}

pub fn plan(program: &Program) -> String {
    plan::plan(program, EVERYTHING).to_string()
}

/// The module that `epilog!` would generate.
pub fn module(program: &Program) -> io::Result<String> {
    pretty(items(program, &quote!(::epilog::__runtime)))
}

/// The `main.rs` of a checker.
pub fn checker(program: &Program) -> String {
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
}

/// Lays out items for people to read. The libraries that do it recurse without asking for stack.
fn pretty(items: TokenStream) -> io::Result<String> {
    let levels = tree_depth(items.clone());
    let print = || syn::parse2(items).map(|file| prettyplease::unparse(&file));
    let printed = with_levels(levels, STACK_PER_LEVEL, print).map_err(io::Error::other)?;
    Ok(printed.expect("the compiler generates valid Rust"))
}

/// How deep the syntax tree of these tokens can be.
///
/// Brackets add a level, and so does each link of a chain such as `a | b | c`, `a.b().c()` or `if .. else if ..`.
fn tree_depth(tokens: TokenStream) -> usize {
    let mut deepest = 0;
    let mut chain = Chain::default();
    let mut follows_block = false;
    for token in tokens {
        match &token {
            TokenTree::Punct(sign) if matches!(sign.as_char(), ';' | ',' | '#') => chain = Chain::default(),
            TokenTree::Punct(_) => chain.links += 1,
            TokenTree::Ident(word) if word == "else" || word == "as" => chain.links += 1,
            // The next item or statement, after one that needs no `;`.
            TokenTree::Ident(_) if follows_block => chain = Chain::default(),
            TokenTree::Ident(_) | TokenTree::Literal(_) => {}
            TokenTree::Group(group) => {
                let inside = with_stack(|| tree_depth(group.stream()));
                chain.deepest_group = chain.deepest_group.max(inside);
            }
        }
        follows_block = matches!(&token, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace);
        deepest = deepest.max(chain.links + chain.deepest_group);
    }
    deepest + 1
}

/// The tokens so far of one item, statement or argument.
#[derive(Default)]
struct Chain {
    links: usize,
    deepest_group: usize,
}

/// Writes tokens on short lines, since rustc finds the column of a place by reading its line from the start.
fn write_lines(tokens: TokenStream, text: &mut String) {
    for token in tokens {
        match token {
            TokenTree::Group(group) => {
                let (open, close) = brackets(group.delimiter());
                text.push_str(open);
                with_stack(|| write_lines(group.stream(), text));
                text.push_str(close);
            }
            TokenTree::Punct(sign) => {
                text.push(sign.as_char());
                if sign.spacing() == Spacing::Alone {
                    let ends_line = matches!(sign.as_char(), ';' | ',');
                    text.push(if ends_line { '\n' } else { ' ' });
                }
            }
            word => {
                text.push_str(&word.to_string());
                text.push(' ');
            }
        }
    }
}

fn brackets(delimiter: Delimiter) -> (&'static str, &'static str) {
    match delimiter {
        Delimiter::Parenthesis => ("(", ")"),
        Delimiter::Bracket => ("[", "]"),
        Delimiter::Brace => ("{\n", "}\n"),
        Delimiter::None => ("", ""),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Wraps `x` this many times, and makes it the body of a function.
    fn nested(times: usize, wrap: fn(TokenStream) -> TokenStream) -> TokenStream {
        let body = (0..times).fold(quote!(x), |inner, _| wrap(inner));
        quote!(fn f() { #body })
    }

    #[test]
    fn deep_code_of_every_shape_is_printed() {
        let shapes: [fn(TokenStream) -> TokenStream; 8] = [
            |inner| quote!(for x in y { #inner }),
            |inner| quote!(if let Some(x) = y { #inner }),
            |inner| quote!(match y { x => { #inner } }),
            |inner| quote!(y(x, #inner)),
            |inner| quote!({ let x = #inner; }),
            |inner| quote!(y(|x| { #inner })),
            |inner| quote!(#inner | x),
            |inner| quote!(#inner.x()),
        ];
        for shape in shapes {
            let items = nested(500, shape);
            let mut lines = String::new();
            write_lines(items.clone(), &mut lines);
            for text in [lines, pretty(items).unwrap()] {
                assert_eq!(text.matches('x').count(), 501);
            }
        }
    }

    #[test]
    fn many_items_are_no_deeper_than_one() {
        let item = quote!(
            fn f(a: &A) -> B {
                if a.x {
                    g(a.y);
                }
                h(a)
            }
        );
        let many: TokenStream = std::iter::repeat_n(item.clone(), 100).collect();
        assert_eq!(tree_depth(many), tree_depth(item));
    }
}
