//! Finds proofs that are not circular.
//!
//! Any rule instance with true subgoals proves a fact of a view that is not recursive. In a recursion, an instance
//! counts only once its recursive subgoals have been proved, so instances wait on them as in forward chaining.

use std::collections::VecDeque;

use epilog_compiler::ir::walk::Part;
use epilog_compiler::ir::{AnyRule, Goal, Subgoal};
use epilog_term::{IdVec, PredicateId, Value};
use foldhash::HashMap;
use smallvec::SmallVec;

use super::explainer::{Derivation, Explainer, Support};
use super::explanation::Reason;
use super::sketch::{Sketch, WhyQuestion};
use crate::Result;
use crate::schedule::Purpose;
use crate::solve::{Appetite, Bindings};
use crate::tuples::Tuple;

/// The search is breadth first, for the shortest proof, until it has this many instances. Then it is depth first.
const BREADTH: usize = 200_000;

epilog_term::ids! {
    /// A [`PendingProof`].
    struct PendingId;
}

/// The search for one proof.
#[derive(Default)]
struct ProofSearch<'a> {
    queue: VecDeque<WhyQuestion>,
    met: HashMap<WhyQuestion, Lemma>,
    pending: IdVec<PendingId, PendingProof<'a>>,
}

/// A question that the search has met.
#[derive(Default)]
struct Lemma {
    /// Whether its instances have been listed.
    is_listed: bool,
    /// The proofs that wait for it.
    dependants: SmallVec<[PendingId; 2]>,
}

/// An instance that waits for its recursive subgoals to be proved.
struct PendingProof<'a> {
    head: WhyQuestion,
    /// It is taken once nothing is unproved.
    instance: Option<Derivation<'a>>,
    unproved: usize,
}

impl<'a> Explainer<'a> {
    pub(super) fn explain_answer(&mut self, question: &WhyQuestion) -> Result<Sketch> {
        if !self.has_rules(question.predicate) {
            return Ok(self.fact(question));
        }
        self.prove(question)?;
        let Derivation { rule, mut trail } = match self.proofs.get(question) {
            Some(Support::Rule(instance)) => instance.clone(),
            Some(Support::Fact) => return Ok(self.fact(question)),
            None => {
                let note = "it depends on the clock or on chance, and did not come out the same again";
                return Ok(Sketch::yes(Reason::Omitted, note));
            }
        };
        trail.sort_by_key(|held| held.subgoal.span);
        let place = self.place(rule.span);
        let sketch = Sketch::yes(Reason::Rule, format!("by the rule at {place}")).at(place);
        Ok(sketch.with(self.all_held(&trail, 0)?))
    }

    /// The step for a fact that needs no rule.
    fn fact(&self, question: &WhyQuestion) -> Sketch {
        let written =
            if self.is_skipping { &[][..] } else { &self.program.predicates[question.predicate].facts };
        let Some(fact) = written.iter().find(|fact| fact.arguments[..] == question.arguments()[..]) else {
            return Sketch::yes(Reason::Given, "a given fact");
        };
        let place = self.place(fact.span);
        Sketch::yes(Reason::Stated, format!("a fact at {place}")).at(place)
    }

    fn prove(&mut self, root: &WhyQuestion) -> Result<()> {
        let mut search = ProofSearch::default();
        search.queue.push_back(root.clone());
        while !self.proofs.contains_key(root) {
            let next = if search.pending.len() < BREADTH {
                search.queue.pop_front()
            } else {
                search.queue.pop_back()
            };
            let Some(question) = next else {
                break;
            };
            let lemma = search.met.entry(question.clone()).or_default();
            let is_awaited =
                lemma.dependants.iter().any(|&proof| !self.proofs.contains_key(&search.pending[proof].head));
            if !lemma.is_listed && (is_awaited || question == *root) {
                lemma.is_listed = true;
                self.list_instances(&question, &mut search)?;
            }
        }
        Ok(())
    }

    fn list_instances(&mut self, question: &WhyQuestion, search: &mut ProofSearch<'a>) -> Result<()> {
        let answer = question.arguments();
        let is_ground = answer.iter().all(|&value| self.terms().is_ground(value));
        if is_ground && !self.solver.supply.facts(question.predicate, answer).is_empty() {
            self.record(question.clone(), Support::Fact, search);
            return Ok(());
        }
        for rule in &self.program.predicates[question.predicate].rules {
            let rule = AnyRule::of_view(self.program, question.predicate, rule);
            if self.offer_instances(question, rule, search)? == Appetite::Enough {
                break;
            }
        }
        Ok(())
    }

