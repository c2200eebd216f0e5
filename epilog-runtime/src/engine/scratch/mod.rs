//! What lasts for one query at most. It is plain data, which runs no rule.

mod agenda;
mod effects;
mod finished;
mod meter;
mod out;
mod pending;
mod profile;
mod recent;

pub(crate) use self::agenda::{Agenda, AgendaTask, AnswerTableId, ConsumerId, SubqueryId};
pub use self::effects::Effects;
pub(crate) use self::finished::FinishedKeys;
pub(crate) use self::meter::WorkMeter;
pub use self::out::Out;
pub(crate) use self::pending::{PendingCalls, PendingMark};
pub(crate) use self::profile::{RuleProfile, RuleTimer};
pub(crate) use self::recent::RecentAnswers;
