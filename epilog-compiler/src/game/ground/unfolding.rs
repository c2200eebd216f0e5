//! Puts the body of a rule as constraints on *unknowns*: the variables that join its subgoals.
//!
//! A subgoal with too many unknowns is *unfolded*: replaced by the body of its view's one rule.

use std::rc::Rc;

use epilog_term::{IdVec, Value};

use super::rules::{GroundingRule, RuleBook};
use super::variables::{RowValues, VariableMask};
use crate::game::network::UnknownId;
use crate::ir::walk::Part;
use crate::ir::{Goal, Pattern, Program, Subgoal, VariableId};

/// The most unknowns in one constraint.
const MAX_ARITY: usize = 3;
/// The most rules that are unfolded inside one another. This also bounds the recursion here.
const MAX_DEPTH: usize = 8;

/// What a variable of a rule stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum VariableMeaning {
    Fixed(Value),
    Unknown(UnknownId),
    /// It has no value, and occurs in one subgoal only.
    Local,
}

type VariableMeanings = IdVec<VariableId, VariableMeaning>;

/// A subgoal as a constraint.
pub struct SubgoalConstraint<'p> {
    pub rule: &'p GroundingRule<'p>,
    pub subgoal: &'p Subgoal,
    /// In rising order.
    pub unknowns: Vec<UnknownId>,
    meanings: Rc<VariableMeanings>,
}

impl SubgoalConstraint<'_> {
    /// The values of its rule's variables, given those of its own unknowns in order. A blank leaves one open.
    pub fn values(&self, tuple: &[Value]) -> RowValues {
        assert_eq!(tuple.len(), self.unknowns.len(), "each unknown has a value or a blank");
        let value = |meaning: &VariableMeaning| match meaning {
            VariableMeaning::Fixed(value) => *value,
            VariableMeaning::Unknown(unknown) => {
                self.unknowns.binary_search(unknown).map_or(Value::ANY, |place| tuple[place])
            }
            VariableMeaning::Local => Value::ANY,
        };
        self.meanings.iter().map(value).collect()
    }

    /// A variable of the subgoal that stands for one of its unknowns.
    pub fn variable_for(&self, unknown: UnknownId) -> VariableId {
        let mut variables = Part::Goal(&self.subgoal.goal).variables().into_iter();
        let found = variables.find(|&variable| self.meanings[variable] == VariableMeaning::Unknown(unknown));
        found.expect("the unknowns of a constraint are among its variables")
    }
}

/// A rule's body as constraints.
pub struct Unfolding<'p> {
    program: &'p Program,
    rules: &'p RuleBook<'p>,
    unknown_count: usize,
    pub constraints: Vec<SubgoalConstraint<'p>>,
}

impl<'p> Unfolding<'p> {
    /// Gives nothing if some subgoal keeps too many unknowns.
    pub fn of(
        program: &'p Program,
        rules: &'p RuleBook<'p>,
        rule: &'p GroundingRule<'p>,
        values: &RowValues,
    ) -> Option<Self> {
        let meaning = |&value: &Value| {
            if value == Value::ANY { VariableMeaning::Local } else { VariableMeaning::Fixed(value) }
        };
        let mut unfolding = Self { program, rules, unknown_count: 0, constraints: Vec::new() };
        unfolding.add_body(rule, values.iter().map(meaning).collect(), 0)?;
        Some(unfolding)
    }

    pub fn unknowns(&self) -> impl Iterator<Item = UnknownId> {
        (0..self.unknown_count).map(UnknownId::new)
    }

    fn add_body(
        &mut self,
        rule: &'p GroundingRule<'p>,
        mut meanings: VariableMeanings,
        depth: usize,
    ) -> Option<()> {
        let joining = VariableMask::joining(rule.body);
        for (variable, meaning) in meanings.iter_mut_enumerated() {
            if *meaning == VariableMeaning::Local && joining.contains(variable) {
                *meaning = VariableMeaning::Unknown(UnknownId::new(self.unknown_count));
                self.unknown_count += 1;
            }
        }
        let meanings = Rc::new(meanings);
        for subgoal in rule.body {
            let (unknowns, local_count) = open_variables(subgoal, &meanings);
            let is_wide = unknowns.len() + local_count > MAX_ARITY;
            if is_wide
                && depth < MAX_DEPTH
                && let Some((inner, inner_meanings)) = self.only_rule(subgoal, &meanings)
            {
                self.add_body(inner, inner_meanings, depth + 1)?;
            } else if unknowns.len() <= MAX_ARITY {
                self.constraints.push(SubgoalConstraint {
                    rule,
                    subgoal,
                    unknowns,
                    meanings: meanings.clone(),
                });
            } else {
                return None;
            }
        }
        Some(())
    }

    /// The one rule that answers a subgoal, and what its variables stand for, if the arguments pair off plainly.
    fn only_rule(
        &self,
        subgoal: &Subgoal,
        outer: &VariableMeanings,
    ) -> Option<(&'p GroundingRule<'p>, VariableMeanings)> {
        let Goal::Atom(view, arguments) = &subgoal.goal else { return None };
        let [rule] = &self.rules.views[*view][..] else { return None };
        let has_facts = !self.program.predicates[*view].facts.is_empty();
        if has_facts || rule.is_ordered || rule.has_too_many_variables() {
            return None;
        }
        let repeats_a_variable = rule.masks().head.len() as usize != rule.head.len();
        if repeats_a_variable {
            return None;
        }
        let mut meanings: VariableMeanings = rule.unbound().iter().map(|_| VariableMeaning::Local).collect();
        let mut passed = VariableMask::NONE;
        for (parameter, argument) in rule.head.iter().zip(arguments) {
            let Pattern::Variable(inner) = *parameter else { return None };
            meanings[inner] = match *argument {
                Pattern::Ground(value) => VariableMeaning::Fixed(value),
                Pattern::Compound(..) => return None,
                Pattern::Variable(variable) => {
                    // Inside, a local variable that is passed twice would become two.
                    if outer[variable] == VariableMeaning::Local && passed.contains(variable) {
                        return None;
                    }
                    passed |= VariableMask::only(variable);
                    outer[variable]
                }
            };
        }
        Some((rule, meanings))
    }
}

/// The distinct unknowns of a subgoal in rising order, and how many local variables it has.
fn open_variables(subgoal: &Subgoal, meanings: &VariableMeanings) -> (Vec<UnknownId>, usize) {
    let mut unknowns = Vec::new();
    let mut local_count = 0;
    for variable in Part::Goal(&subgoal.goal).variables() {
        match meanings[variable] {
            VariableMeaning::Unknown(unknown) => unknowns.push(unknown),
            VariableMeaning::Local => local_count += 1,
            VariableMeaning::Fixed(_) => {}
        }
    }
    unknowns.sort_unstable();
    unknowns.dedup();
    (unknowns, local_count)
}
