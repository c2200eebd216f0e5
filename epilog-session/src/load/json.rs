//! Facts written as JSON.

use epilog_runtime::{Database, Node, Value};

use super::intake::Intake;
use super::spelling::{column_key, composed, without_exponent};
use crate::json::{Kind, Scanner};
use crate::mistake::{Mistake, excerpt};

/// Reads JSON facts. Keep it to reuse its buffers.
#[derive(Default)]
pub struct JsonFacts {
    /// Whether accents are joined to their letters, as in other files.
    composing: bool,
    row: Vec<Value>,
    text: String,
}

impl JsonFacts {
    /// Reads a file: an object of relations, or an array of the rows of the relation `stem`.
    pub(super) fn file(
        intake: &mut Intake,
        database: &mut dyn Database,
        text: &str,
        stem: &str,
    ) -> Result<(), Mistake> {
        let (mut facts, mut scanner) = (Self { composing: true, ..Self::default() }, Scanner::new(text));
        match scanner.kind()? {
            Kind::Array => facts.relation(intake, database, &mut scanner, stem)?,
            _ => facts.relations(intake, database, &mut scanner)?,
        }
        scanner.end()
    }

    /// Reads an object such as `{"p": [["a", 1]]}`.
    pub fn relations(
        &mut self,
        intake: &mut Intake,
        database: &mut dyn Database,
        scanner: &mut Scanner<'_>,
    ) -> Result<(), Mistake> {
        scanner.object(|scanner, key| self.relation(intake, database, scanner, key))
    }

    fn relation(
        &mut self,
        intake: &mut Intake,
        database: &mut dyn Database,
        scanner: &mut Scanner<'_>,
        label: &str,
    ) -> Result<(), Mistake> {
        let start = scanner.offset();
        let respelled;
        let name = if intake.knows(label) {
            label
        } else {
            respelled = intake.relation(database.schema(), label, start)?;
            &respelled
        };
        if scanner.kind()? == Kind::Word && scanner.clone().word()?.is_some() {
            let target = intake.target(database.schema(), name, 0, start)?;
            if scanner.word()? == Some(true) {
                intake.add(database, target, &[], start);
            }
            return Ok(());
        }
        if scanner.kind()? != Kind::Array {
            return Err(scanner.expected(&format!("the rows of `{name}`, as in [[\"a\", 1], [\"b\", 2]]")));
        }
        scanner.array(|scanner| {
            let at = scanner.offset();
            self.row.clear();
            match scanner.kind()? {
                Kind::Array => scanner.array(|scanner| self.push(database, scanner))?,
                Kind::Object => self.named_row(database, scanner, name)?,
                _ => self.push(database, scanner)?,
            }
            let target = intake.target(database.schema(), name, self.row.len(), at)?;
            intake.add(database, target, &self.row, at);
            Ok(())
        })
    }

    /// Reads a row whose keys are the names of columns.
    fn named_row(
        &mut self,
        database: &mut dyn Database,
        scanner: &mut Scanner<'_>,
        name: &str,
    ) -> Result<(), Mistake> {
        let start = scanner.offset();
        let predicates = &database.schema().predicates;
        let Some(info) = predicates.iter().find(|info| info.name == name && !info.columns.is_empty()) else {
            let message =
                format!("no `#[base]` names the columns of `{name}`, so write each row as an array");
            return Err(Mistake::new(start, message));
        };
        let columns = info.columns.clone();
        self.row.resize(columns.len(), Value::ANY);
        scanner.object(|scanner, key| {
            let wanted = column_key(key);
            match columns.iter().position(|column| column_key(column) == wanted) {
                None => scanner.skip().map(drop),
                Some(at) if self.row[at] == Value::ANY => {
                    self.value(database, scanner).map(|v| self.row[at] = v)
                }
                Some(_) => {
                    Err(Mistake::new(scanner.offset(), format!("this row has {} twice", excerpt(key))))
                }
            }
        })?;
        match self.row.iter().position(|value| *value == Value::ANY) {
            Some(at) => Err(Mistake::new(start, format!("this row of `{name}` has no `{}`", columns[at]))),
            None => Ok(()),
        }
    }

    fn push(&mut self, database: &mut dyn Database, scanner: &mut Scanner<'_>) -> Result<(), Mistake> {
        let value = self.value(database, scanner)?;
        self.row.push(value);
        Ok(())
    }

    fn value(&mut self, database: &mut dyn Database, scanner: &mut Scanner<'_>) -> Result<Value, Mistake> {
        let (at, dialect) = (scanner.offset(), database.schema().dialect);
        let terms = database.terms_mut();
        match scanner.kind()? {
            Kind::String if self.composing => {
                Ok(terms.add_text(&composed(scanner.string(&mut self.text)?), dialect))
            }
            Kind::String => Ok(terms.add_text(scanner.string(&mut self.text)?, dialect)),
            Kind::Number => match scanner.number()? {
                number if number.contains(['e', 'E']) => without_exponent(number)
                    .map(|plain| terms.add_constant(&plain))
                    .ok_or_else(|| Mistake::new(at, "this number's exponent is too large")),
                number => Ok(terms.add_constant(number)),
            },
            Kind::Word => match scanner.word()? {
                Some(truth) => Ok(terms.add_constant(if truth { "true" } else { "false" })),
                None => Err(Mistake::new(at, "`null` is not a value; leave out a fact that is not known")),
            },
            Kind::Object => {
                Err(Mistake::new(at, "an argument may be a string, a number or an array, not an object"))
            }
            Kind::Array => {
                let first = self.row.len();
                scanner.array(|scanner| self.push(database, scanner))?;
                let (items, terms) = (self.row.drain(first..).rev(), database.terms_mut());
                Ok(items.fold(Value::NIL, |rest, item| terms.add(Node::Compound(Value::CONS, &[item, rest]))))
            }
        }
    }
}
