//! Subgoals.

use epilog_term::Value;
use epilog_term::functions::Predefined;

use super::Lowering;
use super::pattern::MAX_DEPTH;
use crate::check::draft::{Owner, Within};
use crate::check::names::{Relation, takes};
use crate::diagnostics::{Code, Diagnostic};
use crate::ir::{Expression, Goal, Pattern, Subgoal};
use crate::syntax::{Atom, Kind, Term};

impl<'a> Lowering<'_, 'a> {
    pub(super) fn body(&mut self, formula: &Term<'a>) -> Vec<Subgoal> {
        let mut body = Vec::new();
        self.conjunction(formula, &mut body);
        body
    }

    /// Adds the conjuncts of a formula to `body`.
    pub(super) fn conjunction(&mut self, formula: &Term<'a>, body: &mut Vec<Subgoal>) {
        let goal = match (&formula.kind, formula.atom()) {
            (Kind::And(parts), _) => return parts.iter().for_each(|part| self.conjunction(part, body)),
            (Kind::Or(parts), _) => Some(self.disjunction(parts)),
            (Kind::Prefixed('~', inner), _) => Some(self.negation(inner)),
            (_, Some(atom)) => match self.names.relation(atom) {
                Some(Relation::And) => {
                    return atom.arguments.iter().for_each(|part| self.conjunction(part, body));
                }
                Some(relation) => self.predefined(relation, atom),
                None => self.atom(atom),
            },
            (_, None) => {
                self.refuse(not_a_subgoal(formula));
                None
            }
        };
        body.extend(goal.map(|goal| Subgoal { goal, span: formula.span }));
    }

    fn disjunction(&mut self, parts: &[Term<'a>]) -> Goal {
        Goal::Or(parts.iter().map(|part| self.body(part)).collect())
    }

    fn negation(&mut self, inner: &Term<'a>) -> Goal {
        Goal::Not(self.inside(Within::Negation, |this| this.body(inner)))
    }

    fn atom(&mut self, atom: Atom<'_, 'a>) -> Option<Goal> {
        if self.names.is_operation(atom) && !self.names.is_predicate(atom) {
            let message = format!("`{}` is an action, so it cannot be a condition", atom.name);
            let help = "an action belongs after `==>`; to know that it was done, let it add a fact";
            self.refuse(Diagnostic::new(Code::Misuse, atom.span, message).help(help));
            return None;
        }
        let number = self.names.predicate(self.program, atom);
        self.call(Owner::Predicate(number), atom.span);
        Some(Goal::Atom(number.into(), self.patterns(atom.arguments)))
    }

    fn predefined(&mut self, relation: Relation, atom: Atom<'_, 'a>) -> Option<Goal> {
        let arguments = atom.arguments;
        if !relation.fits(arguments.len()) {
            self.refuse(wrong_arity(relation, atom));
            return None;
        }
        Some(match relation {
            Relation::True | Relation::And => return None,
            Relation::False => Goal::Not(Vec::new()),
            Relation::Or => self.disjunction(arguments),
            Relation::Not => self.negation(&arguments[0]),
            Relation::Same => Goal::Same(self.pattern(&arguments[0]), self.pattern(&arguments[1])),
            Relation::Distinct => Goal::Distinct(self.pattern(&arguments[0]), self.pattern(&arguments[1])),
            Relation::Evaluate => {
                Goal::Evaluate(self.expression(&arguments[0], 0), self.pattern(&arguments[1]))
            }
            Relation::Member => {
                Goal::Member(self.pattern(&arguments[0]), Expression::Term(self.pattern(&arguments[1])))
            }
            Relation::Test(test) => Goal::Test(test, self.patterns(arguments)),
            Relation::Form if atom.name == "map" => {
                let list = Expression::Term(self.pattern(&arguments[1]));
                Goal::Evaluate(self.map(&arguments[0], list), self.pattern(&arguments[2]))
            }
            Relation::Form => {
                let form = self.form(Atom { arguments: &arguments[..2], ..atom }, 0);
                Goal::Evaluate(form, self.pattern(&arguments[2]))
            }
            Relation::Function(function) => self.function_as_relation(function, atom),
        })
    }

    /// A function with its result last. Its arguments are not evaluated.
    fn function_as_relation(&mut self, function: &'static Predefined, atom: Atom<'_, 'a>) -> Goal {
        let count = if function.name == "matches" { 2 } else { atom.arguments.len() - 1 };
        let (inputs, outputs) = atom.arguments.split_at(count);
        let arguments = self.patterns(inputs).into_iter().map(Expression::Term).collect();
        let value = self.predefined_call(function, Atom { arguments: inputs, ..atom }, arguments);
        match function.name {
            "submatches" => Goal::Member(self.pattern(&outputs[0]), value),
            "matches" if outputs.len() > MAX_DEPTH => Goal::Evaluate(value, self.too_deep(atom.span)),
            "matches" => {
                // The value is the whole match and then every group, of which only the first may be asked for.
                let mut items = vec![Pattern::Variable(self.fresh().into())];
                items.extend(self.patterns(outputs));
                let rest = Pattern::Variable(self.fresh().into());
                let list = items
                    .into_iter()
                    .rfold(rest, |rest, item| Pattern::Compound(Value::CONS, vec![item, rest]));
                Goal::Evaluate(value, list)
            }
            _ => Goal::Evaluate(value, self.pattern(&outputs[0])),
        }
    }
}

fn wrong_arity(relation: Relation, atom: Atom<'_, '_>) -> Diagnostic {
    let (name, count) = (atom.name, atom.arguments.len());
    let mistake = Diagnostic::new(
        Code::Arity,
        atom.span,
        format!("`{name}` takes {}, not {count}", takes(relation.arity())),
    );
    match relation {
        Relation::True if count == 2 => Diagnostic::new(
            Code::Misuse,
            atom.span,
            "`true(Fact,Dataset)` reads a dataset of a web page, and there is none here",
        )
        .help("write the fact itself as the subgoal, and load that dataset with the others"),
        Relation::True | Relation::False => {
            mistake.help("to ask whether a fact holds, write the fact itself")
        }
        Relation::Distinct => mistake.help("it compares two terms; for more, write `mutex(X,Y,Z)`"),
        Relation::Evaluate => {
            mistake.help("write the expression and then its value, as in `evaluate(plus(X,1),Y)`")
        }
        Relation::Same => mistake.help("it compares two terms, as in `same(X,Y)`"),
        _ => mistake.help(format!(
            "`{name}` is predefined; to use it for facts of your own, declare it with `#[base]`"
        )),
    }
}

fn not_a_subgoal(formula: &Term<'_>) -> Diagnostic {
    let (message, help) = match formula.kind {
        Kind::Variable(name) => (
            format!("the variable `{name}` cannot be a subgoal"),
            "a subgoal is a predicate and its arguments, as in `p(X)`",
        ),
        Kind::Prefixed(sign, _) => (
            format!("`{sign}` belongs before an effect"),
            "effects follow `==>`; a negation is written with `~`",
        ),
        Kind::Transition(_) => {
            ("`==>` cannot stand inside a condition".to_owned(), "write `action :: conditions ==> effects`")
        }
        _ => (
            "this cannot be a subgoal".to_owned(),
            "a subgoal is a predicate and its arguments, as in `p(X)`",
        ),
    };
    Diagnostic::new(Code::Syntax, formula.span, message).help(help)
}
