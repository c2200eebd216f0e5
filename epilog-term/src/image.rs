//! Constants and facts as bytes, which rustc takes in far more quickly than expressions.
//!
//! The compiler writes an image and the runtime of the same version reads it, so the format is no promise.

use crate::{Node, Terms, Text, Value};

const KINDS: [Text; 3] = [Text::Number, Text::Symbol, Text::String];

fn put(bytes: &mut Vec<u8>, numbers: impl IntoIterator<Item = u32>) {
    bytes.extend(numbers.into_iter().flat_map(u32::to_le_bytes));
}

fn values(bytes: &[u8]) -> Vec<Value> {
    bytes.as_chunks().0.iter().map(|&chunk| Value(u32::from_le_bytes(chunk))).collect()
}

/// The image of a table: for each term a kind, a length in bytes, and its text or its constructor and arguments.
pub fn write_terms(terms: &Terms) -> Vec<u8> {
    let mut bytes = Vec::new();
    for value in terms.values() {
        match terms.node(value) {
            Node::Text(kind, text) => {
                bytes.push(kind as u8);
                put(&mut bytes, [text.len() as u32]);
                bytes.extend(text.bytes());
            }
            Node::Compound(constructor, arguments) => {
                bytes.push(KINDS.len() as u8);
                put(&mut bytes, [4 + size_of_val(arguments) as u32, constructor.0]);
                put(&mut bytes, arguments.iter().map(|argument| argument.0));
            }
            Node::Small(_) | Node::Unbound => {}
        }
    }
    bytes
}

/// The table that [`write_terms`] wrote.
pub fn read_terms(mut bytes: &[u8]) -> Terms {
    let mut terms = Terms::new();
    while let [kind, a, b, c, d, rest @ ..] = bytes {
        let (body, rest) = rest.split_at(u32::from_le_bytes([*a, *b, *c, *d]) as usize);
        if let Some(&kind) = KINDS.get(*kind as usize) {
            terms.add(Node::Text(kind, &String::from_utf8_lossy(body)));
        } else if let [constructor, arguments @ ..] = &values(body)[..] {
            terms.add(Node::Compound(*constructor, arguments));
        }
        bytes = rest;
    }
    terms
}

/// The image of a relation: nothing if it is empty, or else the number of facts and then their arguments.
pub fn write_facts(facts: &[Vec<Value>]) -> Vec<u8> {
    let mut bytes = Vec::new();
    put(&mut bytes, (!facts.is_empty()).then_some(facts.len() as u32));
    put(&mut bytes, facts.iter().flatten().map(|value| value.0));
    bytes
}

/// The number of facts that [`write_facts`] wrote, and their arguments end to end.
pub fn read_facts(bytes: &[u8]) -> (u32, Vec<Value>) {
    bytes
        .split_first_chunk()
        .map_or((0, Vec::new()), |(count, rest)| (u32::from_le_bytes(*count), values(rest)))
}
