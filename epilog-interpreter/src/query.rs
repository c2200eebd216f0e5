//! Queries that the program does not define: a goal, a conjunction, or rules of their own.

use epilog_compiler::check_query;
use epilog_compiler::ir::{Case, Definition};
use epilog_compiler::ir::{Expression, Goal, Pattern, Program, Subgoal};
use epilog_term::{Database, Error, ErrorKind, Terms, Value, with_stack};

use crate::solve::consult;
use crate::store::Copier;

/// The answers to a [`query`].
#[derive(Clone, Debug)]
pub struct Answers {
    /// The name to print each under: the goal's predicate, the head of the rules, or `answer` for a conjunction.
    pub name: String,
    /// For a conjunction, the variables that the arguments are the values of.
    pub variables: Vec<String>,
    /// The number of arguments of each answer.
    pub arity: usize,
    /// The number of answers.
    pub count: usize,
    /// Their arguments laid end to end, in no particular order. The values are the database's.
    pub cells: Vec<Value>,
}

impl Answers {
    /// The arguments of each answer.
    pub fn rows(&self) -> impl Iterator<Item = &[Value]> {
        (0..self.count).map(|n| &self.cells[n * self.arity..][..self.arity])
    }
}

/// Answers a goal, a conjunction or query rules. The program's own predicates are left to the database.
///
/// # Errors
///
/// Mistakes in the text, and those of running it.
pub fn query(program: &Program, database: &mut dyn Database, text: &str) -> Result<Answers, Error> {
    let mut query = check_query(program, text).map_err(|mistakes| Error::new(ErrorKind::Syntax, mistakes))?;
    let Program { terms, predicates, functions, .. } = &mut query.program;
    let mut mover = Mover { copier: Copier::new(terms), to: database.terms_mut() };
    for predicate in &mut predicates[program.predicates.next_key()..] {
        predicate.facts.iter_mut().flat_map(|fact| &mut fact.arguments).for_each(|value| mover.value(value));
        for rule in &mut predicate.rules {
            mover.patterns(&mut rule.head);
            mover.conjunction(&mut rule.body);
        }
    }
    for Definition { rule, value } in
        functions[program.functions.next_key()..].iter_mut().flat_map(|f| &mut f.definitions)
    {
        mover.patterns(&mut rule.head);
        mover.expression(value);
    }
    let arity = query.program.schema.predicates[epilog_term::PredicateId::new(query.predicate)].arity;
    let rows = consult(&query.program, database, |mut solver| {
        solver.final_answers(query.predicate.into(), &vec![Value::ANY; arity], usize::MAX)
    })?;
    let (count, cells) = (rows.count, rows.cells.into_vec());
    Ok(Answers { name: query.name, variables: query.variables, arity, count, cells })
}

/// Gives the terms of a query the values that they have in the database.
struct Mover<'a> {
    copier: Copier<'a>,
    to: &'a mut Terms,
}

impl Mover<'_> {
    fn value(&mut self, value: &mut Value) {
        *value = self.copier.copy(*value, self.to);
    }

    fn patterns<'p>(&mut self, patterns: impl IntoIterator<Item = &'p mut Pattern>) {
        for pattern in patterns {
            match pattern {
                Pattern::Variable(_) => {}
                Pattern::Ground(value) => self.value(value),
                Pattern::Compound(constructor, inner) => {
                    self.value(constructor);
                    with_stack(|| self.patterns(inner));
                }
            }
        }
    }

    fn conjunction(&mut self, subgoals: &mut [Subgoal]) {
        for subgoal in subgoals {
            with_stack(|| match &mut subgoal.goal {
                Goal::Atom(_, arguments) | Goal::Test(_, arguments) => self.patterns(arguments),
                Goal::Not(body) => self.conjunction(body),
                Goal::Or(branches) => branches.iter_mut().for_each(|branch| self.conjunction(branch)),
                Goal::Same(left, right) | Goal::Distinct(left, right) => self.patterns([left, right]),
                Goal::Evaluate(expression, pattern) | Goal::Member(pattern, expression) => {
                    self.expression(expression);
                    self.patterns([pattern]);
                }
            });
        }
    }

    fn expression(&mut self, expression: &mut Expression) {
        with_stack(|| match expression {
            Expression::Term(pattern) => self.patterns([pattern]),
            Expression::Compound(constructor, inner) => {
                self.value(constructor);
                inner.iter_mut().for_each(|argument| self.expression(argument));
            }
            Expression::Predefined(_, inner) | Expression::Defined(_, inner) => {
                inner.iter_mut().for_each(|argument| self.expression(argument));
            }
            Expression::Aggregate(_, template, body) => {
                self.patterns([template]);
                self.conjunction(body);
            }
            Expression::If(cases) => cases.iter_mut().for_each(|Case { condition, value }| {
                self.conjunction(condition);
                self.expression(value);
            }),
            Expression::Map { each, list, .. } => {
                self.expression(each);
                self.expression(list);
            }
        });
    }
}
