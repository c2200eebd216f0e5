//! Gives each atom a bit. Some arguments of a relation pick the bit, and the rest pick the plane: a run of words.

use epilog_term::{Node, Terms, Value, with_stack};

use super::ground::{Grounding, Source};
use super::{Map, Set};
use crate::ir::Program;

/// The most layouts tried for one family.
const CANDIDATES: usize = 10;
/// The most bits in a plane that arguments lay out.
const PLANE: usize = 4096;

/// A place where the atoms of a family differ: an argument, or a constant inside a compound argument.
struct Column {
    /// Its values, in the order of their bits.
    domain: Set<Value>,
    /// Whether the values are numbers or follow one another in a stated relation, as coordinates do.
    ordered: bool,
}

/// The atoms of one relation whose arguments have the same constructors.
pub struct Family {
    source: Source,
    /// Each atom, with its value in each column.
    members: Vec<(usize, Vec<Value>)>,
    columns: Vec<Column>,
    /// The layouts to try, the likeliest first.
    pub candidates: Vec<Candidate>,
}

/// The columns that pick the bit, the most significant first. With none, the atoms lie side by side.
pub type Candidate = Vec<usize>;

/// Words that shift as one long word.
#[derive(Clone, Debug, Default)]
pub struct Plane {
    /// Each atom, after its bit.
    pub atoms: Vec<(usize, usize)>,
    /// Its first word in a position. A plane of views or actions has none.
    pub first: Option<usize>,
}

/// Where every atom lies.
#[derive(Default)]
pub struct Layout {
    pub planes: Vec<Plane>,
    /// The plane and the bit of each atom.
    pub places: Map<usize, (usize, usize)>,
    /// The words in a position.
    pub words: usize,
}

impl Layout {
    /// Lays out each family by its chosen candidate. The control atoms, if there are any, have the first word.
    pub fn new(control: &[usize], families: &[Family], choices: &[usize]) -> Self {
        let mut layout = Self::default();
        layout.add(control.iter().copied().enumerate().collect(), true);
        let mut loners = Vec::new();
        for (family, &choice) in families.iter().zip(choices) {
            let stored = matches!(family.source, Source::Base(_));
            match &family.members[..] {
                [(atom, _)] if stored => loners.push((loners.len(), *atom)),
                _ => family
                    .planes(&family.candidates[choice])
                    .into_iter()
                    .for_each(|atoms| layout.add(atoms, stored)),
            }
        }
        layout.add(loners, true);
        layout
    }

    /// The bit of a base atom, counted through all the words of a position.
    pub fn bit(&self, atom: usize) -> Option<usize> {
        let &(plane, bit) = self.places.get(&atom)?;
        Some(64 * self.planes[plane].first? + bit)
    }

    fn add(&mut self, atoms: Vec<(usize, usize)>, stored: bool) {
        let Some(words) = atoms.iter().map(|found| found.0 / 64 + 1).max() else { return };
        self.places.extend(atoms.iter().map(|&(bit, atom)| (atom, (self.planes.len(), bit))));
        self.planes.push(Plane { atoms, first: stored.then_some(self.words) });
        self.words += if stored { words } else { 0 };
    }
}

impl Family {
    fn rank(&self, values: &[Value], column: usize) -> usize {
        self.columns[column].domain.get_index_of(&values[column]).unwrap_or(0)
    }

    fn planes(&self, candidate: &Candidate) -> Vec<Vec<(usize, usize)>> {
        let mut planes: Map<Vec<usize>, Vec<(usize, usize)>> = Map::default();
        for (place, (atom, values)) in self.members.iter().enumerate() {
            let others =
                (0..values.len()).filter(|column| !candidate.is_empty() && !candidate.contains(column));
            let digit =
                |bit, &column: &usize| bit * self.columns[column].domain.len() + self.rank(values, column);
            let bit = if candidate.is_empty() { place } else { candidate.iter().fold(0, digit) };
            planes
                .entry(others.map(|column| self.rank(values, column)).collect())
                .or_default()
                .push((bit, *atom));
        }
        planes.sort_keys();
        planes.into_values().collect()
    }

    fn bits(&self, candidate: &Candidate) -> usize {
        candidate.iter().fold(1, |bits, &column| self.columns[column].domain.len().saturating_mul(bits))
    }

    /// Lists the candidates. Boards of coordinates that fit a word come first, then whatever takes fewest words.
    fn propose(&mut self) {
        let varying: Vec<usize> =
            (0..self.columns.len()).filter(|&column| self.columns[column].domain.len() > 1).take(6).collect();
        let subsets = (1..1_usize << varying.len()).map(|set| {
            varying.iter().enumerate().filter(|found| set >> found.0 & 1 == 1).map(|found| *found.1).collect()
        });
        let mut ranked = Vec::new();
        for candidate in subsets.filter(|candidate| self.bits(candidate) <= PLANE) {
            let words = self.planes(&candidate).len() * self.bits(&candidate).div_ceil(64);
            let unordered = candidate.iter().filter(|&&column| !self.columns[column].ordered).count();
            let long = self.bits(&candidate) > 64 && candidate.len() > 2;
            if words <= 4 + self.members.len() / 4 {
                // A shift across words takes twice the work.
                let work = if self.bits(&candidate) > 64 { 2 * words } else { words };
                ranked.push(((unordered, long, work, !candidate.len()), candidate));
            }
        }
        ranked.sort();
        self.candidates = ranked.into_iter().map(|found| found.1).take(CANDIDATES - 3).collect();
        let turned = self.candidates.iter().filter(|candidate| candidate.len() > 1).take(2);
        let turned: Vec<Candidate> =
            turned.map(|candidate| candidate.iter().rev().copied().collect()).collect();
        self.candidates.extend(turned);
        if varying.len() != 1 || self.candidates.is_empty() {
            self.candidates.push(Vec::new());
        }
    }

