//! Finds proofs that are not circular.
//!
//! Any rule instance with true subgoals proves a fact of a view that is not recursive. In a recursion, an instance
//! counts only once its recursive subgoals have been proved, so instances wait on them as in forward chaining.

use std::collections::VecDeque;

use epilog_compiler::ir::WrittenFact;
use epilog_compiler::ir::{Goal, Rule, Subgoal};
use epilog_term::Value;
use foldhash::HashMap;

use super::draft::Draft;
use super::trace::Held;
use super::{Explainer, Question, Reason};
use crate::prepare::walk::Part;
use crate::prepare::{Purpose, Sentence};
use crate::solve::{Flow, Scope};
use crate::store::Source;
use crate::{Result, Row};

/// The search is breadth first, for the shortest proof, until it has this many instances. Then it is depth first.
const BREADTH: usize = 200_000;

/// A rule, and the subgoals that held.
type Instance<'a> = (&'a Rule, Box<[Held<'a>]>);

#[derive(Default)]
pub(super) struct Proofs<'a> {
    /// The instance that proves each question. A fact needs none.
    found: HashMap<Question, Option<Instance<'a>>>,
    /// All the instances of some rules, by head.
    whole_rules: HashMap<usize, HashMap<Row, Vec<Instance<'a>>>>,
}

/// The search for one proof.
#[derive(Default)]
struct Search<'a> {
    queue: VecDeque<Question>,
    /// For each question met, whether its instances have been listed, and the candidates that wait for it.
    met: HashMap<Question, (bool, smallvec::SmallVec<[usize; 2]>)>,
    candidates: Vec<Candidate<'a>>,
}

struct Candidate<'a> {
    head: Question,
    instance: Option<Instance<'a>>,
    unproved: usize,
}

impl<'a> Explainer<'a> {
    pub(super) fn explain_answer(&mut self, question: &Question) -> Result<Draft> {
        if self.has_rules(question.predicate) {
            self.prove(question)?;
        } else {
            return Ok(self.fact(question));
        }
        let (rule, mut trail) = match self.proofs.found.get(question) {
            Some(Some((rule, trail))) => (*rule, trail.to_vec()),
            Some(None) => return Ok(self.fact(question)),
            None => {
                let note = "it depends on the clock or on chance, and did not come out the same again";
                return Ok(Draft::new(String::new(), true, Reason::Omitted, note));
            }
        };
        trail.sort_by_key(|held| held.subgoal.span);
        let place = self.place(rule.span);
        let draft = Draft::new(String::new(), true, Reason::Rule, format!("by the rule at {place}"));
        Ok(draft.at(place).with(self.all_held(&trail, 0)?))
    }

    /// The step for a fact that needs no rule.
    pub(super) fn fact(&self, question: &Question) -> Draft {
        let facts = if self.skipping { &[][..] } else { &self.program.predicates[question.predicate].facts };
        match facts.iter().find(|fact| question.answer.as_deref() == Some(&fact.arguments)) {
            Some(WrittenFact { span, .. }) => {
                let place = self.place(*span);
                Draft::new(String::new(), true, Reason::Stated, format!("a fact at {place}")).at(place)
            }
            None => Draft::new(String::new(), true, Reason::Given, "a given fact"),
        }
    }

    fn prove(&mut self, root: &Question) -> Result<()> {
        let mut search = Search::default();
        search.queue.push_back(root.clone());
        while !self.proofs.found.contains_key(root) {
            let next = if search.candidates.len() < BREADTH {
                search.queue.pop_front()
            } else {
                search.queue.pop_back()
            };
            let Some(question) = next else { break };
            let (listed, waiting) = search.met.entry(question.clone()).or_default();
            let needed = waiting.iter().any(|&n| !self.proofs.found.contains_key(&search.candidates[n].head));
            if !*listed && (needed || question == *root) {
                *listed = true;
                self.list_instances(&question, &mut search)?;
            }
        }
        Ok(())
    }

