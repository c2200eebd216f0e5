//! Makes every decision about how a checked program runs, as plain data.
//!
//! A view is planned in two forms. A *call* answers it from the top down, for the values of some arguments, and its
//! *whole form* derives all its tuples from the bottom up. In both, a rule becomes a *routine*: a list of steps in one
//! join order. The engine picks between the forms at run time.
//!
//! | Stage | Files | Gives |
//! |---|---|---|
//! | 1 | `rewrite` | A copy of the program, with rules that are easier to plan |
//! | 2 | `catalog`, from `relations`, `strata`, `forms` and `sparing` | What is stored, and what depends on what |
//! | 3 | `top_down`, `whole` with `closure` | Which routines there are |
//! | 4 | `lower`, `cost` | The steps of each routine. It adds the `indexes` and `calls` that it needs to `parts` |
//!
//! The result is in `data`, and `show` prints it. A game's bitboards are planned apart from all this.

mod calls;
mod catalog;
mod closure;
mod cost;
pub(crate) mod data;
mod forms;
mod indexes;
mod lower;
mod mentions;
mod parts;
mod relations;
mod rewrite;
mod show;
mod sparing;
mod strata;
mod top_down;
mod whole;

use epilog_term::with_stack;

use self::catalog::Catalog;
pub use self::data::Plan;
use self::parts::PlanParts;
use crate::game;
use crate::ir::Program;

/// What to plan.
#[derive(Clone, Copy, Debug)]
pub struct PlanOptions {
    /// Whether a game gets its positions and moves.
    pub game: bool,
}

/// Plans a program. This runs on any stack.
pub fn plan(program: &Program, options: PlanOptions) -> Plan {
    with_stack(|| {
        let mut plan = plan_rules(program);
        if options.game && program.game.is_some() {
            plan.game = Some(game::plan(program));
        }
        plan
    })
}

fn plan_rules(program: &Program) -> Plan {
    let rewritten = rewrite::rewrite(program);
    let catalog = Catalog::new(&rewritten);
    let mut parts = PlanParts::new(&catalog);

    top_down::add_entries(&catalog, &mut parts.calls);
    let whole_forms = whole::plan_strata(&catalog, &mut parts);
    let operations = top_down::plan_operations(&catalog, &mut parts);
    // This comes last, since any routine may ask for a further call.
    top_down::plan_calls(&catalog, &mut parts);

    Plan {
        predicates: top_down::predicates(&catalog, &parts.calls),
        operations,
        relations: catalog.relations.into_list(),
        indexes: parts.indexes.into_lists(),
        stratum_of: catalog.strata.of_relations(),
        strata: catalog.strata.into_list(),
        whole_forms,
        calls: parts.calls.into_list(),
        routines: parts.routines,
        game: None,
        terms: program.terms.clone(),
        labels: program.labels.clone(),
    }
}
