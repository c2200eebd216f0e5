//! Sorts atoms into families, and proposes ways to lay each out.

use std::cmp::Reverse;

use epilog_term::{IdVec, Node, Schema, Terms, Value, with_stack};

use super::column::FamilyColumn;
use crate::game::bits::{StripBit, WORD_BITS};
use crate::game::collections::OrderedMap;
use crate::game::ground_game::{AtomKind, GroundGame};
use crate::game::ids::AtomId;
use crate::ir::Program;

/// The most candidates of a family that are taken by their rank, and the most of those that are also tried with
/// their columns reversed.
const MAX_RANKED: usize = 7;
const MAX_REVERSED: usize = 2;
/// The most columns that may pick the bit, since every subset of them is ranked.
const MAX_COLUMNS: usize = 6;
/// The most bits in a plane that columns lay out.
const MAX_PLANE_BITS: usize = 4096;

epilog_term::ids! {
    /// A family of a game.
    pub struct FamilyId;
    /// A column of a family.
    pub struct FamilyColumnId;
    /// A candidate of a family.
    pub struct CandidateId;
}

impl CandidateId {
    pub const LIKELIEST: Self = Self::new(0);
}

/// A *candidate* is one way to lay out a family: the columns that pick the bit, the most significant first. With
/// none, the atoms lie side by side in one plane.
type BitColumns = Vec<FamilyColumnId>;

/// An atom and its bit in a plane.
#[derive(Clone, Copy, Debug)]
pub struct PlaneAtom {
    pub bit: StripBit,
    pub atom: AtomId,
}

struct FamilyMember {
    atom: AtomId,
    values: IdVec<FamilyColumnId, Value>,
}

/// The atoms of one relation whose arguments have the same constructors.
pub struct Family {
    kind: AtomKind,
    members: Vec<FamilyMember>,
    columns: IdVec<FamilyColumnId, FamilyColumn>,
    candidates: IdVec<CandidateId, BitColumns>,
}

/// How promising a candidate is. The least is the best, and the earlier fields count for more.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct CandidateRank {
    /// How many of the columns that pick the bit are not coordinates.
    non_coordinates: usize,
    /// Whether it has more than two dimensions and does not fit a word.
    is_sprawling: bool,
    /// Roughly how many operations it takes to shift all its planes.
    work: usize,
    dimensions: Reverse<usize>,
}

/// Sorts into families the atoms that need a bit, other than those of `control`.
pub fn families(program: &Program, game: &GroundGame, control: &[AtomId]) -> IdVec<FamilyId, Family> {
    let mut groups: OrderedMap<(AtomKind, Vec<SkeletonNode>), Vec<FamilyMember>> = OrderedMap::default();
    for (id, atom) in game.atoms.iter() {
        let is_stored = atom.is_fact() && !control.contains(&id);
        if is_stored || game.definitions.contains_key(&id) {
            let mut skeleton = Vec::new();
            let mut member = FamilyMember { atom: id, values: IdVec::new() };
            flatten(&game.terms, &atom.arguments, &mut skeleton, &mut member.values);
            groups.entry((atom.kind, skeleton)).or_default().push(member);
        }
    }
    let mut families = IdVec::new();
    for ((kind, _), members) in groups {
        families.push(Family::new(program, &game.terms, kind, members));
    }
    align(&mut families);
    for family in &mut families {
        family.sort_members();
        family.candidates = family.propose().into();
    }
    families
}

/// A constructor among the arguments of an atom. The *skeleton* of an atom is all of these, from left to right.
#[derive(PartialEq, Eq, Hash)]
struct SkeletonNode {
    constructor: Value,
    arity: usize,
    constants_before: usize,
}

/// Splits terms into their skeleton and their constants. A list counts as one constant.
fn flatten(
    terms: &Terms,
    arguments: &[Value],
    skeleton: &mut Vec<SkeletonNode>,
    constants: &mut IdVec<FamilyColumnId, Value>,
) {
    for &argument in arguments {
        match terms.node(argument) {
            Node::Compound(constructor, inner) if constructor != Value::CONS => {
                skeleton.push(SkeletonNode {
                    constructor,
                    arity: inner.len(),
                    constants_before: constants.len(),
                });
                with_stack(|| flatten(terms, inner, skeleton, constants));
            }
            _ => constants.push(argument),
        }
    }
}

/// Widens a column that lacks a value or two of the same column in another family, so that their boards line up.
fn align(families: &mut IdVec<FamilyId, Family>) {
    for family in families.keys() {
        for column in families[family].columns.keys() {
            let own = &families[family].columns[column];
            let counterparts = families.iter().filter_map(|other| other.columns.get(column));
            let wider = counterparts.filter(|other| own.nearly_fills(other));
            if let Some(widest) = wider.max_by_key(|other| other.size()) {
                families[family].columns[column] = widest.clone();
            }
        }
    }
}

impl Family {
    fn new(program: &Program, terms: &Terms, kind: AtomKind, members: Vec<FamilyMember>) -> Self {
        let mut columns = IdVec::new();
        for column in members[0].values.keys() {
            let domain = members.iter().map(|member| member.values[column]).collect();
            columns.push(FamilyColumn::new(program, terms, domain));
        }
        Self { kind, members, columns, candidates: IdVec::new() }
    }

    /// Whether its atoms are facts, and so part of a position.
    pub fn is_stored(&self) -> bool {
        matches!(self.kind, AtomKind::Base(_))
    }

