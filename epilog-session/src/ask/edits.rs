//! Changes to the dataset that last, and are listed so that they can be shown and taken back.

use epilog_term::{Error, GroundAtom, Value};

use super::actions;
use crate::error::{SessionError, SessionErrorKind};
use crate::knowledge::KnowledgeBase;
use crate::load::FactTarget;
use crate::reply::DatasetChange;
use crate::request::Direction;

/// Adds or removes the facts of a text. If one is refused, none is changed.
pub(crate) fn edit(
    base: &mut KnowledgeBase,
    direction: Direction,
    facts: &str,
) -> Result<Vec<DatasetChange>, SessionError> {
    all_or_none(base, facts, &mut |log, fact| log.edit(direction, fact))
}

/// Performs the actions of a text in turn. If one fails, the earlier ones are taken back.
pub(crate) fn apply_and_list(
    base: &mut KnowledgeBase,
    actions: &str,
) -> Result<Vec<DatasetChange>, SessionError> {
    all_or_none(base, actions, &mut |log, action| log.apply(action))
}

/// What is done with the text of one atom.
type AtomWork<'a> = dyn FnMut(&mut EditLog<'_>, &str) -> Result<(), SessionError> + 'a;

fn all_or_none(
    base: &mut KnowledgeBase,
    text: &str,
    work: &mut AtomWork<'_>,
) -> Result<Vec<DatasetChange>, SessionError> {
    let atoms = split(base, text)?;
    let mut log = EditLog { base, entries: Vec::new() };
    for atom in &atoms {
        if let Err(error) = work(&mut log, atom) {
            log.take_back();
            return Err(error);
        }
    }
    Ok(log.entries.into_iter().map(|entry| entry.change).collect())
}

/// The text of each atom in a text.
fn split(base: &mut KnowledgeBase, text: &str) -> Result<Vec<String>, Error> {
    let terms = base.database.terms_mut();
    let mut facts = base.reader.facts(text);
    let mut atoms = Vec::new();
    while let Some(atom) = facts.next(terms)? {
        atoms.push(terms.show_atom(atom.name, atom.arguments));
    }
    Ok(atoms)
}

/// A dataset that is being changed, and the changes so far.
struct EditLog<'a> {
    base: &'a mut KnowledgeBase,
    entries: Vec<LoggedEdit>,
}

struct LoggedEdit {
    change: DatasetChange,
    target: FactTarget,
    row: Vec<Value>,
}

impl EditLog<'_> {
    fn edit(&mut self, direction: Direction, fact: &str) -> Result<(), SessionError> {
        let KnowledgeBase { database, intake, reader, .. } = self.base;
        let atom = reader.atom(fact, database.terms_mut()).map_err(Error::from)?;
        let name = atom.name;
        let row = atom.arguments.to_vec();
        let target = intake.target(database.schema(), name, row.len(), 0);
        let target = target.map_err(|mistake| SessionError::new(SessionErrorKind::Facts, mistake.message))?;
        intake.check_constants(database.terms(), &row, 0);
        if let FactTarget::Stored(predicate) = target {
            intake.check_uses(&**database, predicate, &row, 0);
        }
        self.record(direction, name, target, row);
        Ok(())
    }

    fn apply(&mut self, action: &str) -> Result<(), SessionError> {
        let action = actions::read(self.base, action)?;
        let expansion = self.base.database.expand(action.id, &action.arguments)?;
        self.base.accept_new_constants();
        let mut additions = expansion.additions;
        let mut deletions = expansion.deletions;
        additions.sort_unstable();
        deletions.sort_unstable();
        // An addition wins over a deletion, so such a fact does not go and come again.
        deletions.retain(|fact| additions.binary_search(fact).is_err());
        for (direction, facts) in [(Direction::Remove, deletions), (Direction::Add, additions)] {
            for GroundAtom { id: predicate, arguments: row } in facts {
                let name = self.base.database.schema().predicates[predicate].name.clone();
                self.record(direction, &name, FactTarget::Stored(predicate), row);
            }
        }
        Ok(())
    }

    fn record(&mut self, direction: Direction, name: &str, target: FactTarget, row: Vec<Value>) {
        if change(self.base, direction, target, &row) {
            let fact = self.base.database.terms().show_atom(name, &row);
            self.entries.push(LoggedEdit { change: DatasetChange { direction, fact }, target, row });
        }
    }

    fn take_back(self) {
        for entry in self.entries.iter().rev() {
            let changed = change(self.base, entry.change.direction.reversed(), entry.target, &entry.row);
            assert!(changed, "a change can be taken back once the later ones have been");
        }
    }
}

/// Adds or removes a fact, and says whether that changed the dataset.
fn change(base: &mut KnowledgeBase, direction: Direction, target: FactTarget, row: &[Value]) -> bool {
    match (target, direction) {
        (FactTarget::Stored(predicate), Direction::Add) => base.database.insert(predicate, row),
        (FactTarget::Stored(predicate), Direction::Remove) => base.database.remove(predicate, row),
        (FactTarget::Unmentioned(relation), Direction::Add) => base.intake.unmentioned.insert(relation, row),
        (FactTarget::Unmentioned(relation), Direction::Remove) => {
            base.intake.unmentioned.remove(relation, row)
        }
        (FactTarget::Ignored, _) => false,
        (FactTarget::View(_), _) => unreachable!("the intake refuses a fact for a view"),
    }
}
