//! Spells the search for a solution of a network, as a loop for each unknown over the bits of its allowed values.
//!
//! A constraint is checked in the loop of its last unknown, and its words are computed when the search first gets
//! that far.

use epilog_term::IdVec;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::literals::{hex, number};
use crate::game::{ConstraintNetwork, UnknownId, WORD_BITS};

/// What the loop of one unknown does with the constraints that end in it.
#[derive(Clone, Default)]
struct SearchLevel {
    /// The statements that put their words into the array `allowed`.
    loads: TokenStream,
    /// For each, an expression whose lowest bits are the values that it allows.
    filters: Vec<TokenStream>,
}

/// An expression that is all ones if `guard` is not zero and the constraints can be met, and otherwise zero. `allowed`
/// has an expression for each word of each constraint.
pub fn search(network: &ConstraintNetwork, guard: &TokenStream, allowed: &[TokenStream]) -> TokenStream {
    let mut loops = quote!(break 'search !0;);
    for (unknown, level) in levels(network, allowed).iter_enumerated().rev() {
        loops = loop_over(unknown, network.domains[unknown], level, &loops);
    }
    let count = number(allowed.len());
    quote! {
        'search: {
            if #guard != 0 {
                let (mut allowed, mut reached) = ([0_u64; #count], 0);
                #loops
            }
            0_u64
        }
    }
}

fn levels(network: &ConstraintNetwork, allowed: &[TokenStream]) -> IdVec<UnknownId, SearchLevel> {
    let mut levels = IdVec::from(vec![SearchLevel::default(); network.domains.len()]);
    let mut first_word = 0;
    for constraint in &network.constraints {
        let (&last, earlier) = constraint.split_last().expect("a constraint has an unknown");
        let level = &mut levels[last];
        let rows = network.rows(constraint);
        let row = row_number(network, earlier);
        let first = number(first_word);
        let stride = number(rows.stride);
        level.filters.push(quote!((allowed[#first + #row * #stride / 64] >> (#row * #stride % 64))));
        for (index, word) in allowed.iter().enumerate().skip(first_word).take(rows.words()) {
            let index = number(index);
            level.loads.extend(quote!(allowed[#index] = #word;));
        }
        first_word += rows.words();
    }
    assert_eq!(first_word, allowed.len(), "a search has just the words of its constraints");
    levels
}

/// An expression for the place of the values of these unknowns among all their tuples, in lexicographic order.
fn row_number(network: &ConstraintNetwork, unknowns: &[UnknownId]) -> TokenStream {
    let mut row = quote!(0);
    for &unknown in unknowns {
        let size = number(network.domains[unknown]);
        let value = value_name(unknown);
        row = quote!((#row * #size + #value));
    }
    row
}

fn loop_over(unknown: UnknownId, values: usize, level: &SearchLevel, body: &TokenStream) -> TokenStream {
    let SearchLevel { loads, filters } = level;
    let depth = number(unknown.index());
    let value = value_name(unknown);
    let left = format_ident!("left{}", unknown.index());
    let domain = hex(u64::MAX >> (WORD_BITS - values));
    quote! {
        if reached == #depth {
            reached += 1;
            #loads
        }
        let mut #left = #domain #(& #filters)*;
        while #left != 0 {
            let #value = #left.trailing_zeros() as usize;
            #left &= #left - 1;
            #body
        }
    }
}

fn value_name(unknown: UnknownId) -> Ident {
    format_ident!("x{}", unknown.index())
}
