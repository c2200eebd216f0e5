//! What `evaluate` and `:=` compute.

use epilog_term::functions::{self, Arity, Keyword, Meaning, Predefined, Sort};
use epilog_term::{Node, Text, Value, with_stack};

use super::lowering::Lowering;
use super::pattern::MAX_DEPTH;
use crate::diagnostics::{Code, Diagnostic};
use crate::ir::{Callee, Case, Expression, Pattern};
use crate::syntax::{Phrase, PhraseKind, WrittenAtom};

/// An expression that never has a value.
const NO_VALUE: Expression = Expression::If(Vec::new());

/// The predefined meaning of a name inside an expression.
fn meaning(name: &str) -> Option<Meaning> {
    Meaning::of(name).filter(|meaning| meaning.has_value())
}

impl<'a> Lowering<'_, 'a> {
    /// An expression that stands `depth` levels inside another.
    pub fn expression(&mut self, phrase: &Phrase<'a>, depth: usize) -> Expression {
        with_stack(|| match (&phrase.kind, phrase.atom()) {
            (PhraseKind::List(items, rest), _) => self.evaluated_list(items, rest.as_deref(), depth),
            (PhraseKind::Compound(..), Some(atom)) => self.call(atom, depth),
            (PhraseKind::Name(name), Some(atom)) if self.is_called_without_brackets(name) => {
                self.call(atom, depth)
            }
            _ => Expression::Term(self.nested_pattern(phrase, depth)),
        })
    }

    fn is_called_without_brackets(&self, name: &str) -> bool {
        let is_predefined = || meaning(name).is_some_and(|meaning| meaning.arity().allows(0));
        self.names.functions.find(name, 0).is_some() || (!self.is_epilogjs() && is_predefined())
    }

    fn call(&mut self, atom: WrittenAtom<'_, 'a>, depth: usize) -> Expression {
        let meaning = meaning(atom.name);
        if depth > MAX_DEPTH && (meaning.is_some() || self.names.functions.all(atom.name).next().is_some()) {
            return Expression::Term(self.too_deep(atom.span));
        }
        match meaning {
            Some(form @ (Meaning::Aggregate(_) | Meaning::Keyword(_)))
                if self.names.functions.find_atom(atom).is_none() =>
            {
                self.form(form, atom, depth)
            }
            _ => {
                let arguments =
                    atom.arguments.iter().map(|argument| self.expression(argument, depth + 1)).collect();
                self.apply(atom, arguments)
            }
        }
    }

    /// An aggregate, `map` or `if`, whose arguments are not all evaluated first.
    fn form(&mut self, form: Meaning, atom: WrittenAtom<'_, 'a>, depth: usize) -> Expression {
        match (form, atom.arguments) {
            (Meaning::Aggregate(aggregate), [template, formula]) => {
                Expression::Aggregate(aggregate, self.pattern(template), self.body(formula))
            }
            (Meaning::Keyword(Keyword::Map), [function, list]) => {
                let list = self.expression(list, depth + 1);
                self.map(function, list)
            }
            (Meaning::Keyword(Keyword::If), [_, _, ..]) => self.cases(atom.arguments, depth),
            _ => self.wrong_arity(atom, atom.arguments.len(), form.arity()),
        }
    }

    /// The function or constructor named by `atom`, applied to `arguments`. A program's own definition comes first.
    fn apply(&mut self, atom: WrittenAtom<'_, 'a>, arguments: Vec<Expression>) -> Expression {
        let name = atom.name;
        let count = arguments.len();
        if let Some(function) = self.names.functions.find(name, count) {
            self.note_call(Callee::Function(function), atom.span);
            return Expression::Defined(function, arguments);
        }
        let predefined = functions::find(name).filter(|function| !function.is_test());
        if let Some(function) = predefined.filter(|function| function.signature.arity().allows(count)) {
            return self.predefined_call(function, atom, arguments);
        }
        if self.names.damaged.contains(name) {
            return NO_VALUE;
        }
        let namesake = self.names.functions.all(name).next();
        if let Some(namesake) = namesake {
            return self.defined_otherwise(
                atom,
                count,
                Arity::exactly(self.program.functions[namesake].arity),
            );
        }
        if let Some(function) = predefined {
            return self.wrong_arity(atom, count, function.signature.arity());
        }
        let constructor = self.constructor(name, count);
        if constructor != Value::CONS {
            self.names.applied.push((name.to_owned(), atom.span));
        }
        self.construct(constructor, arguments)
    }

    /// A call of a function that the program defines only at other arities.
    fn defined_otherwise(&mut self, atom: WrittenAtom<'_, 'a>, count: usize, arity: Arity) -> Expression {
        if !self.is_epilogjs() {
            return self.wrong_arity(atom, count, arity);
        }
        let message = format!("`{}` is defined with {arity}, so with {count} it has no value", atom.name);
        let warning = Diagnostic::new(Code::UnknownFunction, atom.span, message);
        self.diagnostics.push(warning.help("add or remove arguments, or define it with this many"));
        NO_VALUE
    }

    fn wrong_arity(&mut self, atom: WrittenAtom<'_, 'a>, count: usize, arity: Arity) -> Expression {
        let message = format!("`{}` takes {arity}, not {count}", atom.name);
        let help = match meaning(atom.name) {
            Some(Meaning::Keyword(Keyword::If)) => {
                "conditions and values alternate, as in `if(less(X,0),0,true,X)`"
            }
            Some(Meaning::Keyword(Keyword::Map)) => "write a function and a list, as in `map(abs,List)`",
            Some(Meaning::Aggregate(_)) => {
                "write a template and one formula, as in `countofall(X,p(X) & q(X))`"
            }
            _ => "inside `evaluate` a function takes only its inputs, as in `evaluate(plus(X,1),Y)`",
        };
        self.refuse(Diagnostic::new(Code::Arity, atom.span, message).help(help));
        NO_VALUE
    }

    /// A constructor applied to expressions, which is a plain term if they all are.
    fn construct(&mut self, constructor: Value, arguments: Vec<Expression>) -> Expression {
        if arguments.is_empty() {
            return Expression::Term(Pattern::Ground(constructor));
        }
        if !arguments.iter().all(|argument| matches!(argument, Expression::Term(_))) {
            return Expression::Compound(constructor, arguments);
        }
        let into_term = |argument| match argument {
            Expression::Term(pattern) => pattern,
            _ => unreachable!("every argument is a term"),
        };
        Expression::Term(self.compound(constructor, arguments.into_iter().map(into_term).collect()))
    }

    fn evaluated_list(
        &mut self,
        items: &[Phrase<'a>],
        rest: Option<&Phrase<'a>>,
        mut depth: usize,
    ) -> Expression {
        let mut lowered = Vec::new();
        for item in items {
            depth += 1;
            lowered.push(self.expression(item, depth));
        }
        let mut list = match rest {
            Some(rest) => self.expression(rest, depth),
            None => Expression::Term(Pattern::Ground(Value::NIL)),
        };
        for item in lowered.into_iter().rev() {
            list = self.construct(Value::CONS, vec![item, list]);
        }
        list
    }

    fn cases(&mut self, arguments: &[Phrase<'a>], depth: usize) -> Expression {
        let (pairs, odd) = arguments.as_chunks();
        if let [last] = odd {
            let mistake =
                Diagnostic::new(Code::Arity, last.span, "this last argument of `if` has no condition");
            self.refuse(mistake.help("put `true,` before it, as in `if(less(X,0),0,true,X)`"));
        }
        let mut cases = Vec::new();
        for [condition, value] in pairs {
            cases.push(Case { condition: self.body(condition), value: self.expression(value, depth + 1) });
        }
        Expression::If(cases)
    }

    pub fn map(&mut self, function: &Phrase<'a>, list: Expression) -> Expression {
        let Some(atom) = function.atom().filter(|atom| atom.arguments.is_empty()) else {
            let mistake =
                Diagnostic::new(Code::Misuse, function.span, "`map` needs the name of a function here");
            self.refuse(
                mistake.help("define one of one argument, such as `double(X) := times(X,2)`, and name it"),
            );
            return NO_VALUE;
        };
        let item = self.fresh_variable();
        let each = self.apply(atom, vec![Expression::Term(Pattern::Variable(item))]);
        Expression::Map { item, each: Box::new(each), list: Box::new(list) }
    }

    pub fn predefined_call(
        &mut self,
        function: &'static Predefined,
        atom: WrittenAtom<'_, 'a>,
        arguments: Vec<Expression>,
    ) -> Expression {
        if let Some(feature) = function.missing_feature {
            let message = format!("`{}` needs the Cargo feature `{feature}`, which is off", function.name);
            let help = format!("add `features = [\"{feature}\"]` to the `epilog-rs` dependency");
            self.diagnostics.push(Diagnostic::new(Code::Feature, atom.span, message).help(help));
        } else {
            for (place, (argument, written)) in arguments.iter().zip(atom.arguments).enumerate() {
                if function.signature.parameter(place) == Sort::Regex {
                    self.check_regex(argument, written);
                }
            }
        }
        Expression::Predefined(function, arguments)
    }

    /// Reports a constant regular expression that could never be used.
    fn check_regex(&mut self, argument: &Expression, written: &Phrase<'a>) {
        if let Expression::Term(Pattern::Ground(value)) = argument
            && let Node::Text(Text::String, regex) = self.program.terms.node(*value)
            && let Err(reason) = functions::check_pattern(regex)
        {
            let mistake = Diagnostic::new(
                Code::Syntax,
                written.span,
                format!("this regular expression cannot be used: {reason}"),
            );
            self.diagnostics
                .push(mistake.help("to match a sign such as `(` or `+` itself, put `\\` before it"));
        }
    }
}
