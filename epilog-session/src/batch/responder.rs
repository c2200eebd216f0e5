//! From a line of JSON to the line that replies to it.

use super::lines::{LineBlock, MAX_LINE};
use super::members::{MemberStrings, RequestMembers};
use super::warnings::LineWarning;
use crate::error::{SessionError, SessionErrorKind};
use crate::json::{self, JsonKind};
use crate::mistake::Mistake;
use crate::render;
use crate::request::{Assumptions, Inquiry, Request, RequestFacts};
use crate::session::Session;

/// Files that were joined end to end each bring their own mark.
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// Replies that have not been sent yet.
#[derive(Default)]
pub struct BlockReplies {
    /// A line of JSON for each request.
    pub lines: String,
    /// The warnings that the requests drew.
    pub warnings: Vec<LineWarning>,
}

/// Replies to lines on one thread. It is kept for its buffers, so that a request allocates nothing.
pub struct Responder<'s> {
    session: &'s mut Session,
    facts: String,
    actions: String,
    goal: String,
    atom: String,
}

impl<'s> Responder<'s> {
    /// Puts a session at the service of programs: see [`Session::serve_programs`].
    pub fn new(session: &'s mut Session) -> Self {
        session.serve_programs();
        Self {
            session,
            facts: String::new(),
            actions: String::new(),
            goal: String::new(),
            atom: String::new(),
        }
    }

    /// A copy of the session, for another thread.
    pub fn fork_session(&mut self) -> Session {
        self.session.fork()
    }

    /// Replies to each line of a block that is not blank.
    pub fn reply_to_block(&mut self, block: &LineBlock, replies: &mut BlockReplies) {
        for (number, line) in block.lines() {
            let line = line.strip_prefix(BYTE_ORDER_MARK).unwrap_or(line);
            if !line.trim_ascii_start().is_empty() {
                self.reply_to_line(line, number, replies);
            }
        }
    }

    /// Appends the reply to one request, whatever its bytes are, and leaves the dataset as it was.
    ///
    /// `number` is that of the line. It places the warnings, and with a seed it settles the random numbers.
    pub fn reply_to_line(&mut self, line: &[u8], number: u64, replies: &mut BlockReplies) {
        let mut members = RequestMembers::default();
        let repaired;
        let read = match str::from_utf8(line) {
            _ if line.len() >= MAX_LINE => Err(too_long()),
            Ok(line) => members.read(line).map_err(malformed),
            Err(error) => {
                repaired = String::from_utf8_lossy(line);
                // This is only to find the `id`.
                members.read(&repaired).ok();
                Err(malformed(Mistake::new(error.valid_up_to(), "this is not UTF-8")))
            }
        };
        replies.lines.push_str("{\"id\":");
        replies.lines.push_str(members.id.unwrap_or("null"));
        let after_id = replies.lines.len();
        if let Err(error) = read.and_then(|()| self.answer(&members, number, replies)) {
            replies.lines.truncate(after_id);
            replies.lines.push_str(",\"error\":");
            json::write_string(error.message(), &mut replies.lines);
        }
        replies.lines.push_str("}\n");
    }

    /// Makes the typed request, and appends the members of the reply that follow its `id`.
    fn answer(
        &mut self,
        members: &RequestMembers<'_>,
        number: u64,
        replies: &mut BlockReplies,
    ) -> Result<(), SessionError> {
        let Some(query) = members.query else {
            return Err(SessionError::new(SessionErrorKind::Protocol, "the request has no `query`"));
        };
        let wants_why = members.wants_why().map_err(malformed)?;
        let texts;
        let facts = match members.facts {
            None => RequestFacts::None,
            Some(facts) => match facts.of_kind(JsonKind::Object) {
                Some(object) => RequestFacts::Json(object),
                None => {
                    texts = facts.strings(&mut self.facts).map_err(malformed)?;
                    RequestFacts::Epilog(&texts)
                }
            },
        };
        let actions = match members.apply {
            None => MemberStrings::new(),
            Some(actions) => actions.strings(&mut self.actions).map_err(malformed)?,
        };
        let goals = [query.string(&mut self.goal).map_err(malformed)?];
        let inquiry = if wants_why { Inquiry::ExplainedAnswers(goals[0]) } else { Inquiry::Answers(&goals) };
        let assuming = Assumptions { facts, actions: &actions, number: Some(number) };

        let reply = self.session.reply(&Request::Ask { inquiry, assuming });
        for warning in reply.warnings {
            replies.warnings.push(LineWarning { line: number, warning: warning.clone() });
        }
        replies.lines.push(',');
        Ok(render::append_json_members(&reply.result?, &mut self.atom, &mut replies.lines)?)
    }
}

#[cold]
fn malformed(mistake: Mistake) -> SessionError {
    SessionError::in_request(SessionErrorKind::Protocol, &mistake)
}

#[cold]
fn too_long() -> SessionError {
    SessionError::new(SessionErrorKind::Limit, format!("a request must be under {} MiB", MAX_LINE >> 20))
}