    /// Its atom, if it has just one.
    pub fn only_atom(&self) -> Option<AtomId> {
        match &self.members[..] {
            [only] => Some(only.atom),
            _ => None,
        }
    }

    pub fn candidates(&self) -> impl Iterator<Item = CandidateId> {
        self.candidates.keys()
    }

    /// The atoms of each plane under a candidate.
    pub fn planes(&self, candidate: CandidateId) -> Vec<Vec<PlaneAtom>> {
        self.planes_by(&self.candidates[candidate])
    }

    fn planes_by(&self, bit_columns: &BitColumns) -> Vec<Vec<PlaneAtom>> {
        if bit_columns.is_empty() {
            let atoms = self.members.iter().enumerate();
            let side_by_side =
                atoms.map(|(place, member)| PlaneAtom { bit: StripBit::new(place), atom: member.atom });
            return vec![side_by_side.collect()];
        }
        let plane_columns: BitColumns =
            self.columns.keys().filter(|column| !bit_columns.contains(column)).collect();
        let mut planes: OrderedMap<Vec<usize>, Vec<PlaneAtom>> = OrderedMap::default();
        for member in &self.members {
            let mut bit = 0;
            for &column in bit_columns {
                bit = bit * self.columns[column].size() + self.rank(member, column);
            }
            let plane = plane_columns.iter().map(|&column| self.rank(member, column)).collect();
            planes.entry(plane).or_default().push(PlaneAtom { bit: StripBit::new(bit), atom: member.atom });
        }
        planes.sort_keys();
        planes.into_values().collect()
    }

    fn rank(&self, member: &FamilyMember, column: FamilyColumnId) -> usize {
        self.columns[column].rank(member.values[column])
    }

    fn sort_members(&mut self) {
        let mut members = std::mem::take(&mut self.members);
        members.sort_by_cached_key(|member| -> Vec<usize> {
            self.columns.keys().map(|column| self.rank(member, column)).collect()
        });
        self.members = members;
    }

    /// The candidates to try, the likeliest first.
    fn propose(&self) -> Vec<BitColumns> {
        let varying = self.columns.keys().filter(|&column| self.columns[column].size() > 1);
        let varying: BitColumns = varying.take(MAX_COLUMNS).collect();
        let mut ranked = Vec::new();
        for bit_columns in nonempty_subsets(&varying) {
            if let Some(rank) = self.judge(&bit_columns) {
                ranked.push((rank, bit_columns));
            }
        }
        ranked.sort();
        let mut candidates: Vec<BitColumns> =
            ranked.into_iter().take(MAX_RANKED).map(|(_, bit_columns)| bit_columns).collect();

        let boards = candidates.iter().filter(|bit_columns| bit_columns.len() > 1).take(MAX_REVERSED);
        let transposed: Vec<BitColumns> = boards.map(|board| board.iter().rev().copied().collect()).collect();
        candidates.extend(transposed);

        let has_side_by_side = varying.len() == 1 && !candidates.is_empty();
        if !has_side_by_side {
            candidates.push(BitColumns::new());
        }
        candidates
    }

    /// The rank of a candidate, unless its planes would be too long or too empty.
    fn judge(&self, bit_columns: &BitColumns) -> Option<CandidateRank> {
        let columns = || bit_columns.iter().map(|&column| &self.columns[column]);
        let bits = columns().map(FamilyColumn::size).fold(1, usize::saturating_mul);
        if bits > MAX_PLANE_BITS {
            return None;
        }
        let words = self.planes_by(bit_columns).len() * bits.div_ceil(WORD_BITS);
        let is_too_empty = words > 4 + self.members.len() / 4;
        if is_too_empty {
            return None;
        }
        let spans_words = bits > WORD_BITS;
        Some(CandidateRank {
            non_coordinates: columns().filter(|column| !column.is_coordinate).count(),
            is_sprawling: spans_words && bit_columns.len() > 2,
            // A shift across words takes twice the work.
            work: if spans_words { 2 * words } else { words },
            dimensions: Reverse(bit_columns.len()),
        })
    }

    /// Words such as "`cell`: 27 facts, as 3 of 3 x 3 bits".
    pub fn describe(&self, schema: &Schema, candidate: CandidateId) -> String {
        let (name, noun) = match self.kind {
            AtomKind::Base(base) => (&schema.predicates[base].name, "fact"),
            AtomKind::View(view) => (&schema.predicates[view].name, "derived fact"),
            AtomKind::Operation(operation) => (&schema.operations[operation].name, "derived action"),
        };
        let count = self.members.len();
        let bit_columns = &self.candidates[candidate];
        if count == 1 {
            return format!("`{name}`: 1 {noun}");
        }
        if bit_columns.is_empty() {
            return format!("`{name}`: {count} {noun}s, side by side");
        }
        let planes = self.planes(candidate).len();
        let sizes: Vec<String> =
            bit_columns.iter().map(|&column| self.columns[column].size().to_string()).collect();
        format!("`{name}`: {count} {noun}s, as {planes} of {} bits", sizes.join(" x "))
    }
}

fn nonempty_subsets(columns: &[FamilyColumnId]) -> Vec<BitColumns> {
    let mut subsets: Vec<BitColumns> = Vec::new();
    for &column in columns {
        let longer: Vec<BitColumns> = subsets.iter().map(|subset| [subset, &[column][..]].concat()).collect();
        subsets.push(vec![column]);
        subsets.extend(longer);
    }
    subsets
}
