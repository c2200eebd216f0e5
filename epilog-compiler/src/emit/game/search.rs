//! Spells the search for a solution of a network, as a loop for each variable over the bits of its allowed values.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::routine::hex;
use crate::game::{Network, rows};

/// An expression that is all ones if `guard` is not zero and the constraints stored in `words` can be met.
/// Each of those is evaluated when the search first needs it.
pub fn search(network: &Network, guard: &TokenStream, words: &[TokenStream]) -> TokenStream {
    let mut filters = vec![Vec::new(); network.domains.len()];
    let (mut first_word, mut loads) = (0, vec![TokenStream::new(); network.domains.len()]);
    for constraint in &network.constraints {
        let Some((&last, earlier)) = constraint.split_last() else { continue };
        let (count, width) = rows(network, constraint);
        let row = earlier.iter().fold(quote!(0), |row, &variable| {
            let (size, value) =
                (Literal::usize_unsuffixed(network.domains[variable]), format_ident!("x{variable}"));
            quote!((#row * #size + #value))
        });
        let [first, bits] = [first_word, width].map(Literal::usize_unsuffixed);
        filters[last].push(quote!((allowed[#first + #row * #bits / 64] >> (#row * #bits % 64))));
        for _ in 0..(count * width).div_ceil(64) {
            let (place, word) = (Literal::usize_unsuffixed(first_word), &words[first_word]);
            loads[last].extend(quote!(allowed[#place] = #word;));
            first_word += 1;
        }
    }
    let loops =
        filters.iter().enumerate().rev().fold(quote!(break 'search !0;), |inner, (variable, filters)| {
            let (value, left) = (format_ident!("x{variable}"), format_ident!("left{variable}"));
            let domain = hex(u64::MAX >> (64 - network.domains[variable]));
            let (depth, loads) = (Literal::usize_unsuffixed(variable), &loads[variable]);
            quote! {
                if reached == #depth {
                    reached += 1;
                    #loads
                }
                let mut #left = #domain #(& #filters)*;
                while #left != 0 {
                    let #value = #left.trailing_zeros() as usize;
                    #left &= #left - 1;
                    #inner
                }
            }
        });
    let count = Literal::usize_unsuffixed(words.len());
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
