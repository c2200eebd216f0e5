//! Spells a game's plan in Rust, as an implementation of the runtime's `Board`.
//!
//! In the generated code the position is `w`, and the move being made is the `bit` of a `word` of legal moves.

mod board;
mod literals;
mod routine;
mod search;
mod tables;

use proc_macro2::TokenStream;
use quote::quote;

use crate::game::GamePlan;
use crate::ir::Program;

/// The items that a game adds to its module, in which `rt` and `Rules` are in scope.
pub(crate) fn emit(program: &Program, plan: &GamePlan) -> TokenStream {
    let tables = tables::emit(program, plan);
    let (code, note) = match plan {
        GamePlan::Bitboards(bitboards) => (board::on_bitboards(bitboards), " It is kept on bitboards."),
        GamePlan::JoinLoops(_) => {
            (board::on_join_loops(), " It is kept as facts: `epilog emit --plan` says why.")
        }
    };
    let board::BoardCode { members, functions } = code;
    quote! {
        /// A position in this game, whose methods are those of the trait `Game`.
        #[doc = #note]
        pub type Position = rt::game::Position<Board>;

        /// A move in this game.
        pub type Move = rt::game::Move<Board>;

        #[doc(hidden)]
        #[derive(Clone, Copy, Debug)]
        pub struct Board;

        #[allow(unused, clippy::all, clippy::pedantic, clippy::nursery)]
        const _: () = {
            use ::core::option::Option::{self, None, Some};
            use rt::game::{BitSelector, BoardPhase, BoardTables, Dictionary, LegalBit, MoveOutcome, any, only_bit};

            impl rt::game::Board for Board {
                type Rules = Rules;
                const TABLES: BoardTables = #tables;

                fn dictionary() -> &'static Dictionary {
                    static DICTIONARY: ::std::sync::OnceLock<Dictionary> = ::std::sync::OnceLock::new();
                    DICTIONARY.get_or_init(|| Dictionary::new::<Rules>(&<Self as rt::game::Board>::TABLES))
                }

                #members
            }

            #functions
        };
    }
}
