//! Spells a game's plan in Rust, as an implementation of the runtime's `Board`.

mod routine;
mod search;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use self::routine::{Statics, hex};
use crate::game::{Bitboards, GamePlan, Routine, Turn};
use crate::ir::Program;

/// The items that a game adds to its module, in which `rt` and `Rules` are in scope.
pub fn emit(program: &Program, plan: &GamePlan) -> TokenStream {
    let Some(game) = program.game else { return TokenStream::new() };
    let stated = program.predicates[game.role].facts.iter().map(|fact| program.terms.show(fact.arguments[0]));
    let roles = stated.collect::<Vec<_>>().join("\n");
    let stored_control = game.control.is_none_or(|control| !program.schema.predicates[control].view);
    let (members, items, note) = match &plan.bitboards {
        Ok(bitboards) => {
            let mut statics = Statics::default();
            let (members, functions) =
                (members(bitboards, &roles, stored_control), functions(bitboards, &mut statics));
            (members, [functions, statics.items()].into_iter().collect(), " It is kept on bitboards.")
        }
        Err(_) => {
            (join_loops(&roles), TokenStream::new(), " It is kept as facts: `epilog emit --plan` says why.")
        }
    };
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
            use rt::game::{Step, any, only_bit};

            impl rt::game::Board for Board {
                type Rules = Rules;

                fn dictionary() -> &'static rt::game::Dictionary {
                    static DICTIONARY: ::std::sync::OnceLock<rt::game::Dictionary> = ::std::sync::OnceLock::new();
                    DICTIONARY.get_or_init(rt::game::Dictionary::new::<Self>)
                }

                #members
            }

            #items
        };
    }
}

