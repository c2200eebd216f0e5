//! Computes a sum of products by taking out, again and again, the word that is a factor of most of them.

use epilog_term::with_stack;

use super::common_factors::{CommonFactor, FactorCensus};
use super::move_words::{SlotEntries, blank_entries};
use super::placement::{ShiftedStrip, Strip};
use super::products::{LaneSignal, Product, products_in_lane};
use super::vectoriser::{SumUse, Vectoriser};
use crate::game::bits::{BitPlace, Lane, mask_of};
use crate::game::circuit::Signal;
use crate::game::code::WordId;
use crate::game::collections::OrderedMap;

/// Lanes with this many factors each, if they differ, are cheaper to compute as the ways for each to fail.
const MANY_FACTORS: usize = 4;
/// Up to this many products, the common factors are counted afresh after each is taken out.
const MANY_PRODUCTS: usize = 96;
/// Up to this many factors of a lone product are each shifted into its lane. More are tested together.
const MAX_SHIFTED_FACTORS: usize = 2;

/// A word of a strip, read with one sign.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct ProbedWord {
    strip: Strip,
    index: usize,
    is_negated: bool,
}

/// A factor of a product, and the lane that it has in a [`ProbedWord`].
struct ProbedFactor {
    /// The place of the product in its sum.
    product: usize,
    factor: Signal,
    lane: Lane,
}