    /// Words such as "`cell`: 128 facts, with the bit picked by 8 × 8 values".
    pub fn describe(&self, program: &Program, choice: usize) -> String {
        let (name, kind) = match self.source {
            Source::Base(base) => {
                (&program.schema.predicates[epilog_term::PredicateId::new(base)].name, "fact")
            }
            Source::View(view) => {
                (&program.schema.predicates[epilog_term::PredicateId::new(view)].name, "derived fact")
            }
            Source::Operation(operation) => {
                (&program.schema.operations[epilog_term::OperationId::new(operation)].name, "derived action")
            }
        };
        let candidate = &self.candidates[choice];
        let sizes: Vec<String> =
            candidate.iter().map(|&column| self.columns[column].domain.len().to_string()).collect();
        match self.members.len() {
            1 => format!("`{name}`: 1 {kind}"),
            count if sizes.is_empty() => format!("`{name}`: {count} {kind}s, side by side"),
            count => format!(
                "`{name}`: {count} {kind}s, as {} of {} bits",
                self.planes(candidate).len(),
                sizes.join(" x ")
            ),
        }
    }
}

/// Sorts into families the atoms that need a bit, other than those of `control`.
pub fn families(program: &Program, grounding: &Grounding, control: &[usize]) -> Vec<Family> {
    let mut groups: Map<_, Vec<(usize, Vec<Value>)>> = Map::default();
    for (number, atom) in grounding.atoms.iter().enumerate() {
        let stored = matches!(atom.source, Source::Base(_)) && !control.contains(&number);
        if stored || grounding.definitions.contains_key(&number) {
            let (mut skeleton, mut values) = (Vec::new(), Vec::new());
            flatten(&grounding.terms, &atom.arguments, &mut skeleton, &mut values);
            groups.entry((atom.source, skeleton)).or_default().push((number, values));
        }
    }
    let family = |((source, _), members): (_, Vec<(usize, Vec<Value>)>)| {
        let values = |place: usize| members.iter().map(|member| member.1[place]).collect();
        let columns =
            (0..members[0].1.len()).map(|place| column(program, &grounding.terms, values(place))).collect();
        Family { source, members, columns, candidates: Vec::new() }
    };
    let mut families: Vec<Family> = groups.into_iter().map(family).collect();
    align(&mut families);
    for family in &mut families {
        let mut members = std::mem::take(&mut family.members);
        members.sort_by_cached_key(|(_, values)| {
            (0..values.len()).map(|column| family.rank(values, column)).collect::<Vec<_>>()
        });
        family.members = members;
        family.propose();
    }
    families
}

/// Splits terms into their constants and a skeleton: each constructor with its arity and the constants before it.
fn flatten(
    terms: &Terms,
    arguments: &[Value],
    skeleton: &mut Vec<(Value, usize, usize)>,
    values: &mut Vec<Value>,
) {
    for &argument in arguments {
        match terms.node(argument) {
            Node::Compound(constructor, inner) if constructor != Value::CONS => {
                skeleton.push((constructor, inner.len(), values.len()));
                with_stack(|| flatten(terms, inner, skeleton, values));
            }
            _ => values.push(argument),
        }
    }
}

fn column(program: &Program, terms: &Terms, mut domain: Set<Value>) -> Column {
    domain.sort_by(|&left, &right| terms.compare(left, right));
    if domain.iter().all(|value| value.as_small().is_some()) {
        return Column { domain, ordered: true };
    }
    let mut chains = program.predicates.iter().filter_map(|predicate| {
        let pairs =
            predicate.facts.iter().filter_map(|fact| <[Value; 2]>::try_from(&fact.arguments[..]).ok());
        chain(pairs.filter(|pair| pair.iter().all(|value| domain.contains(value))).collect(), &domain)
    });
    match chains.next() {
        Some(domain) => Column { domain, ordered: true },
        None => Column { domain, ordered: false },
    }
}

/// The domain in the order in which the pairs lead through it, if they are one path that visits all of it.
fn chain(pairs: Vec<[Value; 2]>, domain: &Set<Value>) -> Option<Set<Value>> {
    if pairs.len() + 1 != domain.len() {
        return None;
    }
    let reached: Set<Value> = pairs.iter().map(|pair| pair[1]).collect();
    let next: Map<Value, Value> = pairs.into_iter().map(|[from, to]| (from, to)).collect();
    let first = domain.iter().find(|value| !reached.contains(*value));
    let path: Set<Value> =
        std::iter::successors(first, |value| next.get(*value)).copied().take(domain.len()).collect();
    (path.len() == domain.len()).then_some(path)
}

/// Widens a column that lacks a value or two of the same column in another family, so that their boards line up.
fn align(families: &mut [Family]) {
    for narrow in 0..families.len() {
        for place in 0..families[narrow].columns.len() {
            let own = &families[narrow].columns[place].domain;
            let others = families.iter().filter_map(|family| family.columns.get(place));
            let wider = others.filter(|other| {
                own.len() > 2 && other.domain.len() <= own.len() + 2 && own.is_subset(&other.domain)
            });
            if let Some(Column { domain, ordered }) = wider.max_by_key(|other| other.domain.len()) {
                families[narrow].columns[place] = Column { domain: domain.clone(), ordered: *ordered };
            }
        }
    }
}
