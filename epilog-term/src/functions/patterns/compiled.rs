//! Compiled patterns, and each thread's cache of them.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use foldhash::HashMap;
use regex_lite::{Regex, RegexBuilder};

use super::translate::{RegexGroup, RegexTranslation, translate};

/// The cache is emptied when it holds this many patterns.
const MOST_CACHED: usize = 64;
/// The most bytes that a compiled pattern may take.
const MOST_BYTES: usize = 1 << 18;

thread_local! {
    static CACHE: RefCell<HashMap<Box<str>, Rc<CompiledRegex>>> = RefCell::default();
}

pub struct CompiledRegex {
    regex: Regex,
    /// The whole match, and then every group. Those that JavaScript does not capture are captured here too.
    groups: Vec<RegexGroup>,
}

impl CompiledRegex {
    /// A JavaScript pattern, compiled, or else why it cannot be used.
    pub fn cached(pattern: &str) -> Result<Rc<Self>, String> {
        CACHE.with_borrow_mut(|cache| {
            if let Some(compiled) = cache.get(pattern) {
                return Ok(compiled.clone());
            }
            let compiled = Rc::new(Self::compile(pattern)?);
            if cache.len() == MOST_CACHED {
                cache.clear();
            }
            cache.insert(pattern.into(), compiled.clone());
            Ok(compiled)
        })
    }

    fn compile(pattern: &str) -> Result<Self, String> {
        let RegexTranslation { pattern, groups } = translate(pattern)?;
        match RegexBuilder::new(&pattern).size_limit(MOST_BYTES).build() {
            Ok(regex) => Ok(Self { regex, groups }),
            Err(error) => Err(format!("there is too much to compile ({error})")),
        }
    }

    /// How many groups capture, besides the whole match.
    pub fn group_count(&self) -> usize {
        self.groups[1..].iter().filter(|group| group.captures).count()
    }

    /// The first match and then each group that captures, if it took part.
    pub fn first_match<'t>(&self, text: &'t str) -> Option<Vec<Option<&'t str>>> {
        let captures = self.regex.captures(text)?;
        let mut spans: Vec<Option<Range<usize>>> = Vec::with_capacity(self.groups.len());
        let mut captured = Vec::new();
        for (number, group) in self.groups.iter().enumerate() {
            let found = captures.get(number).map(|found| found.range());
            let span = found.filter(|span| counts_in_javascript(group, span, &spans));
            if group.captures {
                captured.push(span.clone().map(|span| &text[span]));
            }
            spans.push(span);
        }
        Some(captured)
    }

    /// Every match. As in JavaScript, an empty match may directly follow another.
    pub fn all_matches<'t>(&self, text: &'t str) -> impl Iterator<Item = &'t str> {
        let mut next_start = Some(0);
        std::iter::from_fn(move || {
            let found = self.regex.find_at(text, next_start?)?;
            let end = found.end();
            next_start = if found.is_empty() {
                // The same empty match would be found again, so skip a character, if one is left.
                text[end..].chars().next().map(|skipped| end + skipped.len_utf8())
            } else {
                Some(end)
            };
            Some(found.as_str())
        })
    }
}

/// Whether JavaScript too would report this span for a group, given the spans of the groups before it.
fn counts_in_javascript(group: &RegexGroup, span: &Range<usize>, earlier: &[Option<Range<usize>>]) -> bool {
    if group.is_optional && span.is_empty() {
        return false;
    }
    let Some(parent) = group.parent else { return true };
    // JavaScript forgets what a group matched in an earlier round of the group around it.
    earlier[parent].as_ref().is_some_and(|outer| outer.start <= span.start)
}