impl Vectoriser<'_> {
    /// A word whose bits are set in the lanes of the products that hold.
    pub fn sum(&mut self, mut products: Vec<Product>, usage: SumUse) -> WordId {
        let mut total = WordId::ZERO;
        while !products.is_empty() && !self.fuel.is_empty() {
            self.fuel.burn(products.len() + factor_count(&products));
            let part = with_stack(|| self.take_some(&mut products, usage));
            total = self.words.or(total, part);
        }
        total
    }

    /// Removes at least one of the products, and gives the sum of those that it removed.
    fn take_some(&mut self, products: &mut Vec<Product>, usage: SumUse) -> WordId {
        let census = FactorCensus::new(self.placement, products);
        let Some(best) = census.best().filter(|&best| census.coverage(best).products > 1) else {
            if let Some(word) = self.take_by_probe(products, 1, usage) {
                return word;
            }
            return self.sum_one_by_one(std::mem::take(products), usage);
        };
        let coverage = census.coverage(best);
        let serves_all = coverage.products == products.len();
        if !serves_all {
            if let Some(word) = self.take_by_probe(products, coverage.products, usage) {
                return word;
            }
            if let Some(word) = self.take_by_lane(products, usage) {
                return word;
            }
            if products.len() > MANY_PRODUCTS {
                return self.take_several(products, &census, coverage.products, usage);
            }
        }
        let chosen = match best {
            CommonFactor::Shifted(_) if serves_all => census.shifts_serving(products.len()),
            _ => vec![best],
        };
        let quotients = products.extract_if(.., |product| census.divide(product, &chosen)).collect();
        self.multiply_out(&chosen, coverage.lanes, quotients, &census, usage)
    }

    /// Saves counting again for each common factor: gives each product to its best one, and takes out at once those
    /// that are near the `most` that any serves and keep most of their own products.
    fn take_several(
        &mut self,
        products: &mut Vec<Product>,
        census: &FactorCensus,
        most: usize,
        usage: SumUse,
    ) -> WordId {
        let mut groups: OrderedMap<Option<CommonFactor>, Vec<Product>> = OrderedMap::default();
        for product in products.drain(..) {
            groups.entry(census.best_for(&product)).or_default().push(product);
        }
        let mut total = WordId::ZERO;
        for (common, mut group) in groups {
            let is_large = 2 * group.len() > most;
            let is_mostly_kept =
                |&common: &CommonFactor| 4 * group.len() >= 3 * census.coverage(common).products;
            let Some(common) = common.filter(|common| is_large && is_mostly_kept(common)) else {
                products.append(&mut group);
                continue;
            };
            for product in &mut group {
                let was_divided = census.divide(product, &[common]);
                assert!(was_divided, "a product's best common factor is one of its factors");
            }
            let part = self.multiply_out(&[common], census.coverage(common).lanes, group, census, usage);
            total = self.words.or(total, part);
        }
        total
    }

    /// The common factors, in these lanes, times the sum of what is left of the products that they serve.
    fn multiply_out(
        &mut self,
        chosen: &[CommonFactor],
        lanes: u64,
        quotients: Vec<Product>,
        census: &FactorCensus,
        usage: SumUse,
    ) -> WordId {
        let mut common_word = WordId::ONES;
        for &common in chosen {
            let word = match common {
                CommonFactor::Shifted(view) => self.window(view, lanes),
                CommonFactor::Guard(signal) => self.truth(signal),
                CommonFactor::Alike(signature) => self.gather_loosely(census.conjunctions_with(signature)),
            };
            common_word = self.words.and(common_word, word);
        }
        // Only a guard is the same in all lanes. After any other factor, the rest must keep to its own.
        let is_guard = matches!(chosen, [CommonFactor::Guard(_)]);
        let rest = self.sum(quotients, if is_guard { usage } else { SumUse::Lanes });
        self.words.and(common_word, rest)
    }

    /// Where each lane has one product and the products differ, takes out the test of the move, or else turns many
    /// factors into as many ways to fail, which need not agree from lane to lane.
    fn take_by_lane(&mut self, products: &mut Vec<Product>, usage: SumUse) -> Option<WordId> {
        let lanes = mask_of(products.iter().map(|product| product.lane));
        let has_one_in_each_lane = lanes.count_ones() as usize == products.len();
        if usage == SumUse::Test || !has_one_in_each_lane {
            return None;
        }
        if products.iter().any(|product| product.moves.is_some()) {
            let for_this_move = self.move_words().lanes_of(products);
            let for_any_move = products.drain(..).map(|product| Product { moves: None, ..product });
            let rest = self.sum(for_any_move.collect(), SumUse::Lanes);
            return Some(self.words.and(for_this_move, rest));
        }
        if factor_count(products) < MANY_FACTORS * products.len() {
            return None;
        }
        let mut failures = Vec::new();
        for Product { lane, factors, .. } in products.drain(..) {
            for factor in factors {
                failures
                    .extend(products_in_lane(self.placement.circuit, LaneSignal { lane, signal: !factor }));
            }
        }
        let failed = self.sum(failures, SumUse::Lanes);
        let holds = self.words.not(failed);
        Some(self.words.masked(holds, lanes))
    }

    /// A *probe* tests a word against a mask that the move looks up. It serves the products whose move decides which
    /// bit of that word they read, such as the piece on the square that the move leaves. It is used only if it serves
    /// far more of them than its `rival`, the best common factor.
    fn take_by_probe(&mut self, products: &mut Vec<Product>, rival: usize, usage: SumUse) -> Option<WordId> {
        let (probed, candidates) = self.most_read_word(products)?;
        let candidate_count = candidates.len();
        let mut masks = blank_entries(self.slots);
        let mut served = Vec::new();
        for candidate in candidates {
            if self.claim_masks(&mut masks, &products[candidate.product], candidate.lane) {
                served.push(candidate);
            }
        }
        let beats_rival = served.len() > 2 * rival;
        let serves_most = 4 * served.len() >= 3 * candidate_count;
        if !beats_rival || !serves_most {
            return None;
        }

        let mut quotients = Vec::new();
        // From the last, so that no removal moves a product that is still to come.
        for reader in served.into_iter().rev() {
            let mut product = products.swap_remove(reader.product);
            product.factors.retain(|&factor| factor != reader.factor);
            quotients.push(product);
        }
        let word = self.strip_word(probed.strip, probed.index);
        let mask = self.move_words().look_up(masks);
        let bit = self.words.and(word, mask);
        let is_set = self.words.any(bit);
        let test = if probed.is_negated { self.words.not(is_set) } else { is_set };
        let rest = self.sum(quotients, usage);
        Some(self.words.and(test, rest))
    }

    /// The word that most of the products with a test of the move read, and a factor there of each that does.
    fn most_read_word(&self, products: &[Product]) -> Option<(ProbedWord, Vec<ProbedFactor>)> {
        let mut readers: OrderedMap<ProbedWord, Vec<ProbedFactor>> = OrderedMap::default();
        for (index, product) in products.iter().enumerate() {
            if product.moves.is_none() {
                continue;
            }
            for &factor in &product.factors {
                let Some(place) = self.placement.place(factor) else { continue };
                let word = ProbedWord {
                    strip: place.strip,
                    index: place.bit.word(),
                    is_negated: factor.is_negated(),
                };
                let of_word = readers.entry(word).or_default();
                let is_first_of_product = of_word.last().is_none_or(|last| last.product != index);
                if is_first_of_product {
                    of_word.push(ProbedFactor { product: index, factor, lane: place.bit.lane() });
                }
            }
        }
        readers.into_iter().max_by_key(|(_, of_word)| of_word.len())
    }

    /// Makes a lane the mask of each move of a product, and says so, unless one of them has another already.
    fn claim_masks(&self, masks: &mut SlotEntries, product: &Product, lane: Lane) -> bool {
        let moves = product.moves.as_deref().expect("only products that test the move are probed");
        let slots = moves.iter().map(|&id| self.slots.slot(id));
        if slots.clone().any(|slot| masks[slot] & !lane.mask() != 0) {
            return false;
        }
        for slot in slots {
            masks[slot] = lane.mask();
        }
        true
    }

    /// Sums products that share nothing.
    fn sum_one_by_one(&mut self, mut products: Vec<Product>, usage: SumUse) -> WordId {
        let bare: Vec<Product> = products.extract_if(.., |product| product.factors.is_empty()).collect();
        let mut total = self.move_words().lanes_of(&bare);
        for product in products {
            let word = self.lone_product(&product, usage);
            total = self.words.or(total, word);
        }
        total
    }

    fn lone_product(&mut self, product: &Product, usage: SumUse) -> WordId {
        let views = self.few_views_at_hand(product);
        let needs_its_lane = views.is_some() || usage == SumUse::Lanes || product.moves.is_some();
        let mut word = if needs_its_lane {
            self.move_words().lanes_of(std::slice::from_ref(product))
        } else {
            WordId::ONES
        };
        let factors = match views {
            Some(views) => views.into_iter().map(|view| self.window(view, product.lane.mask())).collect(),
            None => vec![self.truth_of_all(&product.factors)],
        };
        for factor in factors {
            word = self.words.and(word, factor);
        }
        word
    }

    /// The factors of a product as seen from its lane, if they are few and all at hand.
    fn few_views_at_hand(&self, product: &Product) -> Option<Vec<ShiftedStrip>> {
        if product.factors.len() > MAX_SHIFTED_FACTORS {
            return None;
        }
        let view = |&factor: &Signal| {
            let place = self.placement.place(factor)?;
            self.is_at_hand(place).then(|| place.seen_from_lane(product.lane, factor))
        };
        product.factors.iter().map(view).collect()
    }
}

fn factor_count(products: &[Product]) -> usize {
    products.iter().map(|product| product.factors.len()).sum()
}
