//! Atoms that read a relation: lookups, loops over indexes, and multiway joins.
//!
//! Where several atoms each allow a set of values for one variable, the loop walks the smallest and probes the
//! others. That keeps a cyclic body from listing pairs that its last atom would throw away.

use super::binding::{Origin, Scope};
use super::literal::{Kind, Literal};
use super::{Block, Lowerer};
use crate::ir::walk::Part;
use crate::ir::{Goal, Pattern};
use crate::plan::steps::{Condition, Operand, Register, Role, RowSource, SetSource, Step, hoist};
use crate::plan::tables::Index;

/// An atom that reads a relation, as it stands in a scope.
struct Reading<'a> {
    relation: usize,
    arguments: &'a [Pattern],
    known: Vec<usize>,
    open: Vec<usize>,
}

impl<'a> Reading<'a> {
    fn new(scope: &Scope<'a>, relation: usize, arguments: &'a [Pattern]) -> Self {
        let (known, open) = (0..arguments.len()).partition(|&column| scope.is_ground(&arguments[column]));
        Self { relation, arguments, known, open }
    }

    /// The variables of its known arguments.
    fn context(&self) -> Vec<usize> {
        self.known.iter().flat_map(|&column| Part::term(&self.arguments[column]).variable_numbers()).collect()
    }

    fn column_of(&self, variable: usize) -> Option<usize> {
        self.open.iter().copied().find(|&column| self.arguments[column] == Pattern::Variable(variable.into()))
    }

    /// Whether this and an atom under other variables close a cycle, if they share an open one.
    fn crosses(&self, context: &[usize]) -> bool {
        let own = self.context();
        own.iter().any(|v| !context.contains(v)) && context.iter().any(|v| !own.contains(v))
    }
}

