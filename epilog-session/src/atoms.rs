//! Facts, answers and actions in bulk.

use std::fmt;

use epilog_term::{Terms, Value};

/// The most bytes in a printed term. One that shares its parts can be far longer than any memory.
const LONGEST_TERM: usize = 256 << 20;

/// A term is too long to print.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TermTooLong;

impl fmt::Display for TermTooLong {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "a term is longer than {} MiB", LONGEST_TERM >> 20)
    }
}

impl std::error::Error for TermTooLong {}

impl From<TermTooLong> for std::io::Error {
    fn from(error: TermTooLong) -> Self {
        Self::other(error)
    }
}

/// Appends a term as Epilog text.
pub fn write_term(terms: &Terms, value: Value, out: &mut String) -> Result<(), TermTooLong> {
    terms.write_within(value, LONGEST_TERM, out).map_err(|_| TermTooLong)
}

/// Atoms of one name and arity.
#[derive(Clone, Debug, Default)]
pub struct AtomGroup {
    /// The name of their predicate or operation.
    pub name: String,
    /// The number of arguments of each.
    pub arity: usize,
    /// Whether these are deletions, which are printed after a `~`.
    pub negated: bool,
    /// The arguments of the atoms, laid end to end.
    values: Vec<Value>,
    /// The number of atoms, which `values` does not tell if they have no arguments.
    len: usize,
}

impl AtomGroup {
    /// A group without atoms.
    pub fn new(name: &str, arity: usize) -> Self {
        Self { name: name.into(), arity, ..Self::default() }
    }

    /// Empties it for another name, keeping its buffers.
    pub fn reset(&mut self, name: &str, arity: usize) {
        name.clone_into(&mut self.name);
        self.arity = arity;
        self.negated = false;
        self.values.clear();
        self.len = 0;
    }

    /// The number of atoms.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there is no atom.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Adds the atom with these arguments.
    pub fn push(&mut self, row: &[Value]) {
        debug_assert_eq!(row.len(), self.arity, "an atom has the arity of its group");
        self.values.extend_from_slice(row);
        self.len += 1;
    }

    /// Adds atoms that have arguments, laid end to end.
    pub fn extend(&mut self, rows: Vec<Value>) {
        assert!(self.arity > 0 && rows.len().is_multiple_of(self.arity), "`extend` takes whole rows");
        self.len += rows.len() / self.arity;
        self.values.extend(rows);
    }

    /// The arguments of each atom.
    pub fn rows(&self) -> impl Iterator<Item = &[Value]> {
        (0..self.len).map(|index| self.row(index))
    }

    fn row(&self, index: usize) -> &[Value] {
        &self.values[index * self.arity..][..self.arity]
    }

    /// Puts the atoms in the standard order, and drops repeats.
    pub fn sort(&mut self, terms: &Terms) {
        terms.sort_rows(&mut self.values, self.arity);
        let mut kept = self.len.min(1);
        for index in 1..self.len {
            let is_repeat = self.row(index) == self.row(kept - 1);
            if !is_repeat {
                let start = index * self.arity;
                self.values.copy_within(start..start + self.arity, kept * self.arity);
                kept += 1;
            }
        }
        self.values.truncate(kept * self.arity);
        self.len = kept;
    }

    /// Appends the atom with these arguments as Epilog text.
    pub fn write(&self, terms: &Terms, row: &[Value], out: &mut String) -> Result<(), TermTooLong> {
        if self.negated {
            out.push('~');
        }
        out.push_str(&self.name);
        for (place, &value) in row.iter().enumerate() {
            out.push(if place == 0 { '(' } else { ',' });
            write_term(terms, value, out)?;
        }
        if !row.is_empty() {
            out.push(')');
        }
        Ok(())
    }
}

/// Adds an atom to the last group if it belongs there, and otherwise to a new one. Atoms that come a name and
/// arity at a time thus get one group for each.
pub fn add_to_groups(groups: &mut Vec<AtomGroup>, name: &str, row: &[Value]) {
    match groups.last_mut() {
        Some(last) if last.name == name && last.arity == row.len() => last.push(row),
        _ => {
            let mut group = AtomGroup::new(name, row.len());
            group.push(row);
            groups.push(group);
        }
    }
}

/// Puts groups and their atoms in the standard order, in which a bare name comes before any atom with arguments.
pub fn sort_groups(groups: &mut [AtomGroup], terms: &Terms) {
    fn rank(group: &AtomGroup) -> (bool, &str, usize) {
        (group.arity > 0, &group.name, group.arity)
    }
    groups.sort_unstable_by(|one, other| rank(one).cmp(&rank(other)));
    for group in groups {
        group.sort(terms);
    }
}

/// Atoms in the order in which they are printed.
#[derive(Clone, Copy)]
pub struct Listing<'a> {
    /// The atoms, a group after another.
    pub groups: &'a [AtomGroup],
    /// The table that their arguments belong to.
    pub terms: &'a Terms,
}

impl<'a> Listing<'a> {
    /// Whether there is no atom.
    pub fn is_empty(self) -> bool {
        self.groups.iter().all(AtomGroup::is_empty)
    }

    /// The group and the arguments of each atom.
    pub fn atoms(self) -> impl Iterator<Item = (&'a AtomGroup, &'a [Value])> {
        self.groups.iter().flat_map(|group| group.rows().map(move |row| (group, row)))
    }

    /// Each atom as Epilog text.
    pub fn texts(self) -> Result<Vec<String>, TermTooLong> {
        let mut texts = Vec::new();
        for (group, row) in self.atoms() {
            let mut text = String::new();
            group.write(self.terms, row, &mut text)?;
            texts.push(text);
        }
        Ok(texts)
    }
}
