//! Spells the runtime's `BoardTables`, which say what the bits mean.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::literals::number;
use crate::game::{GamePlan, PhaseCode};
use crate::ir::Program;

/// The runtime's `BoardTables::NO_MOVE`.
const NO_MOVE: u32 = u32::MAX;

pub fn emit(program: &Program, plan: &GamePlan) -> TokenStream {
    let conventions = program.game.expect("only a game has the plan of one");
    let stated = &program.predicates[conventions.role].facts;
    let roles: Vec<String> = stated.iter().map(|fact| program.terms.show(fact.arguments[0])).collect();
    let roles = roles.join("\n");
    let GamePlan::Bitboards(game) = plan else {
        return quote!(BoardTables { roles: #roles, ..BoardTables::NONE });
    };

    let facts: Vec<&str> = game.facts.iter().map(|placed| placed.fact.as_str()).collect();
    let facts = facts.join("\n");
    let fact_bits = game.facts.iter().map(|placed| number(placed.bit.index()));
    let constants = game.constants.join("\n");
    let moves = game.moves.raw.join("\n");
    let slots = game.phases.iter().map(moves_in_slots);
    let goals = match &game.scoring {
        Ok(scoring) => {
            let facts = scoring.facts.join("\n");
            quote!(Some(#facts))
        }
        Err(_) => quote!(None),
    };
    let is_closed = game.is_closed;
    let stores_control = conventions.control.is_none_or(|control| !program.schema.predicates[control].view);
    quote! {
        BoardTables {
            roles: #roles,
            facts: #facts,
            fact_bits: &[#(#fact_bits),*],
            constants: #constants,
            moves: #moves,
            slots: &[#(#slots),*],
            goals: #goals,
            is_closed: #is_closed,
            stores_control: #stores_control,
        }
    }
}

fn moves_in_slots(phase: &PhaseCode) -> TokenStream {
    let numbers = phase.slots.moves().into_iter().map(|in_slot| match in_slot {
        Some(id) => number(id.index()),
        None => Literal::u32_unsuffixed(NO_MOVE),
    });
    quote!(&[#(#numbers),*])
}
