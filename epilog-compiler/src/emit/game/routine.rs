//! Spells operations on words. The position is `w`, and the move is the `bit` of a `word` of legal moves.

use std::collections::BTreeMap;
use std::rc::Rc;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::search::search;
use crate::game::{Op, Routine, Word};

/// How deeply an expression may nest before it gets a name.
const NESTING: usize = 4;

/// The tables that routines look moves up in, each written once.
#[derive(Default)]
pub struct Statics(BTreeMap<Rc<[u64]>, usize>);

impl Statics {
    fn name(&mut self, table: &Rc<[u64]>) -> Ident {
        let next = self.0.len();
        format_ident!("TABLE_{}", *self.0.entry(table.clone()).or_insert(next))
    }

    pub fn items(&self) -> TokenStream {
        let item = |(table, number): (&Rc<[u64]>, &usize)| {
            let (name, len) = (format_ident!("TABLE_{number}"), Literal::usize_unsuffixed(table.len()));
            let entries = table.iter().copied().map(Literal::u64_unsuffixed);
            quote!(static #name: [u64; #len] = [#(#entries),*];)
        };
        self.0.iter().map(item).collect()
    }
}

pub fn hex(bits: u64) -> Literal {
    format!("{bits:#x}_u64").parse().unwrap_or_else(|_| Literal::u64_suffixed(bits))
}

fn variable(word: Word) -> Ident {
    format_ident!("v{word}")
}

fn part_name(word: Word) -> Ident {
    format_ident!("part_{word}")
}

struct Writer<'a> {
    routine: &'a Routine,
    statics: &'a mut Statics,
    /// For each word, how often it is read.
    reads: Vec<usize>,
    /// The words that are written out where they are read, and how deeply they nest.
    unnamed: BTreeMap<Word, (TokenStream, usize)>,
}

/// The statements of a routine, and then the array of its outputs.
pub fn body(routine: &Routine, statics: &mut Statics) -> TokenStream {
    let mut reads = vec![0; routine.ops.len()];
    let operands = routine.blocks.iter().flatten().flat_map(|&word| routine.reads(word));
    operands.chain(routine.outputs.iter().copied()).for_each(|word| reads[word] += 1);
    let mut writer = Writer { routine, statics, reads, unnamed: BTreeMap::new() };
    let statements: TokenStream = routine.blocks.iter().map(|block| writer.block(block)).collect();
    let outputs: Vec<TokenStream> = routine.outputs.iter().map(|&word| writer.read(word)).collect();
    let parts = routine.deferred.iter().map(|(&word, part)| {
        let (name, body) = (part_name(word), body(part, statics));
        quote!(#[inline(never)] fn #name(w: &Words, word: usize, bit: u64) -> [u64; 1] { #body })
    });
    quote!(#(#parts)* #statements [#(#outputs),*])
}

impl Writer<'_> {
    fn block(&mut self, block: &[Word]) -> TokenStream {
        let &[word] = block else { return self.fixpoint(block) };
        let depths =
            self.routine.reads(word).into_iter().filter_map(|operand| Some(self.unnamed.get(&operand)?.1));
        let depth = 1 + depths.max().unwrap_or(0);
        let (name, value) = (variable(word), self.expression(word));
        match self.routine.ops[word] {
            Op::Const(_) | Op::State(_) | Op::Bit => self.unnamed.insert(word, (value, 0)),
            // A word that stands for itself is the least such: zero.
            Op::Derived(..) if self.routine.definitions[&word] == word => {
                self.unnamed.insert(word, (quote!(0_u64), 0))
            }
            _ if self.reads[word] == 1 && depth < NESTING => {
                self.unnamed.insert(word, (quote!((#value)), depth))
            }
            _ => return quote!(let #name = #value;),
        };
        TokenStream::new()
    }

    /// Starts the derived words at zero, and computes them again until they stop changing.
    fn fixpoint(&mut self, block: &[Word]) -> TokenStream {
        let (derived, others): (Vec<Word>, Vec<Word>) =
            block.iter().partition(|word| self.routine.definitions.contains_key(*word));
        let [names, other_names] =
            [&derived, &others].map(|words| words.iter().copied().map(variable).collect::<Vec<_>>());
        let [next, values] = [&derived, &others]
            .map(|words| words.iter().map(|&word| self.expression(word)).collect::<Vec<_>>());
        quote! {
            #(let mut #names = 0_u64;)*
            #(let mut #other_names;)*
            loop {
                #(#other_names = #values;)*
                let next = [#(#next),*];
                if next == [#(#names),*] {
                    break;
                }
                [#(#names),*] = next;
            }
        }
    }

    fn read(&self, word: Word) -> TokenStream {
        let name = variable(word);
        self.unnamed.get(&word).map_or_else(|| quote!(#name), |found| found.0.clone())
    }

    fn expression(&mut self, word: Word) -> TokenStream {
        let operands: Vec<TokenStream> =
            self.routine.reads(word).into_iter().map(|operand| self.read(operand)).collect();
        let first = operands.first();
        match &self.routine.ops[word] {
            Op::Const(bits) => {
                let bits = hex(*bits);
                quote!(#bits)
            }
            Op::State(place) => {
                let place = Literal::usize_unsuffixed(*place);
                quote!(w[#place])
            }
            Op::Derived(..) => quote!(#first),
            Op::Bit => quote!(bit),
            Op::ByWord(table) => {
                let table = self.statics.name(table);
                quote!(#table[word])
            }
            Op::ByMove(table) => {
                let (word, table) =
                    ((table.len() > 64).then(|| quote!(word * 64 +)), self.statics.name(table));
                quote!(#table[#word (bit.trailing_zeros() % 64) as usize])
            }
            Op::Not(_) => quote!(!#first),
            Op::And(..) => quote!(#(#operands)&*),
            Op::Or(..) => quote!(#(#operands)|*),
            Op::Shift(_, by) => {
                let places = Literal::u32_unsuffixed(by.unsigned_abs());
                if *by > 0 { quote!(#first << #places) } else { quote!(#first >> #places) }
            }
            Op::Times(_, pattern) => {
                let pattern = hex(*pattern);
                quote!(u64::wrapping_mul(#first, #pattern))
            }
            Op::Any(_) => quote!(any(#first)),
            Op::Tally(_, offset) => quote!(only_bit(#offset #(+ u64::count_ones(#operands) as i64)*)),
            Op::Search(network, words) => {
                let constraint = |&word: &Word| match self.routine.deferred.contains_key(&word) {
                    true => {
                        let part = part_name(word);
                        quote!(#part(w, word, bit)[0])
                    }
                    false => self.read(word),
                };
                search(network, &operands[0], &words[1..].iter().map(constraint).collect::<Vec<_>>())
            }
        }
    }
}
