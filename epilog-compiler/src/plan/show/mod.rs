//! A plan as text for people: what `epilog emit --plan` prints.

mod phrases;
mod routine;
mod tables;
