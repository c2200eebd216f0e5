//! Picks the subgoal to run next.

use epilog_compiler::ir::walk::Part;
use epilog_compiler::ir::{Callee, Goal, Pattern, Program, Subgoal};
use epilog_term::PredicateId;

use super::origins::{Origins, Pedigree, Pedigrees};

/// Why a rule is run.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Purpose {
    /// For its answers. Subgoals may be rewritten.
    Answer,
    /// For a proof. Subgoals may move but stay as they are.
    Prove,
    /// To show how far it gets. Subgoals keep their written order where they can.
    Show,
}

/// How soon a subgoal should run: the least goes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Urgency {
    tier: Tier,
    /// Whether it recurs, or in a scan whether it may never end.
    is_risky: bool,
    /// A guess at how many more solutions it has than others of its tier.
    breadth: usize,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Tier {
    /// It tests or computes, and has at most one solution.
    Test,
    /// An atom that shares a bound variable.
    Join,
    /// A choice that shares one, or a function that may fail on what the caller supplied.
    Choice,
    /// It shares none.
    Scan,
    /// A recursive call with an argument built from the call in progress.
    LastResort,
}

/// Ranks the subgoals of one rule.
pub(super) struct Ranking<'r> {
    pub program: &'r Program,
    /// What the rule defines.
    pub owner: Callee,
    pub purpose: Purpose,
    pub origins: Origins<'r>,
}

impl<'r> Ranking<'r> {
    /// The place of the subgoal to run next.
    pub fn choose(&self, waiting: &[&'r Subgoal], known: &Pedigrees) -> usize {
        let mut ready: Vec<usize> =
            (0..waiting.len()).filter(|&place| self.origins.is_ready(&waiting[place].goal, known)).collect();
        let first = *ready.first().expect("in a safe rule, some subgoal can always run");
        ready.retain(|&place| place == first || !self.needs_guards(&waiting[place].goal));
        ready.retain(|&place| !self.overtakes_a_guard(waiting, place, known));
        let best = match self.purpose {
            Purpose::Show => ready.first().copied(),
            Purpose::Answer | Purpose::Prove => {
                ready.into_iter().min_by_key(|&place| self.urgency(&waiting[place].goal, known))
            }
        };
        best.unwrap_or(first)
    }

    /// Whether a subgoal may raise an error, or never end, on values that those before it would reject.
    fn needs_guards(&self, goal: &Goal) -> bool {
        Part::Goal(goal).any(|part| part.needs_guards(self.program))
    }

    /// Whether running this subgoal now would put it ahead of a guard that can run first.
    fn overtakes_a_guard(&self, waiting: &[&'r Subgoal], place: usize, known: &Pedigrees) -> bool {
        if place == 0 || !self.needs_guards(&waiting[place].goal) {
            return false;
        }
        let guards = &waiting[..place];
        let harmless = waiting[place + 1..].iter().filter(|later| !self.needs_guards(&later.goal));
        let stuck =
            self.origins.run_all(guards.iter().chain(harmless).copied().collect(), &mut known.clone());
        guards.iter().any(|&guard| !stuck.iter().any(|&other| std::ptr::eq(other, guard)))
    }

    fn urgency(&self, goal: &Goal, known: &Pedigrees) -> Urgency {
        let variables = Part::Goal(goal).variables();
        let free = variables.iter().filter(|&&variable| known[variable] == Pedigree::Unbound).count();
        let is_joined = free < variables.len();
        let recurs = self.recurs(goal);
        let urgency = |tier, is_risky, breadth| Urgency { tier, is_risky, breadth };
        match goal {
            Goal::Atom(predicate, arguments)
                if !self.growing_columns(*predicate, arguments, known).is_empty() =>
            {
                urgency(Tier::LastResort, false, 0)
            }
            Goal::Atom(..) if free == 0 => urgency(Tier::Test, recurs, 0),
            Goal::Atom(..) if is_joined => urgency(Tier::Join, recurs, free),
            Goal::Atom(predicate, arguments) => {
                let has_constant = arguments.iter().any(|argument| matches!(argument, Pattern::Ground(_)));
                let is_endless = self.program.analysis.of_predicate(*predicate).endless;
                urgency(Tier::Scan, is_endless, usize::from(!has_constant))
            }
            Goal::Or(_) | Goal::Member(..) if free == 0 => urgency(Tier::Test, recurs, 1),
            Goal::Or(_) | Goal::Member(..) if is_joined => urgency(Tier::Choice, recurs, 0),
            Goal::Or(_) | Goal::Member(..) => urgency(Tier::Scan, false, 1),
            _ if self.needs_guards(goal)
                && variables.iter().any(|&variable| known[variable] == Pedigree::Caller) =>
            {
                urgency(Tier::Choice, false, 0)
            }
            _ => urgency(Tier::Test, false, 0),
        }
    }

    /// Whether a call of this predicate waits on a table, as one from a view to its own component does.
    fn is_recursive(&self, predicate: PredicateId) -> bool {
        matches!(self.owner, Callee::Predicate(_))
            && self.program.analysis.together(self.owner, Callee::Predicate(predicate))
    }

    pub fn recurs(&self, goal: &Goal) -> bool {
        Part::Goal(goal)
            .any(|part| matches!(part, Part::Goal(Goal::Atom(predicate, _)) if self.is_recursive(*predicate)))
    }

    /// The arguments of a recursive call that are built from the call in progress, and that it need not be given.
    pub fn growing_columns(
        &self,
        predicate: PredicateId,
        arguments: &[Pattern],
        known: &Pedigrees,
    ) -> Vec<usize> {
        if !self.is_recursive(predicate) {
            return Vec::new();
        }
        let comes_from_call = |variable| matches!(known[variable], Pedigree::Caller | Pedigree::Invented);
        let grows = |argument: &Pattern| match argument {
            Pattern::Variable(variable) => known[*variable] == Pedigree::Invented,
            _ => Part::term(argument).variables().into_iter().any(comes_from_call),
        };
        let given = &self.program.schema.predicates[predicate].given;
        (0..arguments.len()).filter(|column| !given.contains(column) && grows(&arguments[*column])).collect()
    }
}