impl<'a> Lowerer<'a, '_> {
    fn reading(&self, scope: &Scope<'a>, literal: &Literal<'a>) -> Option<Reading<'a>> {
        let Kind::Goal(Goal::Atom(relation, arguments)) = literal.kind else { return None };
        self.is_read(relation.index()).then(|| Reading::new(scope, relation.index(), arguments))
    }

    /// Lowers an atom that was at `place` among the waiting ones.
    pub(super) fn read(&mut self, block: &mut Block<'a>, place: usize, literal: Literal<'a>) {
        let Some(atom) = self.reading(&block.scope, &literal) else { return };
        let Reading { relation, arguments, .. } = atom;
        let crossing = self.crossing(block, &atom);
        match (&atom.open[..], crossing) {
            ([], _) => {
                let row = arguments.iter().map(|argument| self.term(block, argument)).collect();
                block.require(Condition::Contains(relation, row));
            }
            (&[column], _)
                if arguments.len() <= 2 || crossing.is_some() || self.ends_in(block, &arguments[column]) =>
            {
                let set = self.fetch(block, &atom, column);
                self.enumerate(block, &arguments[column], set, &atom.context());
            }
            _ if arguments.len() == 2 => {
                let column = self.planner.catalog.relations[relation].key;
                let (key, group) = (self.register(), self.register());
                block.steps.push(Step::Groups { key, group, relation });
                self.bind(block, &arguments[column], Operand::Register(key), true);
                let context = Part::term(&arguments[column]).variable_numbers();
                block.waiting.insert(place, Literal::within(&arguments[1 - column], group, context));
            }
            (_, Some(column)) => {
                // The atom waits on, for its other variables.
                block.waiting.insert(place, literal);
                let set = self.fetch(block, &atom, column);
                return self.enumerate(block, &arguments[column], set, &atom.context());
            }
            _ => self.rows(block, &atom),
        }
        block.scope.trace(&Part::Terms(arguments).variable_numbers(), Origin::Data);
    }

    fn key(&mut self, block: &mut Block<'a>, atom: &Reading<'a>) -> Vec<Operand> {
        atom.known.iter().map(|&column| self.term(block, &atom.arguments[column])).collect()
    }

    fn index(&mut self, atom: &Reading<'a>, member: Option<usize>) -> usize {
        let index = self.planner.index(atom.relation, Index { key: atom.known.clone(), member });
        if !self.indexes.contains(&(atom.relation, index)) {
            self.indexes.push((atom.relation, index));
        }
        index
    }

    /// Whether the values of a column are the members of a group, as the relation is stored.
    fn is_member(&self, atom: &Reading<'a>, column: usize) -> bool {
        match atom.arguments.len() {
            2 => column != self.planner.catalog.relations[atom.relation].key,
            arity => arity == 1,
        }
    }

    /// The set of the values that an atom allows for a column.
    fn fetch(&mut self, block: &mut Block<'a>, atom: &Reading<'a>, column: usize) -> Register {
        let index = (!self.is_member(atom, column)).then(|| self.index(atom, Some(column)));
        let (key, set) = (self.key(block, atom), self.register());
        hoist(&mut block.steps, set, SetSource { relation: atom.relation, index, key });
        set
    }

    fn rows(&mut self, block: &mut Block<'a>, atom: &Reading<'a>) {
        let (relation, key, row) =
            (atom.relation, self.key(block, atom), self.registers(atom.arguments.len()));
        let source = if key.is_empty() {
            RowSource::Scan(relation)
        } else {
            RowSource::Keyed { relation, index: self.index(atom, None), key: key.clone() }
        };
        block.steps.push(Step::Rows(row.clone(), source));
        for (&column, known) in atom.known.iter().zip(key) {
            block.require(Condition::Equal(known, Operand::Register(row[column])));
        }
        for &column in &atom.open {
            self.bind(block, &atom.arguments[column], Operand::Register(row[column]), true);
        }
    }

    /// Matches a pattern with the members of a set that was fetched under the variables in `context`.
    pub(super) fn enumerate(
        &mut self,
        block: &mut Block<'a>,
        pattern: &'a Pattern,
        set: Register,
        context: &[usize],
    ) {
        let mut sets = vec![set];
        if block.scope.is_ground(pattern) {
            let value = self.term(block, pattern);
            return block.require(Condition::Member(value, set));
        } else if self.ends_in(block, pattern) {
            let key = self.key_of_group(block);
            return block.close(Step::DeriveAll(key, set));
        } else if let Pattern::Variable(variable) = *pattern
            && block.scope.is_fresh(variable.index())
            && !self.ordered
        {
            sets.extend(self.other_sets(block, variable.index(), context));
            if sets.len() == 1 && !self.live(block)[variable.index()] {
                return;
            }
        }
        let member = self.register();
        block.steps.push(Step::Members(member, sets));
        self.bind(block, pattern, Operand::Register(member), true);
        block.scope.trace(&Part::term(pattern).variable_numbers(), Origin::Data);
    }

    /// The sets that the waiting literals allow for a variable. Those that need nothing more stop waiting.
    fn other_sets(&mut self, block: &mut Block<'a>, variable: usize, context: &[usize]) -> Vec<Register> {
        let mut sets = Vec::new();
        for literal in std::mem::take(&mut block.waiting) {
            let mut done = false;
            if let Kind::Within(&Pattern::Variable(other), set) = literal.kind
                && other == variable.into()
            {
                sets.push(set);
                done = true;
            } else if let Some(atom) = self.reading(&block.scope, &literal)
                && let Some(column) = atom.column_of(variable)
            {
                let at_hand = atom.open.len() == 1 && self.is_member(&atom, column);
                let affordable = atom.arguments.len() == 2 || self.routine.role == Role::Derive;
                if at_hand || (affordable && atom.crosses(context)) {
                    sets.push(self.fetch(block, &atom, column));
                    done = atom.open.len() == 1;
                }
            }
            block.waiting.extend((!done).then_some(literal));
        }
        sets
    }

    /// The column of a wide atom in which it closes a cycle with the most waiting ones, if it does in any.
    fn crossing(&self, block: &Block<'a>, atom: &Reading<'a>) -> Option<usize> {
        let others: Vec<_> =
            block.waiting.iter().filter_map(|literal| self.reading(&block.scope, literal)).collect();
        let crossings = |column: usize| match atom.arguments[column] {
            Pattern::Variable(variable)
                if block.scope.is_fresh(variable.index()) && self.routine.role == Role::Derive =>
            {
                others
                    .iter()
                    .filter(|other| {
                        other.column_of(variable.index()).is_some() && other.crosses(&atom.context())
                    })
                    .count()
            }
            _ => 0,
        };
        atom.open
            .iter()
            .rev()
            .copied()
            .filter(|&column| crossings(column) > 0)
            .max_by_key(|&column| crossings(column))
    }

    /// Whether a pattern is a fresh variable that gives the members of the head, and not its key.
    pub(super) fn gives_members(&self, block: &Block<'a>, pattern: &Pattern) -> bool {
        let Pattern::Variable(variable) = *pattern else { return false };
        block.scope.is_fresh(variable.index())
            && self.head_member(block) == Some(pattern)
            && self
                .head_key(block)
                .is_none_or(|key| !Part::term(key).variable_numbers().contains(&variable.index()))
    }

    /// Whether nothing is left but to put the values of a pattern into the head.
    fn ends_in(&self, block: &Block<'a>, pattern: &Pattern) -> bool {
        block.waiting.is_empty() && self.gives_members(block, pattern)
    }

    /// Whether a waiting literal could end the rule that way, if it went last.
    pub(super) fn is_tail(&self, block: &Block<'a>, place: usize) -> bool {
        let literal = &block.waiting[place];
        let pattern = match (literal.kind, self.reading(&block.scope, literal)) {
            (Kind::Within(pattern, _), _) => pattern,
            (_, Some(atom)) if atom.open.len() == 1 => &atom.arguments[atom.open[0]],
            _ => return false,
        };
        let needs_it = |(other, literal): (usize, &Literal<'_>)| {
            (other > place && literal.guarded)
                || (other != place
                    && literal.variables.iter().any(|&v| Pattern::Variable(v.into()) == *pattern))
        };
        self.gives_members(block, pattern) && !block.waiting.iter().enumerate().any(needs_it)
    }
}
