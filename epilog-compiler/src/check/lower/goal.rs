//! Subgoals.

use epilog_term::functions::{Keyword, Law, Meaning, Predefined};
use epilog_term::{Value, with_stack};

use super::lowering::Lowering;
use super::pattern::MAX_DEPTH;
use crate::check::names::Builtin;
use crate::diagnostics::{Code, Diagnostic};
use crate::ir::{Callee, Case, Expression, Goal, Pattern, Subgoal};
use crate::syntax::{Phrase, PhraseKind, WrittenAtom};

impl<'a> Lowering<'_, 'a> {
    pub fn body(&mut self, formula: &Phrase<'a>) -> Vec<Subgoal> {
        let mut body = Vec::new();
        with_stack(|| self.conjunction(formula, &mut body));
        body
    }

    /// Adds the conjuncts of a formula to `body`.
    pub fn conjunction(&mut self, formula: &Phrase<'a>, body: &mut Vec<Subgoal>) {
        let goal = match (&formula.kind, formula.atom()) {
            (PhraseKind::And(parts), _) => return self.conjuncts(parts, body),
            (PhraseKind::Or(parts), _) => Some(self.disjunction(parts)),
            (PhraseKind::Prefixed('~', inner), _) => Some(Goal::Not(self.body(inner))),
            (_, None) => return self.refuse(not_a_subgoal(formula)),
            (_, Some(atom)) => match self.names.builtin(atom) {
                None => self.atom(atom),
                Some(Builtin::And) => return self.conjuncts(atom.arguments, body),
                Some(builtin) if !builtin.arity().allows(atom.arguments.len()) => {
                    return self.refuse(wrong_arity(builtin, atom));
                }
                Some(Builtin::Or) => Some(self.disjunction(atom.arguments)),
                Some(Builtin::Not) => Some(Goal::Not(self.body(&atom.arguments[0]))),
                Some(Builtin::Predefined(meaning)) => self.predefined_goal(meaning, atom),
            },
        };
        body.extend(goal.map(|goal| Subgoal { goal, span: formula.span }));
    }

    fn conjuncts(&mut self, parts: &[Phrase<'a>], body: &mut Vec<Subgoal>) {
        for part in parts {
            with_stack(|| self.conjunction(part, body));
        }
    }

    fn disjunction(&mut self, parts: &[Phrase<'a>]) -> Goal {
        Goal::Or(parts.iter().map(|part| self.body(part)).collect())
    }

    fn atom(&mut self, atom: WrittenAtom<'_, 'a>) -> Option<Goal> {
        if self.names.is_operation(atom) && !self.names.is_predicate(atom) {
            let message = format!("`{}` is an action, so it cannot be a condition", atom.name);
            let help = "an action belongs after `==>`; to know that it was done, let it add a fact";
            self.refuse(Diagnostic::new(Code::Misuse, atom.span, message).help(help));
            return None;
        }
        let predicate = self.names.predicate(self.program, atom);
        self.note_call(Callee::Predicate(predicate), atom.span);
        Some(Goal::Atom(predicate, self.patterns(atom.arguments)))
    }

    /// A predefined subgoal with the right number of arguments. `true` gives no goal.
    fn predefined_goal(&mut self, meaning: Meaning, atom: WrittenAtom<'_, 'a>) -> Option<Goal> {
        Some(match (meaning, atom.arguments) {
            (Meaning::Keyword(Keyword::True), _) => return None,
            (Meaning::Keyword(Keyword::False), _) => Goal::Not(Vec::new()),
            (Meaning::Keyword(Keyword::Same), [left, right]) => {
                Goal::Same(self.pattern(left), self.pattern(right))
            }
            (Meaning::Keyword(Keyword::Distinct), [left, right]) => {
                Goal::Distinct(self.pattern(left), self.pattern(right))
            }
            (Meaning::Keyword(Keyword::Evaluate), [value, result]) => {
                Goal::Evaluate(self.expression(value, 0), self.pattern(result))
            }
            (Meaning::Keyword(Keyword::Member), [item, list]) => {
                Goal::Member(self.pattern(item), Expression::Term(self.pattern(list)))
            }
            (Meaning::Keyword(Keyword::Map), [name, list, result]) => {
                let list = Expression::Term(self.pattern(list));
                Goal::Evaluate(self.map_as_relation(name, list), self.pattern(result))
            }
            (Meaning::Aggregate(aggregate), [template, formula, result]) => {
                let value = Expression::Aggregate(aggregate, self.pattern(template), self.body(formula));
                Goal::Evaluate(value, self.pattern(result))
            }
            (Meaning::Test(test), arguments) => Goal::Test(test, self.patterns(arguments)),
            (Meaning::Function(function), _) => self.function_as_relation(function, atom),
            (Meaning::Keyword(_) | Meaning::Aggregate(_), _) => {
                unreachable!("`{}` is no subgoal at this arity", atom.name)
            }
        })
    }

    /// EpilogJS's `map(relation,List,Results)`, which takes the first answer to `relation(Item,Result)` for each item.
    /// A function will do in place of a relation that the program lacks.
    fn map_as_relation(&mut self, name: &Phrase<'a>, list: Expression) -> Expression {
        let Some(atom) = name.atom().filter(|atom| atom.arguments.is_empty()) else {
            return self.map(name, list);
        };
        let is_predefined =
            Meaning::of(atom.name).is_some_and(|meaning| meaning.has_value() && meaning.arity().allows(1));
        let is_defined = self.names.functions.find(atom.name, 1).is_some();
        let relation =
            self.names.predicates.find(atom.name, 2).map(|relation| self.names.predicate_usage(relation));
        if is_predefined || (is_defined && relation.is_none_or(|usage| usage.is_only_read())) {
            return self.map(name, list);
        }
        let relation = self.names.mention_predicate(self.program, atom.name, 2, atom.span);
        self.note_call(Callee::Predicate(relation), atom.span);
        let item = self.fresh_variable();
        let result = Pattern::Variable(self.fresh_variable());
        let lookup = Goal::Atom(relation, vec![Pattern::Variable(item), result.clone()]);
        let case = Case {
            condition: vec![Subgoal { goal: lookup, span: name.span }],
            value: Expression::Term(result),
        };
        Expression::Map { item, each: Box::new(Expression::If(vec![case])), list: Box::new(list) }
    }

    /// A function with its result last. Its arguments are not evaluated.
    fn function_as_relation(&mut self, function: &'static Predefined, atom: WrittenAtom<'_, 'a>) -> Goal {
        let lists_groups = function.law == Some(Law::ListsGroups);
        let input_count =
            if lists_groups { function.signature.parameters.len() } else { atom.arguments.len() - 1 };
        let (inputs, outputs) = atom.arguments.split_at(input_count);
        let arguments = self.patterns(inputs).into_iter().map(Expression::Term).collect();
        let value = self.predefined_call(function, WrittenAtom { arguments: inputs, ..atom }, arguments);
        match function.law {
            Some(Law::ListsMatches) => Goal::Member(self.pattern(&outputs[0]), value),
            Some(Law::ListsGroups) if outputs.len() > MAX_DEPTH => {
                Goal::Evaluate(value, self.too_deep(atom.span))
            }
            Some(Law::ListsGroups) => Goal::Evaluate(value, self.first_groups(outputs)),
            _ => Goal::Evaluate(value, self.pattern(&outputs[0])),
        }
    }

    /// The pattern for a list of a whole match and then every group, of which only the first are asked for.
    fn first_groups(&mut self, groups: &[Phrase<'a>]) -> Pattern {
        let mut items = vec![Pattern::Variable(self.fresh_variable())];
        items.extend(self.patterns(groups));
        let mut list = Pattern::Variable(self.fresh_variable());
        for item in items.into_iter().rev() {
            list = Pattern::Compound(Value::CONS, vec![item, list]);
        }
        list
    }
}

fn wrong_arity(builtin: Builtin, atom: WrittenAtom<'_, '_>) -> Diagnostic {
    let name = atom.name;
    let count = atom.arguments.len();
    let keyword = match builtin {
        Builtin::Predefined(Meaning::Keyword(keyword)) => Some(keyword),
        _ => None,
    };
    if keyword == Some(Keyword::True) && count == 2 {
        let message = "`true(Fact,Dataset)` reads a dataset of a web page, and there is none here";
        return Diagnostic::new(Code::Misuse, atom.span, message)
            .help("write the fact itself as the subgoal, and load that dataset with the others");
    }
    let mistake =
        Diagnostic::new(Code::Arity, atom.span, format!("`{name}` takes {}, not {count}", builtin.arity()));
    match keyword {
        Some(Keyword::True | Keyword::False) => {
            mistake.help("to ask whether a fact holds, write the fact itself")
        }
        Some(Keyword::Distinct) => mistake.help("it compares two terms; for more, write `mutex(X,Y,Z)`"),
        Some(Keyword::Evaluate) => {
            mistake.help("write the expression and then its value, as in `evaluate(plus(X,1),Y)`")
        }
        Some(Keyword::Same) => mistake.help("it compares two terms, as in `same(X,Y)`"),
        _ => mistake.help(format!(
            "`{name}` is predefined; to use it for facts of your own, declare it with `#[base]`"
        )),
    }
}

fn not_a_subgoal(formula: &Phrase<'_>) -> Diagnostic {
    let mistake = |message: &str| Diagnostic::new(Code::Syntax, formula.span, message);
    let what_a_subgoal_is = "a subgoal is a predicate and its arguments, as in `p(X)`";
    match formula.kind {
        PhraseKind::Variable(name) => {
            mistake(&format!("the variable `{name}` cannot be a subgoal")).help(what_a_subgoal_is)
        }
        PhraseKind::Prefixed(sign, _) => mistake(&format!("`{sign}` belongs before an effect"))
            .help("effects follow `==>`; a negation is written with `~`"),
        PhraseKind::Transition(_) => {
            mistake("`==>` cannot stand inside a condition").help("write `action :: conditions ==> effects`")
        }
        _ => mistake("this cannot be a subgoal").help(what_a_subgoal_is),
    }
}
