//! A rule between lowering and its place in the program.

use crate::diagnostics::Lines;
use crate::ir::{Effect, Expression, Goal, OperationRule, Pattern, Program, Rule, Span, Subgoal};

/// What a rule defines, or what a subgoal or an effect refers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Owner {
    Predicate(usize),
    Operation(usize),
    Function(usize),
}

impl Owner {
    pub fn name(self, program: &Program) -> &str {
        match self {
            Self::Predicate(number) => &program.schema.predicates[epilog_term::PredicateId::new(number)].name,
            Self::Operation(number) => &program.schema.operations[epilog_term::OperationId::new(number)].name,
            Self::Function(number) => &program.functions[crate::ir::FunctionId::new(number)].name,
        }
    }
}

/// What a call is written inside of, the strictest last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Within {
    Nothing,
    /// The condition of an `if`.
    Condition,
    Aggregate,
    Negation,
}

/// One use of a predicate, function or operation.
#[derive(Clone, Copy, Debug)]
pub struct Call {
    pub target: Owner,
    pub within: Within,
    pub span: Span,
}

/// A view rule, an operation rule or a definition, with the places that messages need.
#[derive(Clone)]
pub struct Draft {
    pub owner: Owner,
    pub rule: Rule,
    pub effects: Vec<Effect>,
    pub value: Option<Expression>,
    /// The place of the head.
    pub head: Span,
    /// The place of each effect.
    pub effect_spans: Vec<Span>,
    /// Each place where a variable is written.
    pub occurrences: Vec<(usize, Span)>,
    pub calls: Vec<Call>,
    /// Whether it is a fact with variables.
    pub is_fact: bool,
    /// Whether part of it could not be lowered, so that its variables should not be judged.
    pub flawed: bool,
    pub ordered: bool,
    /// In the EpilogJS dialect, the rule as it must be if it is not ordered.
    pub separated: Option<Box<Draft>>,
}

impl Draft {
    /// Where a variable is first written inside `within`.
    pub fn place(&self, variable: usize, within: Span) -> Span {
        let name = &self.rule.variables[crate::ir::VariableId::new(variable)];
        let found = self.occurrences.iter().filter(|&&(other, span)| {
            let same = other == variable
                || name != "_" && self.rule.variables[crate::ir::VariableId::new(other)] == *name;
            same && within.start <= span.start && span.end <= within.end
        });
        found.map(|&(_, span)| span).min().unwrap_or(within)
    }

    /// The variables that every caller supplies.
    pub fn supplied(&self, program: &Program) -> Vec<usize> {
        match self.owner {
            Owner::Predicate(number) => variables(
                program.schema.predicates[epilog_term::PredicateId::new(number)]
                    .given
                    .iter()
                    .map(|&place| &self.rule.head[place]),
            ),
            Owner::Operation(_) | Owner::Function(_) => variables(&self.rule.head),
        }
    }
}

/// The variables of some patterns, with repeats.
pub fn variables<'p>(patterns: impl IntoIterator<Item = &'p Pattern>) -> Vec<usize> {
    fn collect(pattern: &Pattern, found: &mut Vec<usize>) {
        match pattern {
            Pattern::Variable(variable) => found.push(variable.index()),
            Pattern::Ground(_) => {}
            Pattern::Compound(_, arguments) => arguments.iter().for_each(|argument| collect(argument, found)),
        }
    }
    let mut found = Vec::new();
    patterns.into_iter().for_each(|pattern| collect(pattern, &mut found));
    found
}

/// The subgoals of a conjunction and of the alternatives in it.
pub fn leaves(conjunction: &[Subgoal]) -> Vec<&Subgoal> {
    let mut found = Vec::new();
    for subgoal in conjunction {
        match &subgoal.goal {
            Goal::Or(branches) => found.extend(branches.iter().flat_map(|branch| leaves(branch))),
            _ => found.push(subgoal),
        }
    }
    found
}

/// Numbers and labels the rules, and puts each where it belongs.
pub fn file(program: &mut Program, drafts: Vec<Draft>) {
    let lines: Vec<Lines> = program.sources.iter().map(|source| Lines::new(&source.text)).collect();
    for mut draft in drafts {
        let ordered = draft.ordered;
        let Draft { owner, mut rule, effects, value, .. } =
            draft.separated.take().filter(|_| !ordered).map_or(draft, |separated| *separated);
        let source = &program.sources[rule.span.source];
        let line = source.first_line + lines[rule.span.source].line(rule.span.start);
        let what = if value.is_some() { "definition of" } else { "rule for" };
        rule.id = program.labels.next_key();
        program.labels.push(format!("the {what} `{}` at {}:{line}", owner.name(program), source.name));
        match owner {
            Owner::Predicate(number) => {
                program.predicates[epilog_term::PredicateId::new(number)].rules.push(rule)
            }
            Owner::Operation(number) => program.operations[epilog_term::OperationId::new(number)]
                .push(OperationRule { rule, effects, ordered }),
            Owner::Function(number) => program.functions[crate::ir::FunctionId::new(number)]
                .definitions
                .extend(value.map(|value| crate::ir::Definition { rule, value })),
        }
    }
}