    /// Offers the instances of one rule that have the question's answer as their head.
    fn offer_instances(
        &mut self,
        question: &WhyQuestion,
        rule: AnyRule<'a>,
        search: &mut ProofSearch<'a>,
    ) -> Result<Appetite> {
        let answer = question.arguments();
        let Some((bindings, schedule)) = self.solver.enter(rule, &question.call, Purpose::Prove) else {
            return Ok(Appetite::More);
        };
        if !rule.ordered && self.ignores_call(question.predicate, &bindings, schedule.body) {
            let instances = self.whole_rule(rule)?.get(answer).cloned();
            let is_proved = instances
                .into_iter()
                .flatten()
                .any(|instance| self.offer(question, instance, search) == Appetite::Enough);
            return Ok(if is_proved { Appetite::Enough } else { Appetite::More });
        }
        self.search(&bindings, schedule.body, &mut |explainer, end| {
            let terms = explainer.terms();
            let fits = |(argument, &value)| terms.matches(end.bindings.term(terms, argument), value);
            if end.is_solution() && rule.rule.head.iter().zip(answer).all(fits) {
                explainer.offer(question, Derivation { rule: rule.rule, trail: end.trail.into() }, search)
            } else {
                Appetite::More
            }
        })
    }

    /// Whether a rule reads all of its own recursion before it uses its head, as a counter does. Running it once
    /// for each step of a proof would take quadratic time.
    fn ignores_call(&self, view: PredicateId, bindings: &Bindings<'a>, body: &[Subgoal]) -> bool {
        let is_from_call =
            |part| matches!(part, Part::Variable(variable) if bindings[variable] != Value::ANY);
        let mut before_call_is_used =
            body.iter().take_while(|subgoal| !Part::Goal(&subgoal.goal).any(is_from_call));
        self.program.schema.predicates[view].given.is_empty()
            && before_call_is_used
                .any(|subgoal| matches!(subgoal.goal, Goal::Atom(callee, _) if self.together(view, callee)))
    }

    /// All the instances of a rule, by head.
    fn whole_rule(&mut self, rule: AnyRule<'a>) -> Result<&HashMap<Tuple, Vec<Derivation<'a>>>> {
        let id = rule.rule.id;
        if self.whole_rules.contains_key(&id) {
            return Ok(&self.whole_rules[&id]);
        }
        let blanks = vec![Value::ANY; rule.rule.head.len()];
        let (bindings, schedule) =
            self.solver.enter(rule, &blanks, Purpose::Prove).expect("blanks match any head");
        let mut by_head: HashMap<Tuple, Vec<Derivation<'a>>> = HashMap::default();
        self.search(&bindings, schedule.body, &mut |explainer, end| {
            if end.is_solution() {
                explainer.solver.fill(size_of_val(end.trail));
                let head = end.bindings.tuple(explainer.terms(), &rule.rule.head);
                let instances = by_head.entry(head).or_insert_with(|| Vec::with_capacity(1));
                instances.push(Derivation { rule: rule.rule, trail: end.trail.into() });
            }
            Appetite::More
        })?;
        Ok(self.whole_rules.entry(id).or_insert(by_head))
    }

    /// Takes note of an instance for a question, and says whether more are wanted.
    fn offer(
        &mut self,
        head: &WhyQuestion,
        instance: Derivation<'a>,
        search: &mut ProofSearch<'a>,
    ) -> Appetite {
        let mut unproved = 0;
        for premise in instance.trail.iter().filter_map(|held| self.premise(held)) {
            if self.together(head.predicate, premise.predicate) && !self.proofs.contains_key(&premise) {
                unproved += 1;
                search.met.entry(premise.clone()).or_default().dependants.push(search.pending.next_key());
                search.queue.push_back(premise);
            }
        }
        if unproved == 0 {
            self.record(head.clone(), Support::Rule(instance), search);
            return Appetite::Enough;
        }
        self.solver.fill(size_of_val(&*instance.trail) + 4 * size_of::<PendingProof<'_>>());
        search.pending.push(PendingProof { head: head.clone(), instance: Some(instance), unproved });
        Appetite::More
    }

    /// Records a proof, and all those that it completes.
    fn record(&mut self, question: WhyQuestion, support: Support<'a>, search: &mut ProofSearch<'a>) {
        let mut fresh = VecDeque::from([(question, support)]);
        while let Some((question, support)) = fresh.pop_front() {
            if self.proofs.contains_key(&question) {
                continue;
            }
            for &dependant in search.met.get(&question).iter().flat_map(|lemma| &lemma.dependants) {
                let pending = &mut search.pending[dependant];
                pending.unproved -= 1;
                if pending.unproved == 0 {
                    let instance = pending.instance.take().expect("a proof is completed once");
                    fresh.push_back((pending.head.clone(), Support::Rule(instance)));
                }
            }
            self.proofs.insert(question, support);
        }
    }
}
