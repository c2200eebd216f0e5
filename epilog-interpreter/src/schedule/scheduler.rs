//! Copies a rule with each of its conjunctions in order.

use epilog_compiler::analysis::modes::Modes;
use epilog_compiler::ir::walk::Part;
use epilog_compiler::ir::{AnyRule, Case, Expression, Goal, Pattern, Program, Subgoal, VariableId};
use epilog_term::{IdSlice, PredicateId, Value, with_stack};

use super::origins::{Origins, Pedigree, Pedigrees};
use super::ranking::{Purpose, Ranking};

/// A rule's body and value, put in order.
pub(super) struct ReorderedRule {
    pub body: Vec<Subgoal>,
    pub value: Option<Expression>,
    pub variable_count: usize,
}

/// Orders a rule whose variables start with these values.
pub(super) fn reorder(
    program: &Program,
    rule: AnyRule<'_>,
    values: &IdSlice<VariableId, Value>,
    purpose: Purpose,
) -> ReorderedRule {
    let origins = Origins::new(Modes::new(&program.schema, rule));
    let ranking = Ranking { program, owner: rule.owner, purpose, origins };
    let mut scheduler = Scheduler { ranking, variable_count: values.len() };
    let pedigree = |value: &Value| if value.is_unbound() { Pedigree::Unbound } else { Pedigree::Caller };
    let mut known: Pedigrees = values.iter().map(pedigree).collect();
    let body = scheduler.conjunction(&rule.rule.body, &mut known);
    let value = rule.value.map(|value| scheduler.expression(value, &known));
    ReorderedRule { body, value, variable_count: scheduler.variable_count }
}

struct Scheduler<'r> {
    ranking: Ranking<'r>,
    variable_count: usize,
}

impl<'r> Scheduler<'r> {
    fn conjunction(&mut self, subgoals: &'r [Subgoal], known: &mut Pedigrees) -> Vec<Subgoal> {
        let mut waiting: Vec<&Subgoal> = subgoals.iter().collect();
        let mut ordered = Vec::new();
        while !waiting.is_empty() {
            let next = waiting.remove(self.ranking.choose(&waiting, known));
            with_stack(|| self.append(next, known, &mut ordered));
            let has_run = self.ranking.origins.run(&next.goal, known);
            assert!(has_run, "only a subgoal that is ready is chosen");
        }
        ordered
    }

    /// A conjunction whose bindings nothing after it sees.
    fn inner_conjunction(&mut self, subgoals: &'r [Subgoal], known: &Pedigrees) -> Vec<Subgoal> {
        self.conjunction(subgoals, &mut known.clone())
    }

    /// Appends a subgoal, with all inside it put in order.
    fn append(&mut self, subgoal: &'r Subgoal, known: &Pedigrees, ordered: &mut Vec<Subgoal>) {
        let may_rewrite = self.ranking.purpose == Purpose::Answer;
        let mut comparisons = Vec::new();
        let mut goal = match &subgoal.goal {
            Goal::Atom(predicate, arguments) if may_rewrite => {
                self.finite_call(*predicate, arguments, known, &mut comparisons)
            }
            Goal::Not(body) => Goal::Not(self.inner_conjunction(body, known)),
            Goal::Or(branches) => {
                Goal::Or(branches.iter().map(|branch| self.inner_conjunction(branch, known)).collect())
            }
            Goal::Evaluate(value, pattern) => Goal::Evaluate(self.expression(value, known), pattern.clone()),
            Goal::Member(pattern, list) => Goal::Member(pattern.clone(), self.expression(list, known)),
            other => other.clone(),
        };
        let placed = |goal| Subgoal { goal, span: subgoal.span };
        if may_rewrite && self.one_solution_suffices(&subgoal.goal, known) {
            goal = Goal::Not(vec![placed(Goal::Not(vec![placed(goal)]))]);
        }
        ordered.push(placed(goal));
        ordered.extend(comparisons.into_iter().map(placed));
    }

    /// A call with a blank for each argument that could grow for ever. The comparisons then check those arguments.
    fn finite_call(
        &mut self,
        predicate: PredicateId,
        written: &[Pattern],
        known: &Pedigrees,
        comparisons: &mut Vec<Goal>,
    ) -> Goal {
        let mut arguments = written.to_vec();
        for column in self.ranking.growing_columns(predicate, written, known) {
            let blank = Pattern::Variable(VariableId::new(self.variable_count));
            self.variable_count += 1;
            let argument = std::mem::replace(&mut arguments[column], blank.clone());
            comparisons.push(Goal::Same(blank, argument));
        }
        Goal::Atom(predicate, arguments)
    }

    /// Whether a goal may have several solutions that the rest of the rule cannot tell apart.
    fn one_solution_suffices(&self, goal: &Goal, known: &Pedigrees) -> bool {
        let is_free = |variable: VariableId| known[variable] == Pedigree::Unbound;
        let may_have_several = match goal {
            Goal::Atom(..) => Part::Goal(goal).variables().into_iter().any(is_free),
            _ => matches!(goal, Goal::Or(_) | Goal::Member(..)),
        };
        may_have_several
            && !self.ranking.recurs(goal)
            && !self.ranking.origins.modes.shared(Part::Goal(goal)).into_iter().any(is_free)
    }

    fn expressions(&mut self, expressions: &'r [Expression], known: &Pedigrees) -> Vec<Expression> {
        expressions.iter().map(|expression| self.expression(expression, known)).collect()
    }

    fn expression(&mut self, expression: &'r Expression, known: &Pedigrees) -> Expression {
        with_stack(|| match expression {
            Expression::Term(_) => expression.clone(),
            Expression::Compound(constructor, inner) => {
                Expression::Compound(*constructor, self.expressions(inner, known))
            }
            Expression::Predefined(function, inner) => {
                Expression::Predefined(function, self.expressions(inner, known))
            }
            Expression::Defined(function, inner) => {
                Expression::Defined(*function, self.expressions(inner, known))
            }
            Expression::Aggregate(aggregate, template, body) => {
                Expression::Aggregate(aggregate, template.clone(), self.inner_conjunction(body, known))
            }
            Expression::If(cases) => {
                Expression::If(cases.iter().map(|case| self.case(case, known.clone())).collect())
            }
            Expression::Map { item, each, list } => {
                let mut inside = known.clone();
                inside[*item] = Pedigree::Data;
                let each = Box::new(self.expression(each, &inside));
                let list = Box::new(self.expression(list, known));
                Expression::Map { item: *item, each, list }
            }
        })
    }

    fn case(&mut self, case: &'r Case, mut known: Pedigrees) -> Case {
        let condition = self.conjunction(&case.condition, &mut known);
        Case { condition, value: self.expression(&case.value, &known) }
    }
}
