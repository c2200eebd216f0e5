//! Facts, answers and actions on their way out.

use std::io;

use epilog_runtime::{Terms, Value};

/// The most bytes in a printed term. One that shares its parts can be far longer than any memory.
const LONGEST_TERM: usize = 256 << 20;

/// Appends a term as Epilog text.
pub(super) fn write_term(terms: &Terms, value: Value, out: &mut String) -> io::Result<()> {
    let too_long = |_| io::Error::other(format!("a term is longer than {} MiB", LONGEST_TERM >> 20));
    terms.write_within(value, LONGEST_TERM, out).map_err(too_long)
}

/// Atoms of one name and arity.
#[derive(Clone, Debug, Default)]
pub(crate) struct Group {
    pub(crate) name: String,
    pub(crate) arity: usize,
    /// Whether these are deletions.
    pub(crate) negated: bool,
    values: Vec<Value>,
    len: usize,
}

impl Group {
    pub(crate) fn new(name: &str, arity: usize) -> Self {
        Self { name: name.into(), arity, ..Self::default() }
    }

    /// Empties it for another name, keeping its buffers.
    pub(crate) fn reset(&mut self, name: &str, arity: usize) {
        name.clone_into(&mut self.name);
        self.values.clear();
        (self.arity, self.len) = (arity, 0);
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn push(&mut self, row: &[Value]) {
        self.values.extend_from_slice(row);
        self.len += 1;
    }

    /// Adds rows with arguments, laid end to end.
    pub(crate) fn extend(&mut self, rows: Vec<Value>) {
        self.len += rows.len() / self.arity;
        self.values.extend(rows);
    }

    pub(crate) fn rows(&self) -> impl Iterator<Item = &[Value]> {
        (0..self.len).map(|row| &self.values[row * self.arity..][..self.arity])
    }

    /// Puts the rows in the standard order, and drops repeats.
    pub(crate) fn sort(&mut self, terms: &Terms) {
        terms.sort_rows(&mut self.values, self.arity);
        let (arity, mut kept) = (self.arity, self.len.min(1));
        for start in (1..self.len).map(|row| row * arity) {
            if self.values[start..][..arity] != self.values[(kept - 1) * arity..][..arity] {
                self.values.copy_within(start..start + arity, kept * arity);
                kept += 1;
            }
        }
        self.values.truncate(kept * arity);
        self.len = kept;
    }

    /// Appends one of its rows as Epilog text.
    pub(crate) fn write(&self, terms: &Terms, row: &[Value], out: &mut String) -> io::Result<()> {
        if self.negated {
            out.push('~');
        }
        out.push_str(&self.name);
        for (place, &value) in row.iter().enumerate() {
            out.push(if place == 0 { '(' } else { ',' });
            write_term(terms, value, out)?;
        }
        out.extend((!row.is_empty()).then_some(')'));
        Ok(())
    }
}

/// Atoms in the order in which they are printed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Items(pub(crate) Vec<Group>);

impl Items {
    /// These groups in the standard order, in which a bare name comes before any atom with arguments.
    pub(crate) fn sorted(mut groups: Vec<Group>, terms: &Terms) -> Self {
        groups.sort_by(|a, b| (a.arity > 0, &a.name, a.arity).cmp(&(b.arity > 0, &b.name, b.arity)));
        groups.iter_mut().for_each(|group| group.sort(terms));
        Self(groups)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&Group, &[Value])> {
        self.0.iter().flat_map(|group| group.rows().map(move |row| (group, row)))
    }

    /// Each as Epilog text.
    pub(crate) fn texts(&self, terms: &Terms) -> io::Result<Vec<String>> {
        let text = |(group, row): (&Group, _)| {
            let mut text = String::new();
            group.write(terms, row, &mut text).map(|()| text)
        };
        self.iter().map(text).collect()
    }
}
