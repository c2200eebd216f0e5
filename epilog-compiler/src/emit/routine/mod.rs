//! Spells a routine as Rust functions, one for each piece.
//!
//! `spelling` knows the names and numbers, `expressions` what is made of them, and `control` the statements.

mod control;
mod expressions;
mod spelling;

use proc_macro2::TokenStream;
use quote::quote;

use self::control::PieceWriter;
use self::spelling::RoutineSpelling;
pub(super) use self::spelling::function_name;
use super::constants::RelationHomes;
use crate::plan::data::{Plan, RoutineId, RoutineRole};

pub(super) fn emit(plan: &Plan, id: RoutineId, homes: &RelationHomes) -> TokenStream {
    let routine = &plan.routines[id];
    let spelling = RoutineSpelling { id, routine, homes };
    let results = match routine.role {
        RoutineRole::Solve => quote!(out: &mut Out),
        RoutineRole::Derive => quote!(group: &Set, sink: &mut Sink),
        RoutineRole::Expand => quote!(effects: &mut Effects),
    };
    let mut functions = TokenStream::new();
    for (piece_id, piece) in routine.pieces.iter_enumerated() {
        let name = function_name(id, piece_id);
        let body = PieceWriter::body(spelling, piece);
        functions.extend(quote! {
            pub fn #name(cx: &mut Cx<'_>, input: &[V], #results) -> Flow {
                #body
                Ok(())
            }
        });
    }
    functions
}
