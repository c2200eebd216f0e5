//! What one reader keeps from query to query.

mod change;
mod memo;
mod views;

pub(crate) use self::change::{ChangeRecord, RelationChange};
pub(crate) use self::memo::{Completeness, KeptAnswers, Memo, MemoTableId};
pub(crate) use self::views::{Freshness, WholeViews};
