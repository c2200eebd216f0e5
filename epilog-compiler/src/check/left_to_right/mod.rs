//! The EpilogJS dialect's binding from left to right: which rules depend on it, and what it never binds.
//!
//! A rule is *ordered* if its answers may depend on the order of its subgoals, or on what its caller supplies. Such a
//! rule is run as it is written. Any other is planned as a rule of the textbook's language is.

mod member;
mod messages;
mod spread;
mod unmet;

use std::collections::{BTreeMap, HashSet};

use epilog_term::Dialect;
use unmet::{Outlook, Unmet};

use super::draft::Draft;
use super::scopes;
use crate::analysis::Analysis;
use crate::diagnostics::Diagnostic;
use crate::ir::{Callee, Program};

/// Marks what is ordered, numbers apart the local variables of the other rules, and warns of variables that no caller
/// can bind.
pub fn check(
    program: &mut Program,
    analysis: &Analysis,
    drafts: &mut [Draft],
    diagnostics: &mut Vec<Diagnostic>,
) {
    let mut ignored = IgnoredArguments::default();
    for draft in drafts.iter_mut().filter(|draft| !draft.is_flawed) {
        let mut trial = Trial::of(program, draft);
        if member::match_both_ways(draft, &trial.doubtful) {
            trial = Trial::of(program, draft);
        }
        trial.report(program, &mut ignored, diagnostics);
        draft.is_ordered = !trial.doubtful.is_empty();
    }
    diagnostics.extend(ignored.into_warnings());

    spread::spread_order(program, analysis, drafts);
    for draft in drafts.iter_mut().filter(|draft| !draft.is_ordered) {
        scopes::separate(draft, Dialect::EpilogJs);
    }
}

/// A rule as it would be if it were not ordered, and what stands against that.
struct Trial {
    separated: Draft,
    /// The variables that are not sure to be bound where they are needed.
    doubtful: Vec<Unmet>,
}

impl Trial {
    fn of(program: &Program, draft: &Draft) -> Self {
        let mut separated = draft.clone();
        scopes::separate(&mut separated, Dialect::EpilogJs);
        let doubtful = unmet::find(program, &separated, Outlook::Worst);
        Self { separated, doubtful }
    }

    fn report(&self, program: &Program, ignored: &mut IgnoredArguments, diagnostics: &mut Vec<Diagnostic>) {
        if self.doubtful.is_empty() {
            return;
        }
        let draft = &self.separated;
        for &unmet in &self.doubtful {
            diagnostics.extend(messages::not_given(program, draft, unmet));
            if let Some(warning) = messages::left_unbound(program, draft, unmet) {
                let column = draft.column_of(unmet.need.variable).expect("the variable is in the head");
                ignored.add(draft.owner, column, warning);
            }
        }
        let mut seen = HashSet::new();
        for hopeless in unmet::find(program, draft, Outlook::Best) {
            if seen.insert(hopeless.need.variable) {
                diagnostics.extend(messages::never_bound(draft, hopeless));
            }
        }
    }
}

/// The rules of one view tend to ignore the same argument, which is then warned of once.
#[derive(Default)]
struct IgnoredArguments(BTreeMap<(Callee, usize), Vec<Diagnostic>>);

impl IgnoredArguments {
    fn add(&mut self, view: Callee, column: usize, warning: Diagnostic) {
        self.0.entry((view, column)).or_default().push(warning);
    }

    fn into_warnings(self) -> impl Iterator<Item = Diagnostic> {
        self.0.into_values().map(|mut warnings| match warnings.len() {
            1 => warnings.swap_remove(0),
            count => warnings.swap_remove(0).label(format!("the first of {count} such rules")),
        })
    }
}
