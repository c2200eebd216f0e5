//! Goals and actions as users write them, checked against the program and answered.

use epilog_interpreter::Explanation;
use epilog_runtime::reader::SyntaxError;
use epilog_runtime::{GroundAtom, Node, OperationId, Schema, Text, Value, functions};

use crate::failure::{Failure, counted, excerpt};
use crate::load::{nearest, predicate_names, wrong_arity};
use crate::output::Group;
use crate::session::Session;

/// What may stand as a subgoal without being a predicate or a predefined function.
const FORMS: [&str; 13] = [
    "and",
    "choose",
    "countofall",
    "distinct",
    "evaluate",
    "false",
    "if",
    "map",
    "member",
    "not",
    "or",
    "same",
    "setofall",
];

impl Session {
    /// Reads a query. If it is one goal of a predicate, this gives the predicate and leaves the goal in `self.goal`.
    fn read_goal(&mut self, text: &str) -> Result<Option<usize>, Failure> {
        let single = self.reader.goal_into(text, self.database.terms_mut(), &mut self.goal);
        let single = single.map_err(|error| unreadable(text, &error))?;
        let known =
            |session: &Self| session.intake.predicate(&session.goal.name, session.goal.arguments.len());
        let mut predicate = known(self).filter(|_| single);
        if predicate.is_none() && self.asks_about_unmentioned(text) {
            self.adopt_unmentioned()?;
            predicate = known(self).filter(|_| single);
        }
        if !single {
            self.add_constants(text);
        }
        self.intake.check_constants(self.database.terms(), &[], 0);
        let (schema, name) = (self.database.schema(), self.goal.name.as_str());
        let Some(predicate) = predicate else {
            let predefined = name == "true" || FORMS.contains(&name) || functions::find(name).is_some();
            let arity = self.goal.arguments.len();
            return if single && !predefined {
                Err(no_predicate(schema, name, arity).into())
            } else {
                Ok(None)
            };
        };
        let info = &schema.predicates[epilog_runtime::PredicateId::new(predicate)];
        match info.given.iter().find(|&&at| !self.database.terms().is_ground(self.goal.arguments[at])) {
            None => Ok(Some(predicate)),
            Some(&at) => {
                let argument =
                    info.columns.get(at).map_or(format!("argument {}", at + 1), |name| format!("`{name}`"));
                Err(Failure::new(format!(
                    "`{name}` must be asked with a value for {argument}, which is `#[given]`"
                )))
            }
        }
    }

    /// Adds the names and strings that are arguments in a longer query, so that slips in them are found too.
    fn add_constants(&mut self, text: &str) {
        for (start, _) in text.match_indices(['(', ',']) {
            let rest = &text[start + 1..];
            if let Some(end) = rest.find(['(', ')', ',']).filter(|&end| !rest[end..].starts_with('(')) {
                // Anything else is for the grammar to read or refuse.
                let _ = self.reader.term(&rest[..end], self.database.terms_mut());
            }
        }
    }

