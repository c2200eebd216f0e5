//! A plan as text for people.

use std::fmt::{self, Write};

use epilog_term::shapes::CallKind;

use super::Plan;
use super::steps::{Condition, Evaluation, Formula, Operand, Register, Routine, RowSource, SetSource, Step};
use super::tables::{Storage, Stratum, Whole};
use crate::ir::EffectKind;

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (number, relation) in self.relations.iter().enumerate() {
            let storage = match relation.storage {
                Storage::Stored => "in the dataset",
                Storage::Fixed => "fixed",
                Storage::Derived => "derived",
            };
            write!(f, "relation {}/{}: {storage}", relation.name, relation.arity)?;
            if relation.arity == 2 {
                write!(f, ", grouped by argument {}", relation.key + 1)?;
            }
            for index in self.indexes[number].iter().filter(|index| index.key.len() > 1) {
                write!(f, ", indexed by {}", list(index.key.iter().map(|column| (column + 1).to_string())))?;
            }
            writeln!(f)?;
        }
        self.strata.iter().try_for_each(|(stratum, whole)| self.show_whole(f, stratum, whole))?;
        for (number, call) in self.calls.iter().enumerate() {
            let order = if call.kind == CallKind::Ordered { ", from left to right" } else { "" };
            writeln!(
                f,
                "\ncall {}{order}",
                self.pattern(number, &vec!["given".to_owned(); call.bound.len()])
            )?;
            call.routines.iter().try_for_each(|&routine| self.show_routine(f, routine, ""))?;
        }
        for operation in &self.operations {
            writeln!(f, "\noperation {}", operation.name)?;
            operation.routines.iter().try_for_each(|&routine| self.show_routine(f, routine, ""))?;
        }
        self.game.iter().try_for_each(|game| write!(f, "\n{game}"))
    }
}

fn list(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().collect::<Vec<_>>().join(",")
}

fn atom(name: &str, arguments: String) -> String {
    if arguments.is_empty() { name.to_owned() } else { format!("{name}({arguments})") }
}

impl Plan {
    fn show_whole(&self, f: &mut fmt::Formatter<'_>, stratum: &Stratum, whole: &Whole) -> fmt::Result {
        if whole.rules.is_empty() {
            return Ok(());
        }
        let names = list(stratum.members.iter().map(|&member| self.relations[member].name.clone()));
        let recursion = match whole.closure {
            Some(_) => ", as a closure in one pass",
            None if stratum.recursive => ", semi-naively",
            None => "",
        };
        let upkeep =
            if whole.checks.is_empty() { "computed again after a change" } else { "updated after a change" };
        writeln!(f, "\nwhole {names}{recursion}; {upkeep}")?;
        for variant in whole.rules.iter().flat_map(|rule| &rule.variants) {
            let seed =
                variant.seed.map_or(String::new(), |seed| format!(", from {}", self.relations[seed].name));
            variant.routine.map_or(Ok(()), |routine| self.show_routine(f, routine, &seed))?;
        }
        Ok(())
    }

    fn show_routine(&self, f: &mut fmt::Formatter<'_>, number: usize, seed: &str) -> fmt::Result {
        let routine = &self.routines[number];
        let mut writer = Writer { plan: self, routine, text: String::new() };
        for (place, piece) in routine.pieces.iter().enumerate() {
            let title = if place == 0 {
                format!("{}{seed}", self.labels[routine.rule])
            } else {
                format!("part {place}")
            };
            let inputs = if piece.inputs.is_empty() {
                String::new()
            } else {
                format!(" ({})", writer.row(&piece.inputs))
            };
            writer.line(1, &format!("{title}{inputs}:"));
            writer.steps(2, &piece.steps);
        }
        f.write_str(&writer.text)
    }

    /// A call with its key, and a blank for each other argument.
    fn pattern(&self, number: usize, key: &[String]) -> String {
        let call = &self.calls[number];
        let arity = if let CallKind::View(view) = call.kind { self.relations[view].arity } else { key.len() };
        atom(&call.name, spread(arity, &call.bound, key))
    }
}

fn spread(arity: usize, columns: &[usize], key: &[String]) -> String {
    list(
        (0..arity).map(|column| {
            columns.iter().position(|&c| c == column).map_or("_".to_owned(), |n| key[n].clone())
        }),
    )
}

struct Writer<'a> {
    plan: &'a Plan,
    routine: &'a Routine,
    text: String,
}

