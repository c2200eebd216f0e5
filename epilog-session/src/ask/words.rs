//! Slips among the words of a goal or an action, which would otherwise give a wrong answer in silence.

use epilog_compiler::syntax::{PhraseKind, mentions};
use epilog_term::{Node, Text};

use crate::knowledge::KnowledgeBase;
use crate::warning::{Warning, WarningKind};

/// Adds the constants that are arguments in a query to the table of terms, where new ones are checked for slips.
pub(super) fn add_constants(base: &mut KnowledgeBase, query: &str) {
    for mention in mentions(query, base.rules.dialect()) {
        if !mention.is_in_brackets || mention.has_arguments {
            continue;
        }
        let terms = base.database.terms_mut();
        match &mention.kind {
            PhraseKind::Name(name) => terms.add_constant(name),
            PhraseKind::Number(digits) => terms.add_constant(digits),
            PhraseKind::String(text) => terms.add(Node::Text(Text::String, text)),
            _ => continue,
        };
    }
}

/// Warns of each variable that is spelled as some text in the data is, like the `C17` of `covered(C17)`.
pub(crate) fn doubt_variables(base: &mut KnowledgeBase, texts: &[&str]) {
    let mut variables = Vec::new();
    for text in texts {
        for mention in mentions(text, base.rules.dialect()) {
            // A single letter is too often a variable on purpose.
            if let PhraseKind::Variable(name) = mention.kind
                && name.len() > 1
                && !name.starts_with('_')
            {
                variables.push(name);
            }
        }
    }
    if variables.is_empty() {
        return;
    }
    let terms = base.database.terms();
    for value in terms.values() {
        if let Node::Text(Text::String, word) = terms.node(value)
            && variables.contains(&word)
        {
            let doubt =
                format!("`{word}` is a variable, and stands for anything; the text is written `\"{word}\"`");
            base.intake.warn(Warning::new(WarningKind::VariableLikeText, doubt));
        }
    }
}
