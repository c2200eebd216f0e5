//! One layout of a whole game.

use epilog_term::{IdSlice, IdVec};

use super::family::{CandidateId, Family, FamilyId, PlaneAtom};
use crate::game::bits::{BitPlace, PositionBit, StripBit};
use crate::game::collections::OrderedMap;
use crate::game::ids::{AtomId, PlaneId};

/// The candidate that is chosen for each family.
pub type CandidateChoices = IdVec<FamilyId, CandidateId>;

/// Words that shift as one long word.
#[derive(Clone, Debug)]
pub struct Plane {
    pub atoms: Vec<PlaneAtom>,
    /// Its first word in a position. A plane of derived atoms is computed, and has none.
    pub first_word: Option<usize>,
}

/// Where an atom lies.
#[derive(Clone, Copy, Debug)]
pub struct PlaneBit {
    pub plane: PlaneId,
    pub bit: StripBit,
}

/// Where every atom lies.
#[derive(Default)]
pub struct BitLayout {
    pub planes: IdVec<PlaneId, Plane>,
    /// It has every fact, and every derived atom that still has a definition.
    pub places: OrderedMap<AtomId, PlaneBit>,
    /// The words in a position.
    pub words: usize,
}

impl BitLayout {
    /// Lays out each family by its chosen candidate. The control atoms, if there are any, have the first word to
    /// themselves, so that its value names the phase.
    pub fn new(control: &[AtomId], families: &IdSlice<FamilyId, Family>, choices: &CandidateChoices) -> Self {
        assert_eq!(families.len(), choices.len(), "each family has a choice");
        let mut layout = Self::default();
        layout.add_side_by_side(control);
        // Facts such as `done`, which are alone in their families, share the last plane.
        let mut loners = Vec::new();
        for (family, &choice) in families.iter().zip(choices) {
            if !family.is_stored() {
                for atoms in family.planes(choice) {
                    layout.add(Plane { atoms, first_word: None });
                }
            } else if let Some(atom) = family.only_atom() {
                loners.push(atom);
            } else {
                for atoms in family.planes(choice) {
                    layout.add_stored(atoms);
                }
            }
        }
        layout.add_side_by_side(&loners);
        layout
    }

    /// The bit of an atom in a position, if it is a fact.
    pub fn position_bit(&self, atom: AtomId) -> Option<PositionBit> {
        let place = self.places.get(&atom)?;
        let first_word = self.planes[place.plane].first_word?;
        Some(PositionBit::at(first_word + place.bit.word(), place.bit.lane()))
    }

    /// For each word of a position, the bits that stand for facts.
    pub fn used_bits(&self) -> Vec<u64> {
        let mut used = vec![0; self.words];
        for bit in self.places.keys().filter_map(|&atom| self.position_bit(atom)) {
            used[bit.word()] |= bit.lane().mask();
        }
        used
    }

    fn add_side_by_side(&mut self, facts: &[AtomId]) {
        if !facts.is_empty() {
            let atoms = facts.iter().enumerate();
            self.add_stored(
                atoms.map(|(place, &atom)| PlaneAtom { bit: StripBit::new(place), atom }).collect(),
            );
        }
    }

    fn add_stored(&mut self, atoms: Vec<PlaneAtom>) {
        let last_bit = atoms.iter().map(|placed| placed.bit).max().expect("a plane has an atom");
        self.add(Plane { atoms, first_word: Some(self.words) });
        self.words += last_bit.word() + 1;
    }

    fn add(&mut self, plane: Plane) {
        let id = self.planes.next_key();
        for placed in &plane.atoms {
            let earlier = self.places.insert(placed.atom, PlaneBit { plane: id, bit: placed.bit });
            assert!(earlier.is_none(), "an atom has one place");
        }
        self.planes.push(plane);
    }
}
