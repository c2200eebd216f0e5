//! What `evaluate` and `:=` compute.

use epilog_term::functions::{self, Keyword, Meaning, Predefined};
use epilog_term::{Node, Text, Value};

use super::Lowering;
use super::pattern::MAX_DEPTH;
use crate::check::draft::{Owner, Within};
use crate::check::names::{FORMS, takes};
use crate::diagnostics::{Code, Diagnostic};
use crate::ir::{Expression, Pattern};
use crate::syntax::{Atom, Kind, Term};

/// An expression that never has a value.
fn no_value() -> Expression {
    Expression::If(Vec::new())
}

fn function(name: &str) -> Option<&'static Predefined> {
    functions::find(name).filter(|function| !function.is_test())
}

impl<'a> Lowering<'_, 'a> {
    pub(super) fn expression(&mut self, term: &Term<'a>, depth: usize) -> Expression {
        let atom = match (&term.kind, term.atom()) {
            (Kind::List(items, rest), _) => return self.evaluated_list(items, rest.as_deref(), depth),
            (Kind::Compound(..), Some(atom)) => atom,
            (Kind::Name(name), Some(atom)) if self.is_constant_function(name) => atom,
            _ => return Expression::Term(self.nested(term, depth)),
        };
        if depth > MAX_DEPTH && self.is_function(atom.name) {
            return Expression::Term(self.too_deep(atom.span));
        }
        let count = atom.arguments.len();
        match FORMS.iter().find(|(name, _)| *name == atom.name) {
            Some(&(_, arity)) if self.names.function(atom.name, count).is_none() => {
                if (arity.0..=arity.1).contains(&count) {
                    self.form(atom, depth)
                } else {
                    self.wrong_arity(atom, count, arity)
                }
            }
            _ => {
                let arguments =
                    atom.arguments.iter().map(|argument| self.expression(argument, depth + 1)).collect();
                self.apply(atom, arguments)
            }
        }
    }

    fn is_function(&self, name: &str) -> bool {
        self.names.function_arity(name).is_some()
            || function(name).is_some()
            || FORMS.iter().any(|form| form.0 == name)
    }

    /// Whether a name without brackets is a call.
    fn is_constant_function(&self, name: &str) -> bool {
        self.names.function(name, 0).is_some()
            || !self.spelled && function(name).is_some_and(|found| crate::check::names::bounds(found).1 == 0)
    }

    /// The function or constructor named by `atom`, applied to `arguments`.
    fn apply(&mut self, atom: Atom<'_, 'a>, arguments: Vec<Expression>) -> Expression {
        let (name, count) = (atom.name, arguments.len());
        if let Some(number) = self.names.function(name, count) {
            self.call(Owner::Function(number), atom.span);
            return Expression::Defined(number.into(), arguments);
        }
        match (function(name), self.names.function_arity(name)) {
            (Some(function), _)
                if (crate::check::names::bounds(function).0..=crate::check::names::bounds(function).1)
                    .contains(&count) =>
            {
                self.predefined_call(function, atom, arguments)
            }
            _ if self.names.is_damaged(name) => no_value(),
            (_, Some(arity)) if self.spelled => {
                let message = format!(
                    "`{name}` is defined with {}, so with {count} it has no value",
                    takes((arity, arity))
                );
                let warning = Diagnostic::new(Code::UnknownFunction, atom.span, message);
                self.diagnostics.push(warning.help("add or remove arguments, or define it with this many"));
                no_value()
            }
            (_, Some(arity)) => self.wrong_arity(atom, count, (arity, arity)),
            (Some(function), None) => self.wrong_arity(atom, count, crate::check::names::bounds(function)),
            (None, None) => {
                let constructor = self.constructor(name, count);
                if constructor != Value::CONS {
                    self.names.applied.push((name.to_owned(), atom.span));
                }
                self.construct(constructor, arguments)
            }
        }
    }

    /// A constructor applied to expressions, which is a plain term if they all are.
    fn construct(&mut self, constructor: Value, arguments: Vec<Expression>) -> Expression {
        if arguments.is_empty() {
            return Expression::Term(Pattern::Ground(constructor));
        }
        if !arguments.iter().all(|argument| matches!(argument, Expression::Term(_))) {
            return Expression::Compound(constructor, arguments);
        }
        let term = |argument| if let Expression::Term(pattern) = argument { Some(pattern) } else { None };
        Expression::Term(self.compound(constructor, arguments.into_iter().filter_map(term).collect()))
    }

    fn evaluated_list(&mut self, items: &[Term<'a>], rest: Option<&Term<'a>>, depth: usize) -> Expression {
        let items: Vec<_> =
            items.iter().zip(depth + 1..).map(|(item, depth)| self.expression(item, depth)).collect();
        let nil = Expression::Term(Pattern::Ground(Value::NIL));
        let rest = rest.map_or(nil, |rest| self.expression(rest, depth + items.len()));
        items.into_iter().rfold(rest, |rest, item| self.construct(Value::CONS, vec![item, rest]))
    }

    fn wrong_arity(&mut self, atom: Atom<'_, 'a>, count: usize, arity: (usize, usize)) -> Expression {
        let message = format!("`{}` takes {}, not {count}", atom.name, takes(arity));
        let help = match atom.name {
            "if" => "conditions and values alternate, as in `if(less(X,0),0,true,X)`",
            "map" => "write a function and a list, as in `map(abs,List)`",
            "countofall" | "setofall" | "choose" => {
                "write a template and one formula, as in `countofall(X,p(X) & q(X))`"
            }
            _ => "inside `evaluate` a function takes only its inputs, as in `evaluate(plus(X,1),Y)`",
        };
        self.refuse(Diagnostic::new(Code::Arity, atom.span, message).help(help));
        no_value()
    }

    /// An aggregate, `map` or `if`, with at least two arguments.
    pub(super) fn form(&mut self, atom: Atom<'_, 'a>, depth: usize) -> Expression {
        let (first, second) = (&atom.arguments[0], &atom.arguments[1]);
        let aggregate = match Meaning::of(atom.name) {
            Some(Meaning::Aggregate(aggregate)) => aggregate,
            Some(Meaning::Keyword(Keyword::Map)) => {
                let list = self.expression(second, depth + 1);
                return self.map(first, list);
            }
            _ => return self.conditional(atom, depth),
        };
        let template = self.pattern(first);
        Expression::Aggregate(aggregate, template, self.inside(Within::Aggregate, |this| this.body(second)))
    }

    fn conditional(&mut self, atom: Atom<'_, 'a>, depth: usize) -> Expression {
        let (pairs, odd) = atom.arguments.as_chunks();
        if let [last] = odd {
            let mistake =
                Diagnostic::new(Code::Arity, last.span, "this last argument of `if` has no condition");
            self.refuse(mistake.help("put `true,` before it, as in `if(less(X,0),0,true,X)`"));
        }
        let branch = |[condition, value]: &[Term<'a>; 2]| crate::ir::Case {
            condition: self.inside(Within::Condition, |this| this.body(condition)),
            value: self.expression(value, depth + 1),
        };
        Expression::If(pairs.iter().map(branch).collect())
    }

    pub(super) fn map(&mut self, function: &Term<'a>, list: Expression) -> Expression {
        let Some(atom) = function.atom().filter(|atom| atom.arguments.is_empty()) else {
            let mistake =
                Diagnostic::new(Code::Misuse, function.span, "`map` needs the name of a function here");
            self.refuse(
                mistake.help("define one of one argument, such as `double(X) := times(X,2)`, and name it"),
            );
            return no_value();
        };
        let item = self.fresh();
        let each = self.apply(atom, vec![Expression::Term(Pattern::Variable(item.into()))]);
        Expression::Map { item: item.into(), each: Box::new(each), list: Box::new(list) }
    }

    pub(super) fn predefined_call(
        &mut self,
        function: &'static Predefined,
        atom: Atom<'_, 'a>,
        arguments: Vec<Expression>,
    ) -> Expression {
        if let Some(feature) = function.missing_feature {
            let message = format!("`{}` needs the Cargo feature `{feature}`, which is off", function.name);
            let help = format!("add `features = [\"{feature}\"]` to the `epilog-rs` dependency");
            self.diagnostics.push(Diagnostic::new(Code::Feature, atom.span, message).help(help));
        } else if let ("matches" | "submatches", [_, Expression::Term(Pattern::Ground(pattern))]) =
            (function.name, &arguments[..])
            && let Node::Text(Text::String, pattern) = self.program.terms.node(*pattern)
            && let Err(reason) = functions::check_pattern(pattern)
        {
            let mistake = Diagnostic::new(
                Code::Syntax,
                atom.arguments[1].span,
                format!("this regular expression cannot be used: {reason}"),
            );
            self.diagnostics
                .push(mistake.help("to match a sign such as `(` or `+` itself, put `\\` before it"));
        }
        Expression::Predefined(function, arguments)
    }
}
