//! Explanations for a [`State`].

use std::any::TypeId;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use epilog_compiler::{Program, Source};
use epilog_interpreter::Inquirer;
pub use epilog_interpreter::{Explanation, Place, Reason, Step};
use epilog_runtime::{Error, ErrorKind, IntoGoal, Rules, State};

/// Gives every [`State`] the method [`why`](Why::why). It needs the Cargo feature `why`.
///
/// ```
/// use epilog::{Reason, Why};
///
/// epilog::epilog! {
///     mod policy;
///
///     covered(C) :- claim(C) & ~excluded(C)
///     excluded(C) :- cause(C,flood)
/// }
/// use policy::{State, covered};
///
/// let state: State = "claim(c1) claim(c2) cause(c2,flood)".parse()?;
/// assert!(state.why(covered("c1"))?.holds());
///
/// let refusal = state.why(covered("c2"))?;
/// println!("{refusal}");
/// let goals: Vec<&str> = refusal.steps().iter().map(|step| step.goal.as_str()).collect();
/// assert_eq!(goals, ["covered(c2)", "claim(c2)", "~excluded(c2)", "excluded(c2)", "cause(c2,flood)"]);
/// assert_eq!(refusal.steps()[4].reason, Reason::Given);
/// # Ok::<(), epilog::Error>(())
/// ```
pub trait Why<R>: sealed::Sealed {
    /// The proof of a fact, or how far each rule got towards it. If the goal has blanks and answers, the fact is
    /// the first answer in the standard order.
    ///
    /// # Errors
    ///
    /// Those of a query: see [`State`].
    fn why<const N: usize>(&self, goal: impl IntoGoal<R, N>) -> Result<Explanation, Error>;
}

mod sealed {
    pub trait Sealed {}
    impl<R> Sealed for super::State<R> {}
}

impl<R: Rules> Why<R> for State<R> {
    fn why<const N: usize>(&self, goal: impl IntoGoal<R, N>) -> Result<Explanation, Error> {
        let program = program::<R>()?;
        self.with_database(|database| {
            let (predicate, pattern) = goal.into_goal(database.terms_mut());
            Inquirer::new(program).why(database, predicate, &pattern)
        })
    }
}

/// The rules in the form that explanations follow. Each module's are read from their text once.
fn program<R: Rules>() -> Result<Arc<Program>, Error> {
    static PROGRAMS: Mutex<BTreeMap<TypeId, Arc<Program>>> = Mutex::new(BTreeMap::new());
    let mut programs = PROGRAMS.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(program) = programs.get(&TypeId::of::<R>()) {
        return Ok(Arc::clone(program));
    }
    let source =
        |&(name, text, first_line): &(&str, &str, usize)| Source { first_line, ..Source::new(name, text) };
    let mut checked = epilog_compiler::check(R::SOURCES.iter().map(source).collect(), R::DIALECT);
    let program = checked.program.take().ok_or_else(|| Error::new(ErrorKind::Syntax, checked.render()))?;
    Ok(Arc::clone(programs.entry(TypeId::of::<R>()).or_insert(Arc::new(program))))
}
