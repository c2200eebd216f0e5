//! Finds the words that could serve as a factor of many products at once.

use std::cmp::Reverse;

use super::placement::{GatePlace, PlacedCircuit, PlaneSignature, ShiftedStrip, Strip};
use super::products::{LaneSignal, Product};
use crate::game::bits::Lane;
use crate::game::circuit::Signal;
use crate::game::collections::OrderedMap;

/// A way for one word to give a factor of many products, each in the product's lane.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum CommonFactor {
    /// The factors lie in one strip, at one distance from their lanes, with one sign.
    Shifted(ShiftedStrip),
    /// The factors are one signal, whose truth value fills the word.
    Guard(Signal),
    /// The factors are conjunctions with this signature, one for each lane. Their word is a smaller sum.
    Alike(PlaneSignature),
}

/// The products that a common factor would serve.
#[derive(Clone, Copy, Default)]
pub struct FactorCoverage {
    pub products: usize,
    pub lanes: u64,
}

/// Which of the common factors that serve equally many products is cheapest. The last is preferred.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Cheapness {
    Alike,
    /// It computes a whole strip of conjunctions for the sake of one.
    WastefulShift,
    Guard,
    Shift,
}

/// Every common factor of some products, with what it would serve.
pub struct FactorCensus<'r> {
    placement: &'r PlacedCircuit<'r>,
    /// For a lane and a signature, the factor there that is a conjunction with it, unless there are several.
    sole_conjunctions: OrderedMap<(Lane, PlaneSignature), Option<Signal>>,
    coverage: OrderedMap<CommonFactor, FactorCoverage>,
}

impl<'r> FactorCensus<'r> {
    pub fn new(placement: &'r PlacedCircuit<'r>, products: &[Product]) -> Self {
        let mut census =
            Self { placement, sole_conjunctions: OrderedMap::default(), coverage: OrderedMap::default() };
        for product in products {
            for &factor in &product.factors {
                census.note_conjunction(factor, product.lane);
            }
        }
        for product in products {
            for &factor in &product.factors {
                for common in census.ways_to_give(factor, product.lane) {
                    let coverage = census.coverage.entry(common).or_default();
                    coverage.products += 1;
                    coverage.lanes |= product.lane.mask();
                }
            }
        }
        census
    }

    fn note_conjunction(&mut self, factor: Signal, lane: Lane) {
        if self.placement.place(factor).is_some_and(GatePlace::is_conjunction) {
            let key = (lane, self.placement.signature(factor));
            let sole = self.sole_conjunctions.entry(key).or_insert(Some(factor));
            if *sole != Some(factor) {
                *sole = None;
            }
        }
    }

    /// The common factors that would give this factor in this lane.
    fn ways_to_give(&self, factor: Signal, lane: Lane) -> impl Iterator<Item = CommonFactor> + use<> {
        let mut shifted = None;
        let mut alike = None;
        if let Some(place) = self.placement.place(factor) {
            shifted = Some(CommonFactor::Shifted(place.seen_from_lane(lane, factor)));
            if place.is_conjunction() {
                let signature = self.placement.signature(factor);
                let is_sole = self.sole_conjunctions[&(lane, signature)].is_some();
                alike = is_sole.then_some(CommonFactor::Alike(signature));
            }
        }
        [Some(CommonFactor::Guard(factor)), shifted, alike].into_iter().flatten()
    }

    pub fn coverage(&self, common: CommonFactor) -> FactorCoverage {
        self.coverage[&common]
    }

    /// The common factor that serves the most products, if any has a factor.
    pub fn best(&self) -> Option<CommonFactor> {
        self.best_of(0..self.coverage.len())
    }

    /// The same among those that serve this product.
    pub fn best_for(&self, product: &Product) -> Option<CommonFactor> {
        let own = product.factors.iter().flat_map(|&factor| self.ways_to_give(factor, product.lane));
        self.best_of(
            own.map(|common| self.coverage.get_index_of(&common).expect("the census saw the product")),
        )
    }

    /// The best of the entries at these places. Of equals, it is the one that was found first.
    fn best_of(&self, places: impl Iterator<Item = usize>) -> Option<CommonFactor> {
        let entry = |place| self.coverage.get_index(place).expect("the place is that of an entry");
        let best = places.max_by_key(|&place| {
            let (&common, &coverage) = entry(place);
            (coverage.products, cheapness(common, coverage), Reverse(place))
        })?;
        let (&common, _) = entry(best);
        Some(common)
    }

    /// The shifted strips that serve exactly this many products.
    pub fn shifts_serving(&self, products: usize) -> Vec<CommonFactor> {
        let serving = self.coverage.iter().filter(|(_, coverage)| coverage.products == products);
        serving
            .map(|(&common, _)| common)
            .filter(|common| matches!(common, CommonFactor::Shifted(_)))
            .collect()
    }

    /// The factors that a [`CommonFactor::Alike`] stands for.
    pub fn conjunctions_with(&self, wanted: PlaneSignature) -> Vec<LaneSignal> {
        let mut lanes = Vec::new();
        for (&(lane, signature), &sole) in &self.sole_conjunctions {
            if let Some(signal) = sole
                && signature == wanted
            {
                lanes.push(LaneSignal { lane, signal });
            }
        }
        lanes
    }

    /// Removes from a product the factors that these common ones give, and says whether there were any.
    pub fn divide(&self, product: &mut Product, chosen: &[CommonFactor]) -> bool {
        let lane = product.lane;
        let before = product.factors.len();
        let is_given = |factor| self.ways_to_give(factor, lane).any(|common| chosen.contains(&common));
        product.factors.retain(|&factor| !is_given(factor));
        product.factors.len() < before
    }
}

fn cheapness(common: CommonFactor, coverage: FactorCoverage) -> Cheapness {
    let serves_one_lane = coverage.lanes.is_power_of_two();
    match common {
        CommonFactor::Shifted(ShiftedStrip { strip: Strip::Shape(_), .. }) if serves_one_lane => {
            Cheapness::WastefulShift
        }
        CommonFactor::Shifted(_) => Cheapness::Shift,
        CommonFactor::Guard(_) => Cheapness::Guard,
        CommonFactor::Alike(_) => Cheapness::Alike,
    }
}
