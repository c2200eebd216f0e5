//! Spells a plan in Rust.

mod constants;
pub mod game;
mod interface;
mod names;
mod routine;
mod tables;

use epilog_term::with_stack;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

pub use self::names::spellable;
use crate::ir::Program;
use crate::plan::Plan;

/// How many routines share a module. rustc optimises different modules on different threads.
const ROUTINES_IN_A_MODULE: usize = 256;

/// The items of a program's module. `runtime` is the path of the runtime crate.
///
/// This runs on any stack, but the tokens nest as deeply as the longest rule has loops. A caller that walks them
/// needs room for that.
pub fn emit(program: &Program, plan: &Plan, runtime: &TokenStream) -> TokenStream {
    with_stack(|| {
        let interface = interface::emit(program);
        let game = plan.game.as_ref().map(|game| game::emit(program, game));
        let compiled = compiled_module(program, plan);
        quote! {
            use #runtime as rt;

            #interface
            #game
            #compiled
        }
    })
}

/// The private module that the engine runs: the tables, and the functions that they name.
fn compiled_module(program: &Program, plan: &Plan) -> TokenStream {
    let homes = constants::RelationHomes::new(plan);
    let tables = tables::emit(program, plan, &homes);
    let routines: Vec<_> = plan.routines.keys().map(|id| routine::emit(plan, id, &homes)).collect();
    let modules = routines.chunks(ROUTINES_IN_A_MODULE).enumerate().map(|(place, routines)| {
        let name = format_ident!("part{place}");
        quote!(use #name::*; mod #name { use super::*; #(#routines)* })
    });
    quote! {
        #[allow(warnings, unused, clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
        mod compiled {
            use super::rt::engine::*;
            use super::rt::relation::{Buffer, IndexSpec, Layout, Set, Sink};
            use super::rt::{Dialect, Value as V, functions};

            #tables
            #(#modules)*
        }
    }
}
