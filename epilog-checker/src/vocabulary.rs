//! The names of a program, as help lists them.

use epilog_runtime::{PredicateInfo, Schema};

/// The relations and operations of a program, and the further base relations that have these names and arities.
pub fn vocabulary(schema: &Schema, further_relations: &[(&str, usize)]) -> String {
    let mut base_relations: Vec<_> =
        further_relations.iter().map(|&(name, arity)| blank_atom(name, arity)).collect();
    let mut views = Vec::new();
    for predicate in &schema.predicates {
        let section = if predicate.view { &mut views } else { &mut base_relations };
        section.push(signature(predicate));
    }
    let operations = schema.operations.iter().map(|info| blank_atom(&info.name, info.arity)).collect();

    let mut sections = Vec::new();
    for (title, mut items) in
        [("Base relations", base_relations), ("Views", views), ("Operations", operations)]
    {
        if !items.is_empty() {
            items.sort();
            sections.push(format!("{title}:\n  {}", items.join("\n  ")));
        }
    }
    sections.join("\n\n")
}

/// A predicate with the names of its columns, and those that must be given.
fn signature(predicate: &PredicateInfo) -> String {
    let PredicateInfo { name, arity, columns, given, .. } = predicate;
    let atom =
        if columns.is_empty() { blank_atom(name, *arity) } else { format!("{name}({})", columns.join(",")) };
    if given.is_empty() {
        return atom;
    }
    let column_name = |&column: &usize| match columns.get(column) {
        Some(name) => name.clone(),
        None => format!("argument {}", column + 1),
    };
    let given: Vec<_> = given.iter().map(column_name).collect();
    format!("{atom}  given {}", given.join(", "))
}

fn blank_atom(name: &str, arity: usize) -> String {
    if arity == 0 { name.into() } else { format!("{name}({})", vec!["_"; arity].join(",")) }
}
