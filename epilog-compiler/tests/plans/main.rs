//! Tests of the planner. Whether its plans give the right answers is tested in `tests/agreement`.

mod depth;
mod recorded;
