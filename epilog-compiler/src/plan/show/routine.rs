//! The steps of a routine, a line each. What runs inside a step, or for each turn of a loop, is indented.

use std::fmt::{self, Formatter};

use epilog_term::shapes::{ONLY, RelationId};
use epilog_term::with_stack;

use super::phrases::{RoutinePhrases, atom};
use crate::ir::EffectKind;
use crate::plan::data::{
    Conclusion, Evaluation, Expected, LoopStep, Operand, PieceId, Plan, PlanStep, Register, RoutineId,
};

/// Writes a routine. A variant of a whole rule is titled with the relation of its `seed`.
pub(super) fn write_routine(
    out: &mut Formatter<'_>,
    plan: &Plan,
    id: RoutineId,
    seed: Option<RelationId>,
) -> fmt::Result {
    let routine = &plan.routines[id];
    let phrases = RoutinePhrases { plan, routine };
    let mut printer = StepPrinter { out, phrases };
    for (piece_id, piece) in routine.pieces.iter_enumerated() {
        let mut title = match seed {
            _ if piece_id != PieceId::FIRST => format!("part {piece_id}"),
            Some(seed) => format!("{}, from {}", plan.labels[routine.rule], plan.relations[seed].name),
            None => plan.labels[routine.rule].clone(),
        };
        if !piece.inputs.is_empty() {
            title += &format!(" ({})", phrases.registers(&piece.inputs));
        }
        printer.line(1, &format!("{title}:"))?;
        printer.steps(2, &piece.steps)?;
    }
    Ok(())
}

struct StepPrinter<'a, 'f> {
    out: &'a mut Formatter<'f>,
    phrases: RoutinePhrases<'a>,
}

impl StepPrinter<'_, '_> {
    fn line(&mut self, depth: usize, text: &str) -> fmt::Result {
        writeln!(self.out, "{}{text}", "  ".repeat(depth))
    }

    fn steps(&mut self, mut depth: usize, steps: &[PlanStep]) -> fmt::Result {
        for step in steps {
            self.line(depth, &heading(self.phrases, step))?;
            with_stack(|| self.inner_steps(depth + 1, step))?;
            if step.is_loop() {
                depth += 1;
            }
        }
        Ok(())
    }

    /// The steps that a step holds, if it holds any.
    fn inner_steps(&mut self, depth: usize, step: &PlanStep) -> fmt::Result {
        match step {
            PlanStep::Exists { steps, .. }
            | PlanStep::Collect { steps, .. }
            | PlanStep::Gather { steps, .. } => {
                self.steps(depth, steps)?;
            }
            PlanStep::Map { each: evaluation, .. } | PlanStep::Recall { evaluation, .. } => {
                self.evaluation(depth, evaluation)?;
            }
            PlanStep::Fork(branches) => {
                for branch in branches {
                    self.line(depth, "branch:")?;
                    self.steps(depth + 1, branch)?;
                }
            }
            PlanStep::Cases { cases, .. } => {
                for case in cases {
                    self.line(depth, "case:")?;
                    self.steps(depth + 1, &case.condition)?;
                    self.evaluation(depth + 1, &case.evaluation)?;
                }
            }
            PlanStep::Loop(_)
            | PlanStep::Conclude(_)
            | PlanStep::Let { .. }
            | PlanStep::Require { .. }
            | PlanStep::Unpack { .. }
            | PlanStep::Fetch { .. }
            | PlanStep::NewTable { .. }
            | PlanStep::Least { .. }
            | PlanStep::Once(_) => {}
        }
        Ok(())
    }

    fn evaluation(&mut self, depth: usize, evaluation: &Evaluation) -> fmt::Result {
        self.steps(depth, &evaluation.steps)?;
        self.line(depth, &format!("give {}", self.phrases.value(evaluation.value)))
    }
}

