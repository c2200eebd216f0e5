//! Constants and facts as bytes, which rustc takes in far more quickly than expressions.
//!
//! The compiler writes an image and the runtime of the same version reads it, so the format is no promise, and a
//! faulty image is a broken invariant. Numbers and values take four bytes, the lowest first.

use crate::{Node, Terms, Text, Value};

/// The first byte of each term in an image.
mod tag {
    pub const NUMBER: u8 = 0;
    pub const SYMBOL: u8 = 1;
    pub const STRING: u8 = 2;
    pub const COMPOUND: u8 = 3;
}

fn write_count(bytes: &mut Vec<u8>, count: usize) {
    let count = u32::try_from(count).expect("the terms and facts of a program can be counted in 32 bits");
    bytes.extend_from_slice(&count.to_le_bytes());
}

/// The number at the start of some bytes, and the rest of them.
fn read_count(bytes: &[u8]) -> (u32, &[u8]) {
    let (count, rest) = bytes.split_first_chunk().expect("an image does not end within a number");
    (u32::from_le_bytes(*count), rest)
}

fn write_values(bytes: &mut Vec<u8>, values: &[Value]) {
    for Value(bits) in values {
        bytes.extend_from_slice(&bits.to_le_bytes());
    }
}

fn read_values(bytes: &[u8]) -> Vec<Value> {
    let (chunks, rest) = bytes.as_chunks();
    assert!(rest.is_empty(), "an image does not end within a value");
    chunks.iter().map(|&chunk| Value(u32::from_le_bytes(chunk))).collect()
}

/// The image of a table: for each term a tag, a length in bytes, and its text or its constructor and arguments.
pub fn write_terms(terms: &Terms) -> Vec<u8> {
    let mut bytes = Vec::new();
    for value in terms.values() {
        match terms.node(value) {
            Node::Text(kind, text) => {
                bytes.push(match kind {
                    Text::Number => tag::NUMBER,
                    Text::Symbol => tag::SYMBOL,
                    Text::String => tag::STRING,
                });
                write_count(&mut bytes, text.len());
                bytes.extend_from_slice(text.as_bytes());
            }
            Node::Compound(constructor, arguments) => {
                bytes.push(tag::COMPOUND);
                write_count(&mut bytes, size_of_val(&constructor) + size_of_val(arguments));
                write_values(&mut bytes, &[constructor]);
                write_values(&mut bytes, arguments);
            }
            Node::Small(_) | Node::Unbound => unreachable!("only texts and compound terms have entries"),
        }
    }
    bytes
}

/// The table that [`write_terms`] wrote. Each term has the value that it had there.
pub fn read_terms(mut bytes: &[u8]) -> Terms {
    let mut terms = Terms::new();
    let mut place = 0;
    while let [tag, after_tag @ ..] = bytes {
        let (length, after_length) = read_count(after_tag);
        let (body, rest) = after_length.split_at(length as usize);
        let value = read_term(*tag, body, &mut terms);
        assert_eq!(value, Value::entry(place), "generated code knows each constant by its place");
        place += 1;
        bytes = rest;
    }
    terms
}

fn read_term(tag: u8, body: &[u8], terms: &mut Terms) -> Value {
    let kind = match tag {
        tag::NUMBER => Text::Number,
        tag::SYMBOL => Text::Symbol,
        tag::STRING => Text::String,
        tag::COMPOUND => {
            let values = read_values(body);
            return terms.add_out_of_line(Node::Compound(values[0], &values[1..]));
        }
        _ => unreachable!("an image has only known tags"),
    };
    let text = str::from_utf8(body).expect("the texts of an image are UTF-8");
    terms.add_out_of_line(Node::Text(kind, text))
}

/// The image of a relation: nothing if it is empty, or else the number of facts and then their arguments.
pub fn write_facts(facts: &[Vec<Value>]) -> Vec<u8> {
    let mut bytes = Vec::new();
    if !facts.is_empty() {
        write_count(&mut bytes, facts.len());
    }
    for arguments in facts {
        write_values(&mut bytes, arguments);
    }
    bytes
}

/// The number of facts that [`write_facts`] wrote, and their arguments end to end.
pub fn read_facts(bytes: &[u8]) -> (u32, Vec<Value>) {
    if bytes.is_empty() {
        return (0, Vec::new());
    }
    let (count, arguments) = read_count(bytes);
    (count, read_values(arguments))
}
