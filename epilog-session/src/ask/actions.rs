//! Reading, expanding and performing actions.

use epilog_term::{GroundAtom, OperationId, PredicateId, Terms};
use foldhash::HashMap;

use super::complaints;
use crate::atoms::{AtomGroup, sort_groups};
use crate::error::SessionError;
use crate::knowledge::KnowledgeBase;

/// Reads one action.
pub(super) fn read(base: &mut KnowledgeBase, text: &str) -> Result<GroundAtom<OperationId>, SessionError> {
    let atom = base.reader.atom(text, base.database.terms_mut());
    let atom = atom.map_err(|error| complaints::unreadable(text, &error))?;
    let name = atom.name;
    let arguments = atom.arguments.to_vec();
    base.check_new_constants();
    let schema = base.database.schema();
    match schema.operation(name, arguments.len()) {
        Some(id) => Ok(GroundAtom { id, arguments }),
        None => Err(complaints::no_operation(schema, name, arguments.len())),
    }
}

/// Reads one action and performs it.
pub(crate) fn apply(base: &mut KnowledgeBase, text: &str) -> Result<(), SessionError> {
    let action = read(base, text)?;
    base.database.apply(action.id, &action.arguments)?;
    base.accept_new_constants();
    Ok(())
}

/// Reads one action, and gives it, its further actions, its additions and its deletions, each in the standard order.
pub(crate) fn expand(base: &mut KnowledgeBase, text: &str) -> Result<Vec<AtomGroup>, SessionError> {
    let action = read(base, text)?;
    let mut expansion = base.database.expand(action.id, &action.arguments)?;
    expansion.actions.retain(|further| *further != action);
    let schema = base.database.schema();
    let terms = base.database.terms();
    let operation_name = |id: OperationId| &*schema.operations[id].name;
    let predicate_name = |id: PredicateId| &*schema.predicates[id].name;

    let mut listed = grouped(&[action], &operation_name, terms);
    listed.extend(grouped(&expansion.actions, &operation_name, terms));
    listed.extend(grouped(&expansion.additions, &predicate_name, terms));
    for mut deletions in grouped(&expansion.deletions, &predicate_name, terms) {
        deletions.negated = true;
        listed.push(deletions);
    }
    Ok(listed)
}

/// A group for each name and arity among some atoms, all in the standard order.
fn grouped<'s, Id: Copy + Into<usize>>(
    atoms: &[GroundAtom<Id>],
    name: &dyn Fn(Id) -> &'s str,
    terms: &Terms,
) -> Vec<AtomGroup> {
    let mut by_id = HashMap::<usize, AtomGroup>::default();
    for GroundAtom { id, arguments } in atoms {
        let group = by_id.entry((*id).into()).or_insert_with(|| AtomGroup::new(name(*id), arguments.len()));
        group.push(arguments);
    }
    let mut groups: Vec<_> = by_id.into_values().collect();
    sort_groups(&mut groups, terms);
    groups
}