/// The line of a step itself.
fn heading(words: RoutinePhrases<'_>, step: &PlanStep) -> String {
    let define = |register: &Register, value: &str| format!("let {} = {value}", words.register(*register));
    match step {
        PlanStep::Loop(step) => loop_heading(words, step),
        PlanStep::Conclude(conclusion) => conclusion_heading(words, conclusion),
        PlanStep::Let { result, formula } => define(result, &words.formula(formula)),
        PlanStep::Require { condition, expected } => {
            format!("{} {}", if_or_unless(*expected), words.condition(condition))
        }
        PlanStep::Unpack { parts, term, constructor, .. } => {
            let pattern = atom(&words.constant(*constructor), &words.registers(parts));
            format!("if {} is {pattern}", words.value(*term))
        }
        PlanStep::Fetch { set, source } => define(set, &format!("{}, if it has any", words.set(source))),
        PlanStep::Exists { expected, .. } => format!("{} this finds something:", if_or_unless(*expected)),
        PlanStep::NewTable { table, .. } => define(table, "an empty table"),
        PlanStep::Collect { table, .. } => format!("fill {}:", words.register(*table)),
        PlanStep::Gather { set, .. } => define(set, "all that this derives, if anything:"),
        PlanStep::Least { row, table } => {
            format!("let ({}) = the least of {}", words.registers(row), words.register(*table))
        }
        PlanStep::Cases { result, .. } => define(result, "the first that applies:"),
        PlanStep::Map { result, item, list, .. } => {
            define(result, &format!("for each {} in {}:", words.register(*item), words.value(*list)))
        }
        PlanStep::Recall { result, key, .. } => {
            define(result, &format!("once for each ({}):", words.values(&key.inputs)))
        }
        PlanStep::Once(key) => format!("unless already done for ({})", words.values(&key.inputs)),
        PlanStep::Fork(_) => "each of:".to_owned(),
    }
}

fn if_or_unless(expected: Expected) -> &'static str {
    match expected {
        Expected::Holds => "if",
        Expected::Fails => "unless",
    }
}

fn loop_heading(words: RoutinePhrases<'_>, step: &LoopStep) -> String {
    match step {
        LoopStep::Members { member, sets } => {
            let sets: Vec<_> = sets.iter().map(|&set| words.register(set)).collect();
            format!("for {} in {}", words.register(*member), sets.join(" and "))
        }
        LoopStep::Groups { key, group, relation } => {
            let relation = &words.plan.relations[*relation].name;
            format!("for {} with its group {} in {relation}", words.register(*key), words.register(*group))
        }
        LoopStep::Rows { row, source } => format!("for ({}) in {}", words.registers(row), words.rows(source)),
        LoopStep::Items { item, list } => {
            format!("for {} in the list {}", words.register(*item), words.value(*list))
        }
    }
}

fn conclusion_heading(words: RoutinePhrases<'_>, conclusion: &Conclusion) -> String {
    let under = |key: Operand| {
        let is_only_group = key == Operand::Constant(ONLY);
        if is_only_group { String::new() } else { format!(" under {}", words.value(key)) }
    };
    match conclusion {
        Conclusion::Found => "found".to_owned(),
        Conclusion::Keep(row) => format!("keep ({})", words.values(row)),
        Conclusion::Answer(row) => format!("answer ({})", words.values(row)),
        Conclusion::DeriveRow(row) => format!("derive ({})", words.values(row)),
        Conclusion::Derive { key, member } => format!("derive {}{}", words.value(*member), under(*key)),
        Conclusion::DeriveAll { key, set } => {
            format!("derive all of {}{}", words.register(*set), under(*key))
        }
        Conclusion::Effect { kind, arguments } => match *kind {
            EffectKind::Add(predicate) => format!("add {}", words.fact(predicate, arguments)),
            EffectKind::Delete(predicate) => format!("delete {}", words.fact(predicate, arguments)),
            EffectKind::Perform(operation) => {
                format!("perform {}", atom(&words.plan.operations[operation].name, &words.values(arguments)))
            }
        },
        Conclusion::Subscribe { call, key, saved, piece } => {
            format!(
                "run part {piece} on ({}) and each answer of {}",
                words.values(saved),
                words.call(*call, key)
            )
        }
        Conclusion::Forward { call, key } => format!("answer as {} does", words.call(*call, key)),
        Conclusion::Jump { piece, inputs } => format!("run part {piece} on ({})", words.values(inputs)),
    }
}