    /// Warns of a variable that is spelled as text in the data is, like the `C17` of `covered(C17)`.
    pub(crate) fn check_variables(&mut self, text: &str) {
        let unquoted = text.split('"').step_by(2);
        let words =
            unquoted.flat_map(|code| code.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '.'));
        let variables: Vec<_> =
            words.filter(|word| word.len() > 1 && word.starts_with(char::is_uppercase)).collect();
        let terms = self.database.terms();
        for value in terms.values().take_while(|_| !variables.is_empty()) {
            if let Node::Text(Text::String, word) = terms.node(value)
                && variables.contains(&word)
            {
                let doubt = format!(
                    "`{word}` is a variable, and stands for anything; the text is written `\"{word}\"`"
                );
                self.intake.warn(0, doubt);
            }
        }
    }

    fn asks_about_unmentioned(&self, text: &str) -> bool {
        let words = || text.split(|c: char| c.is_whitespace() || "(),&|~".contains(c));
        let asked =
            |&(name, _): &(&str, usize)| words().any(|word| word.trim_end_matches('.').ends_with(name));
        self.intake.unmentioned.signatures().iter().any(asked)
    }

    /// Puts the answers to a query in `answers`, in the standard order. Gives the predicate of a single goal.
    pub(crate) fn answer(&mut self, text: &str, answers: &mut Group) -> Result<Option<usize>, Failure> {
        let predicate = self.read_goal(text)?;
        self.collect(predicate, text, answers)?;
        answers.sort(self.database.terms());
        Ok(predicate)
    }

    fn collect(&mut self, predicate: Option<usize>, text: &str, answers: &mut Group) -> Result<(), Failure> {
        let Some(predicate) = predicate else {
            let found = epilog_interpreter::query(&*self.program()?, &mut *self.database, text)?;
            answers.reset(&found.name, found.arity);
            found.rows().for_each(|row| answers.push(row));
            return Ok(());
        };
        let goal = &self.goal;
        answers.reset(&goal.name, goal.arguments.len());
        self.database.select(predicate.into(), &goal.arguments, usize::MAX, &mut |terms, row| {
            if goal.admits(terms, row) {
                answers.push(row);
            }
        })?;
        Ok(())
    }

    /// The number of answers to a query.
    pub(crate) fn count(&mut self, text: &str) -> Result<usize, Failure> {
        match self.read_goal(text)? {
            Some(predicate) if !self.goal.repeats() => {
                Ok(self.database.count(predicate.into(), &self.goal.arguments)?)
            }
            predicate => {
                let mut answers = Group::default();
                self.collect(predicate, text, &mut answers)?;
                Ok(answers.len())
            }
        }
    }

    /// The proof of a goal, or why there is none.
    pub(crate) fn explain(&mut self, text: &str) -> Result<Explanation, Failure> {
        let predicate = self.read_goal(text)?.ok_or_else(not_one_goal)?;
        let mut pattern = self.goal.arguments.clone();
        if self.goal.repeats() {
            // A pattern cannot say that two blanks are alike, so an answer stands in for it.
            let mut answers = Group::default();
            self.answer(text, &mut answers)?;
            let Some(first) = answers.rows().next() else {
                let unexplained = format!(
                    "{} has no answers; to see why, give the repeated variable a value",
                    excerpt(text)
                );
                return Some(self.explain_row(predicate, &pattern)?)
                    .filter(|why| !why.holds())
                    .ok_or(unexplained.into());
            };
            pattern = first.to_vec();
        }
        self.explain_row(predicate, &pattern)
    }

    pub(crate) fn explain_row(&mut self, predicate: usize, row: &[Value]) -> Result<Explanation, Failure> {
        Ok(epilog_interpreter::why(&*self.program()?, &mut *self.database, predicate.into(), row)?)
    }

    /// Reads an action of the program.
    pub(crate) fn action(&mut self, text: &str) -> Result<GroundAtom<OperationId>, Failure> {
        let atom =
            self.reader.atom(text, self.database.terms_mut()).map_err(|error| unreadable(text, &error))?;
        self.intake.check_constants(self.database.terms(), &[], 0);
        let (schema, arity) = (self.database.schema(), atom.arguments.len());
        let operation =
            schema.operation(atom.name, arity).ok_or_else(|| no_operation(schema, atom.name, arity))?;
        Ok(GroundAtom { id: operation, arguments: atom.arguments.to_vec() })
    }

    /// Reads an action and performs it.
    pub(crate) fn perform(&mut self, text: &str) -> Result<(), Failure> {
        let GroundAtom { id: operation, arguments } = self.action(text)?;
        self.database.apply(operation, &arguments)?;
        self.intake.constants.pass_over(self.database.terms());
        Ok(())
    }
}

pub(crate) fn not_one_goal() -> Failure {
    Failure::new("`why` explains one goal of a predicate of the rules, such as `covered(c1)`")
}

fn unreadable(text: &str, error: &SyntaxError) -> Failure {
    Failure::new(format!("in {}, column {}: {}", excerpt(text), error.column, error.message))
}

fn suggestion(meant: Option<&str>, kind: &str) -> String {
    meant.map_or(format!("`--help` lists the {kind}"), |meant| format!("did you mean `{meant}`?"))
}

fn no_predicate(schema: &Schema, name: &str, arity: usize) -> String {
    wrong_arity(schema, name, arity).unwrap_or_else(|| {
        if schema.operations.iter().any(|info| info.name == name) {
            return format!("`{name}` is an operation, not a relation; `expand` shows what it does");
        }
        format!(
            "the rules never mention `{name}`; {}",
            suggestion(nearest(name, predicate_names(schema)), "relations")
        )
    })
}

fn no_operation(schema: &Schema, name: &str, arity: usize) -> String {
    if let Some(known) = schema.operations.iter().find(|info| info.name == name) {
        return format!("`{name}` has {} in the rules, but {arity} here", counted(known.arity, "argument"));
    }
    if predicate_names(schema).any(|known| known == name) {
        return format!("`{name}` is a relation, not an operation");
    }
    let names = schema.operations.iter().map(|info| info.name.as_str());
    format!("the rules have no operation `{name}`; {}", suggestion(nearest(name, names), "operations"))
}
