//! Compiled patterns, and each thread's cache of them.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use foldhash::HashMap;
use regex_lite::{Regex, RegexBuilder};

use super::translate::{Group, translate};

/// The cache is emptied when it holds this many patterns.
const CACHED: usize = 64;
/// The most bytes that a compiled pattern may take.
const MAX_BYTES: usize = 1 << 18;

thread_local! {
    static CACHE: RefCell<HashMap<Box<str>, Rc<Pattern>>> = RefCell::default();
}

pub struct Pattern {
    regex: Regex,
    /// The whole match, and then every group. Those that JavaScript does not capture are captured here too.
    groups: Vec<Group>,
}

impl Pattern {
    pub fn cached(source: &str) -> Result<Rc<Self>, String> {
        CACHE.with_borrow_mut(|cache| {
            if let Some(pattern) = cache.get(source) {
                return Ok(pattern.clone());
            }
            let (translation, groups) = translate(source)?;
            let regex = RegexBuilder::new(&translation).size_limit(MAX_BYTES).build();
            let regex = regex.map_err(|error| format!("there is too much to compile ({error})"))?;
            if cache.len() == CACHED {
                cache.clear();
            }
            Ok(cache.entry(source.into()).or_insert(Rc::new(Self { regex, groups })).clone())
        })
    }

    pub fn groups(&self) -> usize {
        self.groups[1..].iter().filter(|group| group.captures).count()
    }

    /// The first match and its groups, or nothing.
    pub fn first<'t>(&self, text: &'t str) -> Vec<Option<&'t str>> {
        let Some(captures) = self.regex.captures(text) else { return Vec::new() };
        let mut spans: Vec<Option<Range<usize>>> = Vec::with_capacity(self.groups.len());
        // The matcher does not list the last groups if they are repeated zero times.
        for (found, group) in captures.iter().chain(std::iter::repeat(None)).zip(&self.groups) {
            // JavaScript forgets what a group matched in an earlier round of the group around it.
            let current = |span: &Range<usize>| {
                spans
                    .get(group.parent)
                    .is_none_or(|outer| outer.as_ref().is_some_and(|o| o.start <= span.start))
            };
            let span = found.map(|found| found.range()).filter(current);
            spans.push(span.filter(|span| !(group.optional && span.is_empty())));
        }
        let captured = spans.into_iter().zip(&self.groups).filter(|(_, group)| group.captures);
        captured.map(|(span, _)| span.map(|span| &text[span])).collect()
    }

    /// Every match. As in JavaScript, an empty match may directly follow another.
    pub fn all<'t>(&self, text: &'t str) -> impl Iterator<Item = &'t str> {
        let mut start = Some(0);
        std::iter::from_fn(move || {
            let found = self.regex.find_at(text, start?)?;
            let step = if found.is_empty() {
                text[found.end()..].chars().next().map(char::len_utf8)
            } else {
                Some(0)
            };
            start = step.map(|step| found.end() + step);
            Some(found.as_str())
        })
    }
}