impl Writer<'_> {
    fn line(&mut self, depth: usize, text: &str) {
        let _ = writeln!(self.text, "{:1$}{text}", "", 2 * depth);
    }

    fn name(&self, register: Register) -> String {
        match self.routine.names[register.0].as_str() {
            _ if register == Register::SEED => "the seed's group".to_owned(),
            "" => format!("#{}", register.0),
            name => name.to_owned(),
        }
    }

    fn row(&self, registers: &[Register]) -> String {
        list(registers.iter().map(|&register| self.name(register)))
    }

    fn value(&self, operand: Operand) -> String {
        match operand {
            Operand::Register(register) => self.name(register),
            Operand::Constant(constant) => self.plan.terms.show(constant),
        }
    }

    fn each(&self, operands: &[Operand]) -> Vec<String> {
        operands.iter().map(|&operand| self.value(operand)).collect()
    }

    fn values(&self, operands: &[Operand]) -> String {
        list(self.each(operands))
    }

    fn call(&self, number: usize, key: &[Operand]) -> String {
        format!("call {}", self.plan.pattern(number, &self.each(key)))
    }

    fn keyed(&self, relation: usize, index: Option<usize>, key: &[Operand]) -> String {
        let (spec, own) = (&self.plan.relations[relation], [self.plan.relations[relation].key]);
        let columns = index.map_or(&own[..key.len().min(1)], |index| &self.plan.indexes[relation][index].key);
        atom(&spec.name, spread(spec.arity, columns, &self.each(key)))
    }

    fn set(&self, source: &SetSource) -> String {
        self.keyed(source.relation, source.index, &source.key)
    }

    fn formula(&self, formula: &Formula) -> String {
        match formula {
            Formula::Compound(constructor, parts) => {
                atom(&self.plan.terms.show(*constructor), self.values(parts))
            }
            Formula::Predefined(function, arguments) => {
                format!("{}({})", function.name, self.values(arguments))
            }
            Formula::Defined(call, arguments) => self.call(*call, arguments),
            Formula::Aggregate(aggregate, table) => format!("{} {}", aggregate.phrase, self.name(*table)),
            Formula::Size(source) => format!("the size of {}", self.set(source)),
            Formula::Unify(left, right) => {
                format!("{} unified with {}", self.value(*left), self.value(*right))
            }
            Formula::Provided(flag, value) => {
                format!("{} if {} is bound", self.value(*value), self.value(*flag))
            }
            Formula::Leave(value) => format!("{}, bound or not", self.value(*value)),
            Formula::Grounded(value) => format!("{}, which must be bound", self.value(*value)),
        }
    }

    fn condition(&self, condition: &Condition) -> String {
        match condition {
            Condition::Equal(left, right) => format!("{} is {}", self.value(*right), self.value(*left)),
            Condition::Matches(left, right) => {
                format!("{} matches {}", self.value(*right), self.value(*left))
            }
            Condition::Ground(value) => format!("{} is bound", self.value(*value)),
            Condition::Test(test, arguments) => atom(test.name, self.values(arguments)),
            Condition::Member(value, set) => format!("{} is in {}", self.value(*value), self.name(*set)),
            Condition::Contains(relation, row) => {
                atom(&self.plan.relations[*relation].name, self.values(row))
            }
            Condition::Holds(call, key) => self.call(*call, key),
            Condition::New(table, row) => format!("({}) is new to {}", self.values(row), self.name(*table)),
        }
    }

    fn rows(&self, source: &RowSource) -> String {
        match source {
            RowSource::Scan(relation) => self.plan.relations[*relation].name.clone(),
            RowSource::Keyed { relation, index, key } => self.keyed(*relation, Some(*index), key),
            RowSource::Call(call, key) => self.call(*call, key),
            RowSource::Matching(relation, row, _) => {
                atom(&self.plan.relations[*relation].name, self.values(row))
            }
            RowSource::Table(table) => self.name(*table),
        }
    }

    fn heading(&self, step: &Step) -> String {
        let keep = |wanted| if wanted { "if" } else { "unless" };
        match step {
            Step::Let(result, formula) => format!("let {} = {}", self.name(*result), self.formula(formula)),
            Step::Require(condition, wanted) => format!("{} {}", keep(*wanted), self.condition(condition)),
            Step::Unpack { parts, term, constructor, .. } => {
                format!(
                    "if {} is {}",
                    self.value(*term),
                    atom(&self.plan.terms.show(*constructor), self.row(parts))
                )
            }
            Step::Fetch(set, source) => {
                format!("let {} = {}, if it has any", self.name(*set), self.set(source))
            }
            Step::Members(member, sets) => {
                let sets: Vec<_> = sets.iter().map(|&set| self.name(set)).collect();
                format!("for {} in {}", self.name(*member), sets.join(" and "))
            }
            Step::Groups { key, group, relation } => {
                format!(
                    "for {} with its group {} in {}",
                    self.name(*key),
                    self.name(*group),
                    self.plan.relations[*relation].name
                )
            }
            Step::Rows(row, source) => format!("for ({}) in {}", self.row(row), self.rows(source)),
            Step::Items(item, list) => format!("for {} in the list {}", self.name(*item), self.value(*list)),
            Step::Exists(_, wanted) => format!("{} this finds something:", keep(*wanted)),
            Step::Table(table, _) => format!("let {} = an empty table", self.name(*table)),
            Step::Collect { table, .. } => format!("fill {}:", self.name(*table)),
            Step::Gather(set, _) => format!("let {} = all that this derives, if anything:", self.name(*set)),
            Step::Least(row, table) => {
                format!("let ({}) = the least of {}", self.row(row), self.name(*table))
            }
            Step::Cases(result, _) => format!("let {} = the first that applies:", self.name(*result)),
            Step::Map { result, item, list, .. } => {
                format!(
                    "let {} = for each {} in {}:",
                    self.name(*result),
                    self.name(*item),
                    self.value(*list)
                )
            }
            Step::Recall(result, key, ..) => {
                format!("let {} = once for each ({}):", self.name(*result), self.values(&key.inputs))
            }
            Step::Once(key) => format!("unless already done for ({})", self.values(&key.inputs)),
            Step::Fork(_) => "each of:".to_owned(),
            Step::Found => "found".to_owned(),
            Step::Keep(row) => format!("keep ({})", self.values(row)),
            Step::Answer(row) => format!("answer ({})", self.values(row)),
            Step::DeriveRow(row) => format!("derive ({})", self.values(row)),
            Step::Derive(key, member) => format!("derive {}{}", self.value(*member), self.under(*key)),
            Step::DeriveAll(key, set) => format!("derive all of {}{}", self.name(*set), self.under(*key)),
            Step::Effect(EffectKind::Perform(_), operation, row) => {
                format!("perform {}", atom(&self.plan.operations[*operation].name, self.values(row)))
            }
            Step::Effect(kind, relation, row) => {
                let verb = if matches!(*kind, EffectKind::Add(_)) { "add" } else { "delete" };
                format!("{verb} {}", atom(&self.plan.relations[*relation].name, self.values(row)))
            }
            Step::Subscribe { call, key, saved, piece } => {
                format!(
                    "run part {piece} on ({}) and each answer of {}",
                    self.values(saved),
                    self.call(*call, key)
                )
            }
            Step::Forward(call, key) => format!("answer as {} does", self.call(*call, key)),
            Step::Jump(piece, row) => format!("run part {piece} on ({})", self.values(row)),
        }
    }

    fn under(&self, key: Operand) -> String {
        let alone = key == Operand::Constant(epilog_term::shapes::ONLY);
        if alone { String::new() } else { format!(" under {}", self.value(key)) }
    }

    fn evaluation(&mut self, depth: usize, evaluation: &Evaluation) {
        self.steps(depth, &evaluation.steps);
        self.line(depth, &format!("give {}", self.value(evaluation.value)));
    }

    fn steps(&mut self, mut depth: usize, steps: &[Step]) {
        for step in steps {
            self.line(depth, &self.heading(step));
            match step {
                Step::Exists(steps, _) | Step::Collect { steps, .. } | Step::Gather(_, steps) => {
                    self.steps(depth + 1, steps)
                }
                Step::Map { each, .. } | Step::Recall(.., each) => self.evaluation(depth + 1, each),
                Step::Fork(branches) => branches.iter().for_each(|branch| {
                    self.line(depth + 1, "branch:");
                    self.steps(depth + 2, branch);
                }),
                Step::Cases(_, cases) => cases.iter().for_each(|(condition, value)| {
                    self.line(depth + 1, "case:");
                    self.steps(depth + 2, condition);
                    self.evaluation(depth + 2, value);
                }),
                _ => depth += usize::from(step.is_loop()),
            }
        }
    }
}
