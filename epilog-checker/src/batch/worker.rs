//! Replying to requests on one thread, with buffers that are reused.

use super::input::MAX_LINE;
use super::request::{Member, Request, each_string};
use crate::failure::{Failure, Mistake};
use crate::json::{self, Kind};
use crate::load::JsonFacts;
use crate::output::Group;
use crate::question::not_one_goal;
use crate::session::Session;

/// A mistake in the JSON of a request.
impl From<Mistake> for Failure {
    fn from(mistake: Mistake) -> Self {
        Self::new(format!("at byte {} of the request: {}", mistake.offset + 1, mistake.message))
    }
}

pub(crate) struct Worker<'a> {
    session: &'a mut Session,
    json: JsonFacts,
    answers: Group,
    text: String,
    /// The replies not yet sent.
    pub(crate) replies: String,
    /// The warnings not yet shown, each with its line.
    pub(crate) warnings: Vec<(u64, String)>,
}

impl<'a> Worker<'a> {
    pub(crate) fn new(session: &'a mut Session) -> Self {
        session.intake.ignore_unmentioned();
        let (json, answers, text, replies, warnings) = Default::default();
        Self { session, json, answers, text, replies, warnings }
    }

    pub(super) fn session(&self) -> &Session {
        self.session
    }

    /// Replies to each line that is not blank. The first has the number `first`.
    pub(crate) fn reply_to_all(&mut self, mut lines: &[u8], first: u64) {
        for number in first.. {
            let Some(end) = memchr::memchr(b'\n', lines) else { break };
            let line = lines[..end].strip_prefix(b"\xef\xbb\xbf").unwrap_or(&lines[..end]);
            if !line.trim_ascii_start().is_empty() {
                self.reply(line, number);
            }
            lines = &lines[end + 1..];
        }
    }

    fn reply(&mut self, line: &[u8], number: u64) {
        let mut request = Request::default();
        let lossy;
        let read = match str::from_utf8(line) {
            _ if line.len() >= MAX_LINE => {
                Err(format!("a request must be under {} MiB", MAX_LINE >> 20).into())
            }
            Ok(line) => request.read(line).map_err(Failure::from),
            Err(error) => {
                lossy = String::from_utf8_lossy(line);
                // This is only to find the `id`.
                let _ = request.read(&lossy);
                Err(Mistake::new(error.valid_up_to(), "this is not UTF-8").into())
            }
        };
        self.replies.push_str("{\"id\":");
        self.replies.push_str(request.id.unwrap_or("null"));
        let start = self.replies.len();
        if let Err(failure) = read.and_then(|()| self.isolated(&request, number)) {
            self.replies.truncate(start);
            self.replies.push_str(",\"error\":");
            json::write_string(&failure.to_string(), &mut self.replies);
        }
        self.replies.push_str("}\n");
    }

    /// Answers a request, and leaves no trace of it.
    fn isolated(&mut self, request: &Request<'_>, number: u64) -> Result<(), Failure> {
        let Session { database, options, intake, .. } = &mut *self.session;
        if let Some(seed) = options.seed {
            let mut settings = database.settings().clone();
            settings.seed = Some(scramble(scramble(seed) ^ number));
            database.configure(settings);
        }
        intake.constants.pass_over(database.terms());
        database.begin();
        let result = self.answer(request);
        let Session { database, intake, .. } = &mut *self.session;
        database.roll_back();
        database.tidy();
        if !intake.warnings.is_empty() {
            self.warnings.extend(intake.warnings.drain(..).map(|warning| (number, warning.message)));
        }
        result
    }

    fn answer(&mut self, request: &Request<'_>) -> Result<(), Failure> {
        let query = request.query.ok_or_else(|| Failure::new("the request has no `query`"))?;
        let why = request.why.map_or(Ok(None), |mut why| why.word())? == Some(true);
        request.facts.map_or(Ok(()), |facts| self.add_facts(facts))?;
        if let Some(actions) = request.apply {
            each_string(actions, &mut self.text, |action| self.session.perform(action))?;
        }
        let query = query.string(&mut self.text)?;
        let predicate = self.session.answer(query, &mut self.answers)?;
        let mut explanations = Vec::new();
        if why {
            let predicate = predicate.ok_or_else(not_one_goal)?;
            for row in self.answers.rows() {
                explanations.push(self.session.explain_row(predicate, row)?);
            }
            if explanations.is_empty() {
                explanations.push(self.session.explain(query)?);
            }
        }
        self.write_answers()?;
        if why {
            self.replies.push_str(",\"why\":");
            self.replies.push_str(&serde_json::to_string(&explanations).map_err(|error| error.to_string())?);
        }
        Ok(())
    }

    fn add_facts(&mut self, facts: Member<'_>) -> Result<(), Failure> {
        let Session { database, intake, reader, .. } = &mut *self.session;
        if let Member::At(mut scanner) = facts
            && scanner.kind()? == Kind::Object
        {
            return Ok(self.json.relations(intake, &mut **database, &mut scanner)?);
        }
        each_string(facts, &mut self.text, |text| {
            intake
                .read_facts(&mut **database, reader, text)
                .map_err(|mistake| mistake.placed("facts", text).into())
        })
    }

    fn write_answers(&mut self) -> Result<(), Failure> {
        self.replies.push_str(",\"answers\":[");
        for (index, row) in self.answers.rows().enumerate() {
            if index > 0 {
                self.replies.push(',');
            }
            self.text.clear();
            self.answers.write(self.session.database.terms(), row, &mut self.text)?;
            json::write_string(&self.text, &mut self.replies);
        }
        self.replies.push(']');
        Ok(())
    }
}

/// The finishing step of SplitMix64, which makes neighbouring numbers unrelated.
fn scramble(number: u64) -> u64 {
    let number = (number ^ number >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let number = (number ^ number >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    number ^ number >> 31
}
