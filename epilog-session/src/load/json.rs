//! Facts written as JSON.

use epilog_term::{Database, Node, Value};

use super::doubts::DataColumn;
use super::intake::Intake;
use super::spelling::{after_plus_sign, column_key, has_column_key, without_exponent, without_idle_zeros};
use crate::json::{JsonKind, Scanner};
use crate::mistake::{Mistake, excerpt};

/// Reads JSON facts. Keep it to reuse its buffers.
#[derive(Default)]
pub(crate) struct JsonFacts {
    /// The arguments of the fact being read, and then the items of the lists that are open.
    row: Vec<Value>,
    text: String,
}

/// The relation whose rows are being read, and where they go.
struct JsonRelation<'a> {
    name: &'a str,
    intake: &'a mut Intake,
    database: &'a mut dyn Database,
}

impl JsonFacts {
    /// Reads a file: an object of relations, or an array of the rows of the relation `stem`.
    pub(super) fn file(
        intake: &mut Intake,
        database: &mut dyn Database,
        text: &str,
        stem: &str,
    ) -> Result<(), Mistake> {
        let mut facts = Self::default();
        let mut scanner = Scanner::new(text);
        let outcome = match scanner.kind()? {
            JsonKind::Array => facts.relation(intake, database, &mut scanner, stem),
            _ => facts.relations(intake, database, &mut scanner),
        };
        outcome.and_then(|()| scanner.end()).map_err(|mistake| second_document(text).unwrap_or(mistake))
    }

    /// Reads an object such as `{"p": [["a", 1]]}`.
    ///
    /// # Errors
    ///
    /// If it is not such an object, or has a fact that no dataset may hold.
    pub(crate) fn relations(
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
        let mut relation = JsonRelation { name, intake, database };
        if scanner.kind()? == JsonKind::Array {
            return scanner.array(|scanner| self.fact(&mut relation, scanner));
        }
        let Some(holds) = scanner.truth() else {
            return Err(scanner.expected(&format!("the rows of `{name}`, as in [[\"a\", 1], [\"b\", 2]]")));
        };
        let target = intake.target(database.schema(), name, 0, start)?;
        if holds {
            intake.add(database, target, &[], start);
        }
        Ok(())
    }

    fn fact(&mut self, relation: &mut JsonRelation<'_>, scanner: &mut Scanner<'_>) -> Result<(), Mistake> {
        let start = scanner.offset();
        self.row.clear();
        match scanner.kind()? {
            JsonKind::Array => scanner.array(|scanner| self.push(relation, scanner, Some(self.row.len())))?,
            JsonKind::Object => self.named_row(relation, scanner)?,
            _ => self.push(relation, scanner, Some(0))?,
        }
        let target =
            relation.intake.target(relation.database.schema(), relation.name, self.row.len(), start)?;
        relation.intake.add(relation.database, target, &self.row, start);
        Ok(())
    }

    /// Reads a row whose keys are the names of columns.
    fn named_row(
        &mut self,
        relation: &mut JsonRelation<'_>,
        scanner: &mut Scanner<'_>,
    ) -> Result<(), Mistake> {
        let start = scanner.offset();
        let name = relation.name;
        let mut predicates = relation.database.schema().predicates.iter_enumerated();
        let Some((predicate, info)) =
            predicates.find(|(_, info)| info.name == name && !info.columns.is_empty())
        else {
            let message =
                format!("no `#[base]` names the columns of `{name}`, so write each row as an array");
            return Err(Mistake::new(start, message));
        };
        self.row.resize(info.arity, Value::ANY);
        scanner.object(|scanner, key| {
            let wanted = column_key(key);
            let columns = &relation.database.schema().predicates[predicate].columns;
            let Some(place) = columns.iter().position(|column| has_column_key(column, &wanted)) else {
                return scanner.skip().map(drop);
            };
            if self.row[place] != Value::ANY {
                return Err(Mistake::new(scanner.offset(), format!("this row has {} twice", excerpt(key))));
            }
            self.row[place] = self.value(relation, scanner, Some(place))?;
            Ok(())
        })?;
        let Some(missing) = self.row.iter().position(|&value| value == Value::ANY) else { return Ok(()) };
        let column = &relation.database.schema().predicates[predicate].columns[missing];
        Err(Mistake::new(start, format!("this row of `{name}` has no `{column}`")))
    }

