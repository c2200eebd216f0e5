//! Computes a sum of terms by taking out, again and again, the word that serves as a factor for most of them.

use epilog_term::with_stack;

use super::places::Row;
use super::vectors::{Lanes, Term, Vectoriser};
use crate::game::Map;
use crate::game::circuit::Signal;
use crate::game::words::{ONES, Word, ZERO};

/// A way for one word to give a factor of many terms.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Share {
    /// The factors lie in one row, at one distance from their lanes, with one sign.
    Shifted(Row, i32, bool),
    /// The factors are one signal.
    Guard(Signal),
    /// The factors are gates over the same planes, one for each lane, to be gathered in turn.
    Alike([u128; 2]),
}

/// The terms that a [`Share`] serves.
#[derive(Default)]
struct Support {
    terms: usize,
    lanes: u64,
}

/// Lanes with this many factors each, if they differ, are cheaper to compute as the ways for each to fail.
const MANY_FACTORS: usize = 4;
/// Up to this many terms, the shares are counted afresh after each is taken out.
const MANY_TERMS: usize = 96;

impl Vectoriser<'_> {
    /// A word whose bits are set in the lanes of the terms that hold. If `free`, all that matters is whether it
    /// is zero.
    pub fn sum(&mut self, mut terms: Vec<Term>, free: bool) -> Word {
        let mut total = ZERO;
        while !terms.is_empty() && self.fuel > 0 {
            self.fuel = self.fuel.saturating_sub(terms.iter().map(|term| 1 + term.factors.len()).sum());
            let part = with_stack(|| self.take_some(&mut terms, free));
            total = self.words.or(total, part);
        }
        total
    }

    /// Removes some of the terms and gives their sum.
    fn take_some(&mut self, terms: &mut Vec<Term>, free: bool) -> Word {
        let (shares, alike) = self.shares(terms);
        let best =
            shares.iter().rev().max_by_key(|(share, support)| (support.terms, preference(**share, support)));
        let Some((&best, support)) = best.filter(|best| best.1.terms > 1) else {
            return self
                .probe(terms, 1, free)
                .unwrap_or_else(|| self.one_by_one(std::mem::take(terms), free));
        };
        let everywhere = support.terms == terms.len();
        if !everywhere
            && let Some(word) = self.probe(terms, support.terms, free).or_else(|| self.by_lane(terms, free))
        {
            return word;
        }
        if !everywhere && terms.len() > MANY_TERMS {
            return self.take_several(terms, &shares, &alike, free);
        }
        let mut chosen = vec![best];
        if everywhere && matches!(best, Share::Shifted(..)) {
            let universal = shares
                .iter()
                .filter(|found| matches!(found.0, Share::Shifted(..)) && found.1.terms == terms.len());
            chosen = universal.map(|found| *found.0).collect();
        }
        let served = terms.extract_if(.., |term| self.strip(term, &chosen, &alike)).collect();
        self.product(&chosen, support.lanes, served, &alike, free)
    }

    /// Saves counting again for each share: gives each term to its best one, and takes out at once the strong
    /// shares that keep most of their terms.
    fn take_several(
        &mut self,
        terms: &mut Vec<Term>,
        shares: &Map<Share, Support>,
        alike: &Alike,
        free: bool,
    ) -> Word {
        let most = shares.values().map(|support| support.terms).max().unwrap_or(0);
        let mut groups: Map<Option<Share>, Vec<Term>> = Map::default();
        for term in terms.drain(..) {
            let own = term.factors.iter().flat_map(|&factor| self.shares_of(factor, term.lane, alike));
            let own = own.flatten().filter_map(|share| shares.get_full(&share));
            let best = own
                .max_by_key(|&(index, &share, support)| (support.terms, preference(share, support), !index));
            groups.entry(best.map(|best| *best.1)).or_default().push(term);
        }
        let mut total = ZERO;
        for (share, mut group) in groups {
            let strong = |share: &Share| 2 * group.len() > most && 4 * group.len() >= 3 * shares[share].terms;
            let Some(share) = share.filter(strong) else {
                terms.append(&mut group);
                continue;
            };
            group.iter_mut().for_each(|term| _ = self.strip(term, &[share], alike));
            let part = self.product(&[share], shares[&share].lanes, group, alike, free);
            total = self.words.or(total, part);
        }
        total
    }

    /// Removes the factors that these shares give, and says whether there were any.
    fn strip(&self, term: &mut Term, chosen: &[Share], alike: &Alike) -> bool {
        let (before, lane) = (term.factors.len(), term.lane);
        term.factors.retain(|&factor| {
            !self.shares_of(factor, lane, alike).iter().flatten().any(|share| chosen.contains(share))
        });
        term.factors.len() < before
    }

    /// The shares times the sum of what is left of the terms that they serve.
    fn product(
        &mut self,
        chosen: &[Share],
        lanes: u64,
        served: Vec<Term>,
        alike: &Alike,
        free: bool,
    ) -> Word {
        let mut product = ONES;
        for &share in chosen {
            let factor = self.shared_word(share, lanes, alike);
            product = self.words.and(product, factor);
        }
        let rest = self.sum(served, free && matches!(chosen, [Share::Guard(_)]));
        self.words.and(product, rest)
    }

    /// Counts the terms that each share would serve. Also gives, for each lane and set of planes, the gate over
    /// them if there is only one.
    fn shares(&self, terms: &[Term]) -> (Map<Share, Support>, Alike) {
        let mut alike = Alike::default();
        for term in terms {
            for &factor in &term.factors {
                if self.places.get(factor).is_some_and(|place| matches!(place.row, Row::Shape(_))) {
                    let only = alike.entry((term.lane, self.places.planes(factor))).or_insert(Some(factor));
                    *only = only.filter(|&only| only == factor);
                }
            }
        }
        let mut shares: Map<Share, Support> = Map::default();
        for term in terms {
            for share in
                term.factors.iter().flat_map(|&factor| self.shares_of(factor, term.lane, &alike)).flatten()
            {
                let support = shares.entry(share).or_default();
                support.terms += 1;
                support.lanes |= 1 << term.lane;
            }
        }
        (shares, alike)
    }

    fn shares_of(&self, factor: Signal, lane: i32, alike: &Alike) -> [Option<Share>; 3] {
        let place = self.places.get(factor);
        let gate =
            place.filter(|place| matches!(place.row, Row::Shape(_))).map(|_| self.places.planes(factor));
        [
            Some(Share::Guard(factor)),
            place.map(|place| Share::Shifted(place.row, place.bit - lane, factor.is_negated())),
            gate.filter(|&planes| alike[&(lane, planes)].is_some()).map(Share::Alike),
        ]
    }

    fn shared_word(&mut self, share: Share, lanes: u64, alike: &Alike) -> Word {
        match share {
            Share::Shifted(row, offset, negated) => {
                let window = self.window(row, offset, lanes);
                self.words.not_if(negated, window)
            }
            Share::Guard(signal) => self.truth(signal),
            Share::Alike(planes) => {
                let gates = alike
                    .iter()
                    .filter(|found| found.0.1 == planes)
                    .filter_map(|(key, gate)| Some((key.0, (*gate)?)));
                self.gather_loosely(gates.collect::<Lanes>())
            }
        }
    }

    /// Where each lane has one term and the terms differ, takes out the test of the move, or else turns many
    /// factors into as many ways to fail, which need not agree from lane to lane.
    fn by_lane(&mut self, terms: &mut Vec<Term>, free: bool) -> Option<Word> {
        let lanes = terms.iter().fold(0_u64, |lanes, term| lanes | 1 << term.lane);
        if free || lanes.count_ones() as usize != terms.len() {
            return None;
        }
        if terms.iter().any(|term| term.moves.is_some()) {
            let mask = self.mask(terms);
            let rest = self.sum(terms.drain(..).map(|term| Term { moves: None, ..term }).collect(), false);
            return Some(self.words.and(mask, rest));
        }
        if terms.iter().map(|term| term.factors.len()).sum::<usize>() < MANY_FACTORS * terms.len() {
            return None;
        }
        let factors =
            terms.drain(..).flat_map(|term| term.factors.into_iter().map(move |factor| (term.lane, factor)));
        let failures = factors.flat_map(|(lane, factor)| self.terms(!factor, Some(lane))).collect();
        let failed = self.sum(failures, false);
        let holds = self.words.not(failed);
        Some(self.words.masked(holds, lanes))
    }

    /// Serves terms whose move decides which bit of a word they read, such as the piece on the square that the
    /// move leaves, by one test of that word against a mask for the move. It must far outdo its `rival`.
    fn probe(&mut self, terms: &mut Vec<Term>, rival: usize, free: bool) -> Option<Word> {
        let mut readers: Map<_, Vec<(usize, Signal, i32)>> = Map::default();
        for (index, term) in terms.iter().enumerate().filter(|found| found.1.moves.is_some()) {
            for (factor, place) in
                term.factors.iter().filter_map(|&factor| Some((factor, self.places.get(factor)?)))
            {
                let readers = readers.entry((place.row, place.bit / 64, factor.is_negated())).or_default();
                if readers.last().is_none_or(|last| last.0 != index) {
                    readers.push((index, factor, place.bit % 64));
                }
            }
        }
        let ((row, place, negated), mut readers) = readers.into_iter().max_by_key(|found| found.1.len())?;
        let (candidates, mut table) = (readers.len(), vec![0_u64; 64 * self.slots.used.len()]);
        readers.retain(|&(index, _, bit)| {
            let moves = terms[index].moves.iter().flat_map(|moves| moves.iter());
            let slots = moves.filter_map(|number| self.slots.of_move.get(number));
            let agrees = slots.clone().all(|&slot| table[slot] & !(1 << bit) == 0);
            slots.filter(|_| agrees).for_each(|&slot| table[slot] = 1 << bit);
            agrees
        });
        if readers.len() <= 2 * rival || 4 * readers.len() < 3 * candidates {
            return None;
        }
        let mut served = Vec::new();
        for (index, factor, _) in readers.into_iter().rev() {
            let mut term = terms.swap_remove(index);
            term.factors.retain(|&other| other != factor);
            served.push(term);
        }
        let (word, mask) = (self.row_word(row, place), self.lookup(table));
        let bit = self.words.and(word, mask);
        let set = self.words.any(bit);
        let (test, rest) = (self.words.not_if(negated, set), self.sum(served, free));
        Some(self.words.and(test, rest))
    }

    /// Sums terms that share nothing.
    fn one_by_one(&mut self, mut terms: Vec<Term>, free: bool) -> Word {
        let bare: Vec<Term> = terms.extract_if(.., |term| term.factors.is_empty()).collect();
        let mut total = self.mask(&bare);
        for term in terms {
            let atom = |&factor: &Signal| {
                let place = self.places.get(factor).filter(|&place| self.is_at_hand(place))?;
                Some(Share::Shifted(place.row, place.bit - term.lane, factor.is_negated()))
            };
            let atoms = term
                .factors
                .iter()
                .map(atom)
                .collect::<Option<Vec<Share>>>()
                .filter(|atoms| atoms.len() <= 2);
            let needs_lane = atoms.is_some() || !free || term.moves.is_some();
            let mut product = if needs_lane { self.mask(std::slice::from_ref(&term)) } else { ONES };
            let factors = match atoms {
                Some(atoms) => atoms
                    .into_iter()
                    .map(|atom| self.shared_word(atom, 1 << term.lane, &Alike::default()))
                    .collect(),
                None => vec![self.truth_of_all(&term.factors)],
            };
            for factor in factors {
                product = self.words.and(product, factor);
            }
            total = self.words.or(total, product);
        }
        total
    }
}

type Alike = Map<(i32, [u128; 2]), Option<Signal>>;

/// Breaks ties: a shift is cheapest, unless it would compute a whole row of gates for the sake of one.
fn preference(share: Share, support: &Support) -> u8 {
    match share {
        Share::Shifted(Row::Shape(_), ..) if support.lanes.is_power_of_two() => 1,
        Share::Shifted(..) => 3,
        Share::Guard(_) => 2,
        Share::Alike(_) => 0,
    }
}