fn join_loops(roles: &str) -> TokenStream {
    quote! {
        type Words = [u64; 0];
        type Legal = [u64; 0];
        type Goals = [u64; 0];
        const TABLES: rt::game::Tables = rt::game::Tables { roles: #roles, ..rt::game::Tables::NONE };
    }
}

fn number(number: usize) -> Literal {
    Literal::usize_unsuffixed(number)
}

fn tables(game: &Bitboards, roles: &str, stored_control: bool) -> TokenStream {
    let facts = game.facts.iter().map(|fact| fact.0.as_str()).collect::<Vec<_>>().join("\n");
    let bits = game.facts.iter().map(|fact| number(fact.1));
    let (constants, moves, closed) = (game.constants.join("\n"), game.moves.join("\n"), game.closed);
    let slots = game.turns.iter().map(|turn| {
        let mut moves = vec![u32::MAX; turn.slots.of_move.values().max().map_or(0, |last| last + 1)];
        turn.slots.of_move.iter().for_each(|(&number, &slot)| moves[slot] = number);
        let moves = moves.into_iter().map(Literal::u32_unsuffixed);
        quote!(&[#(#moves),*])
    });
    let goals = game
        .goals
        .as_ref()
        .map(|goals| goals.0.join("\n"))
        .map_or(quote!(None), |goals| quote!(Some(#goals)));
    quote! {
        rt::game::Tables {
            roles: #roles,
            facts: (#facts, &[#(#bits),*]),
            constants: #constants,
            moves: #moves,
            slots: &[#(#slots),*],
            goals: #goals,
            closed: #closed,
            stored_control: #stored_control,
        }
    }
}

/// The members of `Board`. Each picks the function for the phase.
fn members(game: &Bitboards, roles: &str, stored_control: bool) -> TokenStream {
    let tables = tables(game, roles, stored_control);
    let legal_words = game.turns.iter().map(|turn| turn.legal.outputs.len()).max().unwrap_or(0);
    let goal_words = game.goals.as_ref().map_or(0, |goals| goals.1.outputs.len());
    let [words, legal_words, goal_words] = [game.words, legal_words, goal_words].map(number);
    let phases = by_phase(
        game,
        |phase| {
            let phase = number(phase);
            quote!(Some(#phase))
        },
        &quote!(None),
    );
    let legal = by_phase(
        game,
        |phase| {
            let (function, used) = (name("legal", phase), number(game.turns[phase].legal.outputs.len()));
            quote!(all[..#used].copy_from_slice(&#function(w)))
        },
        &quote!(()),
    );
    let play = by_phase(
        game,
        |phase| {
            let play = name("play", phase);
            quote!(#play(w, word, bit))
        },
        &quote!(Step::Escaped),
    );
    let step = by_phase(
        game,
        |phase| {
            let (legal, play) = (name("legal", phase), name("play", phase));
            quote!({
                let chosen = rt::game::choose(#legal(w), random);
                match chosen { Some((word, bit)) => #play(w, word, bit), None => Step::Stuck }
            })
        },
        &quote!(Step::Escaped),
    );
    let goals = game.goals.is_ok().then(|| {
        quote!(
            #[inline(always)]
            fn goals(w: &Words) -> Self::Goals {
                goals(w)
            }
        )
    });
    quote! {
        type Words = [u64; #words];
        type Legal = [u64; #legal_words];
        type Goals = [u64; #goal_words];
        const TABLES: rt::game::Tables = #tables;

        #[inline(always)]
        fn phase(w: &Words) -> Option<usize> { #phases }

        fn terminal(w: &Words) -> bool { terminal(w)[0] != 0 }

        #goals

        #[inline]
        fn legal(w: &Words) -> Self::Legal {
            let mut all = [0; #legal_words];
            #legal;
            all
        }

        #[inline]
        fn play(w: &mut Words, word: usize, bit: u64) -> Step { #play }

        #[inline(always)]
        fn step(w: &mut Words, random: u32) -> Step { #step }
    }
}

fn name(job: &str, phase: usize) -> Ident {
    format_ident!("{job}_{phase}")
}

fn by_phase(game: &Bitboards, arm: impl Fn(usize) -> TokenStream, otherwise: &TokenStream) -> TokenStream {
    let controls: Vec<Literal> = game.turns.iter().filter_map(|turn| turn.control).map(hex).collect();
    let arms = (0..controls.len()).map(&arm);
    if controls.is_empty() { arm(0) } else { quote!(match w[0] { #(#controls => #arms,)* _ => #otherwise }) }
}

fn functions(game: &Bitboards, statics: &mut Statics) -> TokenStream {
    let words = number(game.words);
    let mut items = quote!(type Words = [u64; #words];);
    items.extend(function(&format_ident!("terminal"), &game.terminal, None, statics));
    items.extend(game.goals.iter().map(|goals| function(&format_ident!("goals"), &goals.1, None, statics)));
    items.extend(game.turns.iter().enumerate().map(|(phase, turn)| turn_functions(phase, turn, statics)));
    items
}

fn turn_functions(phase: usize, turn: &Turn, statics: &mut Statics) -> TokenStream {
    let [legal, next, ends, play] = ["legal", "next", "ends", "play"].map(|job| name(job, phase));
    let mut items = function(&legal, &turn.legal, None, statics);
    items.extend(function(&next, &turn.next, Some(quote!(word: usize, bit: u64)), statics));
    items.extend(function(&ends, &turn.ends, None, statics));
    items.extend(quote! {
        #[inline(always)]
        fn #play(w: &mut Words, word: usize, bit: u64) -> Step {
            let [next @ .., escapes] = #next(w, word, bit);
            if escapes != 0 || <Board as rt::game::Board>::phase(&next).is_none() {
                return Step::Escaped;
            }
            *w = next;
            if #ends(w)[0] != 0 { Step::Ended } else { Step::Moved }
        }
    });
    items
}

/// Small routines are copied into their callers, where positions then stay in registers.
const INLINE: usize = 250;

fn function(
    name: &Ident,
    routine: &Routine,
    parameters: Option<TokenStream>,
    statics: &mut Statics,
) -> TokenStream {
    let (body, outputs) = (routine::body(routine, statics), number(routine.outputs.len()));
    let no_move =
        (parameters.is_none() && !routine.deferred.is_empty()).then(|| quote!(let (word, bit) = (0, 0);));
    let inline = if routine.size() <= INLINE { quote!(always) } else { quote!(never) };
    quote! {
        #[inline(#inline)]
        fn #name(w: &Words, #parameters) -> [u64; #outputs] { #no_move #body }
    }
}
