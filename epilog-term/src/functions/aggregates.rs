//! The aggregates. Both engines gather the distinct instances of a template, and hand them to a function here.
//!
//! To add one, write its function and give it an entry in [`AGGREGATES`].

use super::{Context, Outcome, Sort};
use crate::Value;

/// An aggregate, such as `countofall`.
#[derive(Debug)]
pub struct Aggregate {
    /// Its name in rules, under which [`functions`](super) also exports `call` for generated code.
    pub name: &'static str,
    /// How a plan describes its value, before the name of the instances.
    pub phrase: &'static str,
    /// What an engine may assume of its value.
    pub summary: Summary,
    /// The sort of its value.
    pub result: Sort,
    /// Whether it reads the random numbers.
    pub volatile: bool,
    /// Whether EpilogJS also has it as a relation, with its result last.
    pub is_epilogjs_relation: bool,
    /// Its value for these distinct instances, which come in no particular order.
    pub call: fn(Context<'_>, &[Value]) -> Outcome,
}

/// What the value of an aggregate is, as far as an engine can use that to do less work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Summary {
    /// The number of instances, which then need not be built.
    Size,
    /// The list of the instances, in the standard order.
    List,
    /// Only `call` can tell.
    Other,
}

/// Every aggregate.
pub static AGGREGATES: &[Aggregate] = &[
    Aggregate {
        name: "countofall",
        phrase: "the size of",
        summary: Summary::Size,
        result: Sort::Number,
        volatile: false,
        is_epilogjs_relation: true,
        call: countofall,
    },
    Aggregate {
        name: "setofall",
        phrase: "the list of",
        summary: Summary::List,
        result: Sort::List,
        volatile: false,
        is_epilogjs_relation: true,
        call: setofall,
    },
    Aggregate {
        name: "choose",
        phrase: "any one of",
        summary: Summary::Other,
        result: Sort::Any,
        volatile: true,
        is_epilogjs_relation: false,
        call: choose,
    },
];

/// The number of instances.
pub fn countofall(context: Context<'_>, instances: &[Value]) -> Outcome {
    Ok(Some(context.terms.integer(instances.len() as i64)))
}

/// The list of the instances, in the standard order.
pub fn setofall(context: Context<'_>, instances: &[Value]) -> Outcome {
    Ok(Some(context.terms.list(&sorted(context, instances), Value::NIL)))
}

/// One of the instances, at random.
pub fn choose(context: Context<'_>, instances: &[Value]) -> Outcome {
    if instances.is_empty() {
        return Ok(None);
    }
    // Sorting makes one seed pick the same instance in both engines.
    Ok(Some(sorted(context, instances)[context.world.pick(instances.len())]))
}

fn sorted(context: Context<'_>, instances: &[Value]) -> Vec<Value> {
    let mut items = instances.to_vec();
    context.terms.sort_rows(&mut items, 1);
    items
}