    fn push(
        &mut self,
        relation: &mut JsonRelation<'_>,
        scanner: &mut Scanner<'_>,
        place: Option<usize>,
    ) -> Result<(), Mistake> {
        let value = self.value(relation, scanner, place)?;
        self.row.push(value);
        Ok(())
    }

    /// Reads the argument at a place of the fact, or with no place an item of a list.
    fn value(
        &mut self,
        relation: &mut JsonRelation<'_>,
        scanner: &mut Scanner<'_>,
        place: Option<usize>,
    ) -> Result<Value, Mistake> {
        let start = scanner.offset();
        match scanner.kind()? {
            JsonKind::String => {
                let mut text = scanner.string(&mut self.text)?;
                if let Some(amount) = after_plus_sign(text)
                    && place.is_some_and(|place| relation.computes_with(place, amount))
                {
                    text = amount;
                }
                let dialect = relation.database.schema().dialect;
                Ok(relation.database.terms_mut().add_text(text, dialect))
            }
            JsonKind::Number => {
                let number = scanner.number()?;
                if !number.contains(['e', 'E']) {
                    return Ok(relation.database.terms_mut().add_constant(number));
                }
                let plain = without_exponent(number)
                    .ok_or_else(|| Mistake::new(start, "this number's exponent is too large"))?;
                Ok(relation.database.terms_mut().add_constant(&plain))
            }
            JsonKind::Word => match scanner.word()? {
                Some(truth) => {
                    Ok(relation.database.terms_mut().add_constant(if truth { "true" } else { "false" }))
                }
                None => Err(Mistake::new(start, "`null` is not a value; leave out a fact that is not known")),
            },
            JsonKind::Object => {
                Err(Mistake::new(start, "an argument may be a string, a number or an array, not an object"))
            }
            JsonKind::Array => self.list(relation, scanner),
        }
    }

    fn list(&mut self, relation: &mut JsonRelation<'_>, scanner: &mut Scanner<'_>) -> Result<Value, Mistake> {
        let first = self.row.len();
        scanner.array(|scanner| self.push(relation, scanner, None))?;
        let terms = relation.database.terms_mut();
        let mut list = Value::NIL;
        for item in self.row.drain(first..).rev() {
            list = terms.add(Node::Compound(Value::CONS, &[item, list]));
        }
        Ok(list)
    }
}

impl JsonRelation<'_> {
    /// Whether the text is a number, and the rules compute with the column at this place.
    #[cold]
    fn computes_with(&mut self, place: usize, text: &str) -> bool {
        let is_number = without_idle_zeros(text).is_some();
        let mut predicates = self.database.schema().predicates.iter_enumerated();
        let named = predicates.find(|(_, info)| info.name == self.name && place < info.arity);
        is_number
            && named.is_some_and(|(predicate, _)| {
                self.intake.columns.is_computed(DataColumn { predicate, place })
            })
    }
}

/// The mistake of a file in which one whole object or array follows another. Any other mistake in it, such as a row
/// that was taken for an object of relations, only follows from that.
fn second_document(text: &str) -> Option<Mistake> {
    let mut scanner = Scanner::new(text);
    scanner.skip().ok()?;
    let end = scanner.offset();
    let rest = text[end..].trim_start_matches(|c: char| c == ',' || c == '\u{feff}' || c.is_whitespace());
    let message = "a second JSON value begins here, as in JSON Lines, but a `.json` file holds only one; put the rows \
                   in one array, with `[` before the first, `,` between them and `]` after the last";
    if rest.starts_with(['{', '[']) { Some(Mistake::new(text.len() - rest.len(), message)) } else { None }
}
