//! Spells operations on words.

use std::collections::BTreeMap;
use std::rc::Rc;

use epilog_term::IdVec;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::literals::{hex, number};
use super::search::search;
use crate::game::{WORD_BITS, WordBlock, WordId, WordOp, WordRoutine};

/// An expression that would nest this deeply gets a name.
const MAX_DEPTH: usize = 4;

/// The tables that routines look moves up in, each with its number, so that it is written once.
#[derive(Default)]
pub struct LookupTables(BTreeMap<Rc<[u64]>, usize>);

impl LookupTables {
    fn name(&mut self, entries: &Rc<[u64]>) -> Ident {
        let next = self.0.len();
        table_name(*self.0.entry(entries.clone()).or_insert(next))
    }

    pub fn statics(&self) -> TokenStream {
        let mut statics = TokenStream::new();
        for (entries, &table) in &self.0 {
            let name = table_name(table);
            let len = number(entries.len());
            let entries = entries.iter().copied().map(Literal::u64_unsuffixed);
            statics.extend(quote!(static #name: [u64; #len] = [#(#entries),*];));
        }
        statics
    }
}

fn table_name(table: usize) -> Ident {
    format_ident!("TABLE_{table}")
}

fn variable_name(word: WordId) -> Ident {
    format_ident!("v{}", word.index())
}

fn deferred_name(word: WordId) -> Ident {
    format_ident!("part_{}", word.index())
}

/// The statements of a routine, and then the array of its outputs.
pub fn body(routine: &WordRoutine, tables: &mut LookupTables) -> TokenStream {
    let mut speller =
        WordSpeller { routine, tables, readers: count_readers(routine), unnamed: BTreeMap::new() };
    let mut statements = TokenStream::new();
    for block in &routine.blocks {
        statements.extend(match block {
            WordBlock::Once(word) => speller.statement(*word),
            WordBlock::Fixpoint(words) => speller.fixpoint(words),
        });
    }
    let outputs: Vec<TokenStream> = routine.outputs.iter().map(|&word| speller.read(word)).collect();

    let mut deferred = TokenStream::new();
    for (&word, part) in &routine.deferred {
        assert!(part.deferred.is_empty(), "a deferred routine defers nothing, so this recursion is shallow");
        let name = deferred_name(word);
        let body = body(part, tables);
        deferred.extend(
            quote!(#[inline(never)] fn #name(w: &Words, word: usize, bit: u64) -> [u64; 1] { #body }),
        );
    }
    quote!(#deferred #statements [#(#outputs),*])
}

/// For each word, how often it is read.
fn count_readers(routine: &WordRoutine) -> IdVec<WordId, usize> {
    let mut readers = IdVec::from(vec![0; routine.ops.len()]);
    let operands = routine.words().flat_map(|word| routine.reads(word));
    for word in operands.chain(routine.outputs.iter().copied()) {
        readers[word] += 1;
    }
    readers
}

/// The expression of a word that has no variable, and is written out where it is read. Fewer variables give the Rust
/// compiler less to do.
struct UnnamedWord {
    expression: TokenStream,
    depth: usize,
}

struct WordSpeller<'a> {
    routine: &'a WordRoutine,
    tables: &'a mut LookupTables,
    readers: IdVec<WordId, usize>,
    unnamed: BTreeMap<WordId, UnnamedWord>,
}

impl WordSpeller<'_> {
    /// The statement that computes a word, or nothing if it stays unnamed.
    fn statement(&mut self, word: WordId) -> TokenStream {
        let depth = 1 + self.depth_of_operands(word);
        let expression = self.expression(word);
        let unnamed = match self.routine.ops[word] {
            WordOp::Constant(_) | WordOp::Position(_) | WordOp::MoveBit => {
                UnnamedWord { expression, depth: 0 }
            }
            // The least word that equals itself is zero.
            WordOp::Derived { .. } if self.routine.definitions[&word] == word => {
                UnnamedWord { expression: quote!(0_u64), depth: 0 }
            }
            _ if self.readers[word] == 1 && depth < MAX_DEPTH => {
                UnnamedWord { expression: quote!((#expression)), depth }
            }
            _ => {
                let name = variable_name(word);
                return quote!(let #name = #expression;);
            }
        };
        self.unnamed.insert(word, unnamed);
        TokenStream::new()
    }

    fn depth_of_operands(&self, word: WordId) -> usize {
        let operands = self.routine.reads(word);
        let unnamed = operands.iter().filter_map(|operand| self.unnamed.get(operand));
        unnamed.map(|operand| operand.depth).max().unwrap_or(0)
    }

    /// Starts the derived words at zero, and computes them again until they stop changing.
    fn fixpoint(&mut self, words: &[WordId]) -> TokenStream {
        let is_derived = |word: &WordId| self.routine.definitions.contains_key(word);
        let (derived, others): (Vec<WordId>, Vec<WordId>) = words.iter().copied().partition(is_derived);
        let derived_names: Vec<Ident> = derived.iter().copied().map(variable_name).collect();
        let other_names: Vec<Ident> = others.iter().copied().map(variable_name).collect();
        let derived_values: Vec<TokenStream> = derived.iter().map(|&word| self.expression(word)).collect();
        let other_values: Vec<TokenStream> = others.iter().map(|&word| self.expression(word)).collect();
        quote! {
            #(let mut #derived_names = 0_u64;)*
            #(let mut #other_names;)*
            loop {
                #(#other_names = #other_values;)*
                let next = [#(#derived_values),*];
                if next == [#(#derived_names),*] {
                    break;
                }
                [#(#derived_names),*] = next;
            }
        }
    }

    /// An expression for a word that has been computed, or that is deferred until it is read.
    fn read_or_compute(&self, word: WordId) -> TokenStream {
        if !self.routine.deferred.contains_key(&word) {
            return self.read(word);
        }
        let function = deferred_name(word);
        quote!(#function(w, word, bit)[0])
    }

    /// An expression for a word that has been computed.
    fn read(&self, word: WordId) -> TokenStream {
        if let Some(unnamed) = self.unnamed.get(&word) {
            return unnamed.expression.clone();
        }
        let name = variable_name(word);
        quote!(#name)
    }

    /// The expression that computes a word from its operands.
    fn expression(&mut self, word: WordId) -> TokenStream {
        match &self.routine.ops[word] {
            WordOp::Constant(bits) => {
                let bits = hex(*bits);
                quote!(#bits)
            }
            WordOp::Position(index) => {
                let index = number(*index);
                quote!(w[#index])
            }
            WordOp::Derived { .. } => self.read(self.routine.definitions[&word]),
            WordOp::MoveBit => quote!(bit),
            WordOp::ByMoveWord(entries) => {
                let table = self.tables.name(entries);
                quote!(#table[word])
            }
            WordOp::ByMoveSlot(entries) => {
                let table = self.tables.name(entries);
                // The remainder changes nothing, but spares a check of the bounds.
                let lane = quote!((bit.trailing_zeros() % 64) as usize);
                if entries.len() > WORD_BITS {
                    quote!(#table[word * 64 + #lane])
                } else {
                    quote!(#table[#lane])
                }
            }
            WordOp::Not(operand) => {
                let operand = self.read(*operand);
                quote!(!#operand)
            }
            WordOp::And(left, right) => self.infix(*left, &quote!(&), *right),
            WordOp::Or(left, right) => self.infix(*left, &quote!(|), *right),
            WordOp::Shift(operand, by) => {
                let operand = self.read(*operand);
                let distance = Literal::u32_unsuffixed(by.unsigned_abs());
                if *by > 0 { quote!(#operand << #distance) } else { quote!(#operand >> #distance) }
            }
            WordOp::Times(operand, pattern) => {
                let operand = self.read(*operand);
                let pattern = hex(*pattern);
                quote!(u64::wrapping_mul(#operand, #pattern))
            }
            WordOp::Any(operand) => {
                let operand = self.read(*operand);
                quote!(any(#operand))
            }
            WordOp::Tally { words, offset } => {
                let words = words.iter().map(|&counted| self.read(counted));
                quote!(only_bit(#offset #(+ u64::count_ones(#words) as i64)*))
            }
            WordOp::Search { network, guard, allowed } => {
                let allowed: Vec<TokenStream> =
                    allowed.iter().map(|&rows| self.read_or_compute(rows)).collect();
                search(network, &self.read(*guard), &allowed)
            }
        }
    }

    fn infix(&self, left: WordId, operator: &TokenStream, right: WordId) -> TokenStream {
        let left = self.read(left);
        let right = self.read(right);
        quote!(#left #operator #right)
    }
}