    fn list_instances(&mut self, question: &Question, search: &mut Search<'a>) -> Result<()> {
        let (predicate, answer) = (question.predicate, question.answer.as_ref().unwrap_or(&question.call));
        let ground = answer.iter().all(|&value| self.solver.terms().is_ground(value));
        if ground && self.solver.source.facts(predicate, answer).count > 0 {
            self.proved(question.clone(), None, search);
            return Ok(());
        }
        for rule in &self.program.predicates[predicate].rules {
            let sentence = Sentence::view(self.program, predicate, rule);
            let Some((scope, schedule)) = self.solver.enter(sentence, &question.call, Purpose::Prove) else {
                continue;
            };
            let flow = if self.ignores_call(sentence, &scope, schedule.body) {
                let instances = self.whole_rule(sentence)?.get(answer).cloned().unwrap_or_default();
                let proves = |instance| self.offer(question, instance, search) == Flow::Stop;
                if instances.into_iter().any(proves) { Flow::Stop } else { Flow::Go }
            } else {
                self.search(&scope, schedule.body, &mut |explainer, end| {
                    let terms = explainer.solver.terms();
                    let fits = |(argument, &value)| terms.matches(end.scope.term(terms, argument), value);
                    if end.left.is_empty() && rule.head.iter().zip(answer).all(fits) {
                        explainer.offer(question, (rule, end.trail.into()), search)
                    } else {
                        Flow::Go
                    }
                })?
            };
            if flow == Flow::Stop {
                break;
            }
        }
        Ok(())
    }

    /// Whether a rule reads all of its own recursion before it uses its head, as a counter does. Running it once
    /// for each step of a proof would take quadratic time.
    fn ignores_call(&self, sentence: Sentence<'a>, scope: &Scope<'a>, body: &[Subgoal]) -> bool {
        let Some(view) = sentence.view.filter(|_| !sentence.ordered) else { return false };
        let uses_call = |subgoal: &Subgoal| {
            Part::Goal(&subgoal.goal)
                .any(|part| matches!(part, Part::Variable(v) if scope.values[v.index()] != Value::ANY))
        };
        let recurs = |subgoal: &Subgoal| matches!(subgoal.goal, Goal::Atom(callee, _) if self.solver.prepared.analysis.together(view, callee.index()));
        self.program.schema.predicates[epilog_term::PredicateId::new(view)].given.is_empty()
            && body.iter().take_while(|subgoal| !uses_call(subgoal)).any(recurs)
    }

    fn whole_rule(&mut self, sentence: Sentence<'a>) -> Result<&HashMap<Row, Vec<Instance<'a>>>> {
        let rule = sentence.rule;
        if !self.proofs.whole_rules.contains_key(&rule.id.index()) {
            let mut by_head: HashMap<Row, Vec<Instance<'a>>> = HashMap::default();
            let blanks = vec![Value::ANY; rule.head.len()];
            if let Some((scope, schedule)) = self.solver.enter(sentence, &blanks, Purpose::Prove) {
                self.search(&scope, schedule.body, &mut |explainer, end| {
                    if end.left.is_empty() {
                        explainer.solver.fill(size_of_val(end.trail));
                        let head = end.scope.row(explainer.solver.terms(), &rule.head);
                        by_head
                            .entry(head)
                            .or_insert_with(|| Vec::with_capacity(1))
                            .push((rule, end.trail.into()));
                    }
                    Flow::Go
                })?;
            }
            self.proofs.whole_rules.insert(rule.id.index(), by_head);
        }
        Ok(&self.proofs.whole_rules[&rule.id.index()])
    }

    /// Takes note of an instance for a question, and says whether more are wanted.
    fn offer(&mut self, head: &Question, instance: Instance<'a>, search: &mut Search<'a>) -> Flow {
        let analysis = &self.solver.prepared.analysis;
        let mut unproved = 0;
        for premise in instance.1.iter().filter_map(|held| self.premise(held)) {
            if analysis.together(head.predicate.index(), premise.predicate.index())
                && !self.proofs.found.contains_key(&premise)
            {
                unproved += 1;
                search.met.entry(premise.clone()).or_default().1.push(search.candidates.len());
                search.queue.push_back(premise);
            }
        }
        if unproved == 0 {
            self.proved(head.clone(), Some(instance), search);
            return Flow::Stop;
        }
        self.solver.fill(size_of_val(&*instance.1) + 4 * size_of::<Candidate<'_>>());
        search.candidates.push(Candidate { head: head.clone(), instance: Some(instance), unproved });
        Flow::Go
    }

    /// Records a proof, and all those that it completes.
    fn proved(&mut self, question: Question, instance: Option<Instance<'a>>, search: &mut Search<'a>) {
        let mut fresh = VecDeque::from([(question, instance)]);
        while let Some((question, instance)) = fresh.pop_front() {
            if self.proofs.found.contains_key(&question) {
                continue;
            }
            for &n in search.met.get(&question).iter().flat_map(|(_, waiting)| waiting) {
                let candidate = &mut search.candidates[n];
                candidate.unproved -= 1;
                if candidate.unproved == 0 {
                    fresh.push_back((candidate.head.clone(), candidate.instance.take()));
                }
            }
            self.proofs.found.insert(question, instance);
        }
    }
}
