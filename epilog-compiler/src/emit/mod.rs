//! Spells a plan in Rust.

pub mod game;
mod interface;
mod names;
mod routine;
mod tables;

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

pub use names::spellable;

use crate::ir::Program;
use crate::plan::{Plan, STACK};

/// How many routines share a module. rustc optimises different modules on different threads.
const MODULE: usize = 256;

/// The items of a program's module. `runtime` is the path of the runtime crate.
pub fn emit(program: &Program, plan: &Plan, runtime: &TokenStream) -> TokenStream {
    stacker::grow(STACK, || {
        let places = tables::Places::new(plan);
        let (interface, tables) = (interface::emit(program), tables::emit(program, plan, &places));
        let routines: Vec<_> =
            plan.routines.iter().enumerate().map(|(n, routine)| routine::emit(n, routine, &places)).collect();
        let modules = routines.chunks(MODULE).enumerate().map(|(place, routines)| {
            let name = format_ident!("part{place}");
            quote!(use #name::*; mod #name { use super::*; #(#routines)* })
        });
        let game = plan.game.as_ref().map(|game| game::emit(program, game));
        quote! {
            use #runtime as rt;

            #interface
            #game

            #[allow(warnings, unused, clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
            mod compiled {
                use super::rt::engine::*;
                use super::rt::relation::{Buffer, IndexSpec, Layout, Set, Sink};
                use super::rt::{Value as V, functions};

                #tables
                #(#modules)*
            }
        }
    })
}

/// A number without a suffix.
fn number(number: usize) -> Literal {
    Literal::usize_unsuffixed(number)
}
