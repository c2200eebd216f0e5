//! Without the `regex` feature there are no patterns.

use std::rc::Rc;

/// None can be made.
pub enum CompiledRegex {}

impl CompiledRegex {
    pub fn cached(_: &str) -> Result<Rc<Self>, String> {
        Err("regular expressions need the `regex` feature of epilog-rs".to_owned())
    }

    pub fn group_count(&self) -> usize {
        match *self {}
    }

    pub fn first_match<'t>(&self, _: &'t str) -> Option<Vec<Option<&'t str>>> {
        match *self {}
    }

    pub fn all_matches<'t>(&self, _: &'t str) -> std::iter::Empty<&'t str> {
        match *self {}
    }
}
