//! The words for what steps are made of: values, formulas, conditions, and what loops walk.

use epilog_term::shapes::{CallId, CallKind, RelationId};
use epilog_term::{PredicateId, Value};

use crate::plan::data::{Condition, Formula, Operand, Plan, Register, RowSource, RuleRoutine, SetSource};

pub(super) fn list(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().collect::<Vec<_>>().join(",")
}

pub(super) fn atom(name: &str, arguments: &str) -> String {
    if arguments.is_empty() { name.to_owned() } else { format!("{name}({arguments})") }
}

/// An atom with a key in some of its columns, and a blank in each other.
fn keyed_atom(name: &str, arity: usize, columns: &[usize], key: Vec<String>) -> String {
    assert_eq!(columns.len(), key.len(), "a key has a value for each of its columns");
    let mut arguments = vec!["_".to_owned(); arity];
    for (&column, value) in columns.iter().zip(key) {
        arguments[column] = value;
    }
    atom(name, &list(arguments))
}

pub(super) fn call_pattern(plan: &Plan, id: CallId, key: Vec<String>) -> String {
    let call = &plan.calls[id];
    let arity = match call.kind {
        CallKind::View(view) => plan.relations[view].arity,
        CallKind::Ordered | CallKind::Function => key.len(),
    };
    keyed_atom(&call.name, arity, &call.bound, key)
}

/// Words the parts of one routine.
#[derive(Clone, Copy)]
pub(super) struct RoutinePhrases<'a> {
    pub plan: &'a Plan,
    pub routine: &'a RuleRoutine,
}

impl RoutinePhrases<'_> {
    pub fn register(self, register: Register) -> String {
        if register == Register::SEED {
            return "the seed's group".to_owned();
        }
        match &self.routine.names[register] {
            Some(name) => name.clone(),
            None => format!("#{register}"),
        }
    }

    pub fn registers(self, registers: &[Register]) -> String {
        list(registers.iter().map(|&register| self.register(register)))
    }

    pub fn constant(self, value: Value) -> String {
        self.plan.terms.show(value)
    }

    pub fn value(self, operand: Operand) -> String {
        match operand {
            Operand::Register(register) => self.register(register),
            Operand::Constant(value) => self.constant(value),
        }
    }

    fn each_value(self, operands: &[Operand]) -> Vec<String> {
        operands.iter().map(|&operand| self.value(operand)).collect()
    }

    pub fn values(self, operands: &[Operand]) -> String {
        list(self.each_value(operands))
    }

    pub fn call(self, call: CallId, key: &[Operand]) -> String {
        format!("call {}", call_pattern(self.plan, call, self.each_value(key)))
    }

    fn tuple(self, relation: RelationId, row: &[Operand]) -> String {
        atom(&self.plan.relations[relation].name, &self.values(row))
    }

    pub fn fact(self, predicate: PredicateId, row: &[Operand]) -> String {
        self.tuple(self.plan.predicates[predicate].relation, row)
    }

    fn lookup(self, relation: RelationId, columns: &[usize], key: &[Operand]) -> String {
        let relation = &self.plan.relations[relation];
        keyed_atom(&relation.name, relation.arity, columns, self.each_value(key))
    }

    pub fn set(self, source: &SetSource) -> String {
        let SetSource { relation, index, ref key } = *source;
        match index {
            Some(index) => self.lookup(relation, &self.plan.indexes[relation][index].key, key),
            None if key.is_empty() => self.lookup(relation, &[], key),
            None => self.lookup(relation, &[self.plan.relations[relation].key_column], key),
        }
    }

    pub fn rows(self, source: &RowSource) -> String {
        match *source {
            RowSource::Scan(relation) => self.plan.relations[relation].name.clone(),
            RowSource::Keyed { relation, index, ref key } => {
                self.lookup(relation, &self.plan.indexes[relation][index].key, key)
            }
            RowSource::Call { call, ref key } => self.call(call, key),
            RowSource::Matching { predicate, ref pattern, .. } => self.fact(predicate, pattern),
            RowSource::Table(table) => self.register(table),
        }
    }

    pub fn formula(self, formula: &Formula) -> String {
        match formula {
            Formula::Compound { constructor, parts } => {
                atom(&self.constant(*constructor), &self.values(parts))
            }
            Formula::Predefined { function, arguments } => {
                format!("{}({})", function.name, self.values(arguments))
            }
            Formula::Defined { call, arguments } => self.call(*call, arguments),
            Formula::Aggregate { aggregate, table } => {
                format!("{} {}", aggregate.phrase, self.register(*table))
            }
            Formula::Size(source) => format!("the size of {}", self.set(source)),
            Formula::Unify(left, right) => {
                format!("{} unified with {}", self.value(*left), self.value(*right))
            }
            Formula::Provided { flag, value } => {
                format!("{} if {} is bound", self.value(*value), self.value(*flag))
            }
            Formula::Leave(value) => format!("{}, bound or not", self.value(*value)),
            Formula::Grounded(value) => format!("{}, which must be bound", self.value(*value)),
        }
    }

    pub fn condition(self, condition: &Condition) -> String {
        match condition {
            Condition::Equal(known, found) => format!("{} is {}", self.value(*found), self.value(*known)),
            Condition::Matches(known, found) => {
                format!("{} matches {}", self.value(*found), self.value(*known))
            }
            Condition::Ground(value) => format!("{} is bound", self.value(*value)),
            Condition::Test { test, arguments } => atom(test.name, &self.values(arguments)),
            Condition::Member { value, set } => {
                format!("{} is in {}", self.value(*value), self.register(*set))
            }
            Condition::Contains { relation, row } => self.tuple(*relation, row),
            Condition::Holds { call, key } => self.call(*call, key),
            Condition::New { table, row } => {
                format!("({}) is new to {}", self.values(row), self.register(*table))
            }
        }
    }
}
