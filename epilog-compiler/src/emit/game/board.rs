//! Spells a function for each routine, and the members of `Board`, which call those of the position's phase.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::literals::{hex, number};
use super::routine::{self, LookupTables};
use crate::game::{Bitboards, PhaseCode, PhaseId, WordRoutine};

/// Routines up to this size are copied into their callers, where positions then stay in registers.
const MAX_INLINED_SIZE: usize = 250;

/// The code of a game.
pub struct BoardCode {
    /// What goes inside the implementation of `Board`.
    pub members: TokenStream,
    /// The items that those use.
    pub functions: TokenStream,
}

/// The trait's defaults serve a game that no words hold.
pub fn on_join_loops() -> BoardCode {
    let members = quote! {
        type Words = [u64; 0];
        type Legal = [u64; 0];
        type Goals = [u64; 0];
    };
    BoardCode { members, functions: TokenStream::new() }
}

pub fn on_bitboards(game: &Bitboards) -> BoardCode {
    let words = number(game.words);
    let scoring = scoring_members(game);
    let phase = phase_member(game);
    let listing = listing_members(game);
    let playing = playing_members(game);
    let members = quote! {
        type Words = Words;

        fn terminal(w: &Words) -> bool { terminal(w)[0] != 0 }

        #scoring
        #phase
        #listing
        #playing
    };
    let functions = functions(game);
    BoardCode { members, functions: quote!(type Words = [u64; #words]; #functions) }
}

fn scoring_members(game: &Bitboards) -> TokenStream {
    let Ok(scoring) = &game.scoring else {
        return quote! { type Goals = [u64; 0]; };
    };
    let words = number(scoring.routine.outputs.len());
    quote! {
        type Goals = [u64; #words];

        #[inline(always)]
        fn goals(w: &Words) -> Self::Goals { goals(w) }
    }
}

fn phase_member(game: &Bitboards) -> TokenStream {
    let phase = by_phase(game, &quote!(None), |id| {
        let id = number(id.index());
        quote!(Some(BoardPhase(#id)))
    });
    quote! {
        #[inline(always)]
        fn phase(w: &Words) -> Option<BoardPhase> { #phase }
    }
}

/// The phases may differ in their words of legal moves, so the type has room for the most.
fn listing_members(game: &Bitboards) -> TokenStream {
    let most_words = game.phases.iter().map(|phase| phase.legal.outputs.len()).max();
    let most_words = number(most_words.expect("a game has a phase"));
    let fill = by_phase(game, &quote!(()), |id| {
        let legal = name_in_phase("legal", id);
        let words = number(game.phases[id].legal.outputs.len());
        quote!(all[..#words].copy_from_slice(&#legal(w)))
    });
    quote! {
        type Legal = [u64; #most_words];

        #[inline]
        fn legal(w: &Words) -> Self::Legal {
            let mut all = [0; #most_words];
            #fill;
            all
        }
    }
}

fn playing_members(game: &Bitboards) -> TokenStream {
    let escaped = quote!(MoveOutcome::Escaped);
    let play = by_phase(game, &escaped, |id| {
        let play = name_in_phase("play", id);
        quote!(#play(w, chosen.word, chosen.mask))
    });
    let play_random = by_phase(game, &escaped, |id| {
        let legal = name_in_phase("legal", id);
        let play = name_in_phase("play", id);
        quote! {
            match selector.choose(#legal(w), random) {
                Some(chosen) => #play(w, chosen.word, chosen.mask),
                None => MoveOutcome::Stuck,
            }
        }
    });
    quote! {
        #[inline]
        fn play(w: &mut Words, chosen: LegalBit) -> MoveOutcome { #play }

        #[inline(always)]
        fn play_random(w: &mut Words, random: u32, selector: BitSelector) -> MoveOutcome { #play_random }
    }
}

/// An expression that is `arm` of the position's phase, or `otherwise` if it is in none.
fn by_phase(game: &Bitboards, otherwise: &TokenStream, arm: impl Fn(PhaseId) -> TokenStream) -> TokenStream {
    let mut arms = TokenStream::new();
    for (id, phase) in game.phases.iter_enumerated() {
        let value = arm(id);
        let Some(control) = phase.control else {
            assert_eq!(game.phases.len(), 1, "a phase without `control` serves every position");
            return value;
        };
        let control = hex(control);
        arms.extend(quote!(#control => #value,));
    }
    quote!(match w[0] { #arms _ => #otherwise })
}

fn name_in_phase(job: &str, phase: PhaseId) -> Ident {
    format_ident!("{job}_{}", phase.index())
}

/// What a routine is a function of.
#[derive(Clone, Copy)]
enum RoutineInputs {
    Position,
    PositionAndMove,
}

/// The functions for all the routines, and the tables that they look moves up in.
fn functions(game: &Bitboards) -> TokenStream {
    let mut tables = LookupTables::default();
    let mut items =
        function(&format_ident!("terminal"), &game.terminal, RoutineInputs::Position, &mut tables);
    if let Ok(scoring) = &game.scoring {
        items.extend(function(
            &format_ident!("goals"),
            &scoring.routine,
            RoutineInputs::Position,
            &mut tables,
        ));
    }
    for (id, phase) in game.phases.iter_enumerated() {
        items.extend(phase_functions(id, phase, &mut tables));
    }
    items.extend(tables.statics());
    items
}

fn phase_functions(id: PhaseId, phase: &PhaseCode, tables: &mut LookupTables) -> TokenStream {
    let legal = name_in_phase("legal", id);
    let next = name_in_phase("next", id);
    let ends = name_in_phase("ends", id);
    let play = name_in_phase("play", id);
    let mut items = function(&legal, &phase.legal, RoutineInputs::Position, tables);
    items.extend(function(&next, &phase.next, RoutineInputs::PositionAndMove, tables));
    items.extend(function(&ends, &phase.ends, RoutineInputs::Position, tables));
    items.extend(quote! {
        #[inline(always)]
        fn #play(w: &mut Words, word: usize, bit: u64) -> MoveOutcome {
            let [next @ .., escapes] = #next(w, word, bit);
            if escapes != 0 || <Board as rt::game::Board>::phase(&next).is_none() {
                return MoveOutcome::Escaped;
            }
            *w = next;
            if #ends(w)[0] != 0 { MoveOutcome::Ended } else { MoveOutcome::Moved }
        }
    });
    items
}

fn function(
    name: &Ident,
    routine: &WordRoutine,
    inputs: RoutineInputs,
    tables: &mut LookupTables,
) -> TokenStream {
    let mut body = routine::body(routine, tables);
    let mut parameters = quote!(w: &Words,);
    match inputs {
        RoutineInputs::PositionAndMove => parameters.extend(quote!(word: usize, bit: u64)),
        RoutineInputs::Position if routine.deferred.is_empty() => {}
        // Deferred routines are always handed a move. These do not read it.
        RoutineInputs::Position => body = quote!(let (word, bit) = (0, 0); #body),
    }
    let outputs = number(routine.outputs.len());
    let inline = if routine.size() <= MAX_INLINED_SIZE { quote!(always) } else { quote!(never) };
    quote! {
        #[inline(#inline)]
        fn #name(#parameters) -> [u64; #outputs] { #body }
    }
}
