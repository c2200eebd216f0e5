//! Numbers as spreadsheets write them: with a decimal comma, grouped digits or an exponent.

use crate::load::options::DecimalMark;
use crate::load::spelling::{is_digits, split_sign, without_exponent};
use crate::mistake::excerpt;

const SETTLE: &str = "`--decimal point` or `--decimal comma` settles it";
/// What groups digits under either decimal mark: apostrophes, and spaces that do not break a line.
const GROUP_MARKS: [char; 5] = ['\'', '’', '\u{a0}', '\u{202f}', '\u{2009}'];

/// The plain spelling of a cell, if it is a number with this decimal mark.
fn read_with(decimal: DecimalMark, cell: &str) -> Option<String> {
    let (mark, other_mark) = match decimal {
        DecimalMark::Point => ('.', ','),
        DecimalMark::Comma => (',', '.'),
    };
    let (sign, unsigned) = split_sign(cell);
    // Without its sign, as in `12e3`, an exponent makes a name.
    if ["e+", "e-", "E+", "E-"].iter().any(|exponent| unsigned.contains(exponent)) {
        let is_scientific = unsigned.find([mark, 'e', 'E']) == Some(1) && !unsigned.contains(other_mark);
        return if is_scientific { without_exponent(&cell.replace(mark, ".")) } else { None };
    }
    let Some((whole, fraction)) = unsigned.split_once(mark) else {
        // Without a fraction, digits with plain spaces between them are as likely a telephone number.
        return Some(sign.to_owned() + &ungrouped(unsigned, &[other_mark])?);
    };
    let whole = ungrouped(whole, &[other_mark, ' '])?;
    if is_digits(fraction) { Some([sign, &whole, ".", fraction].concat()) } else { None }
}

/// The digits of a whole number, if it has no marks or has them before each three digits.
fn ungrouped(whole: &str, marks: &[char]) -> Option<String> {
    if is_digits(whole) {
        return Some(whole.into());
    }
    let groups: Vec<_> = whole.split(|c| marks.contains(&c) || GROUP_MARKS.contains(&c)).collect();
    let in_threes = groups[0].len() <= 3 && groups[1..].iter().all(|group| group.len() == 3);
    let is_number = in_threes && !whole.starts_with('0') && groups.iter().all(|group| is_digits(group));
    if is_number { Some(groups.concat()) } else { None }
}

/// Whether a cell might be a number in other than its plain spelling, or tell which decimal mark is in use.
pub(super) fn may_be_respelled(cell: &str) -> bool {
    let (_, unsigned) = split_sign(cell);
    unsigned.starts_with(|c: char| c.is_ascii_digit())
        && unsigned.ends_with(|c: char| c.is_ascii_digit())
        && (!is_digits(unsigned) || cell.starts_with('−'))
}

/// Whether a cell is a number under either decimal mark.
pub(super) fn is_number_somewhere(cell: &str) -> bool {
    read_with(DecimalMark::Point, cell).is_some() || read_with(DecimalMark::Comma, cell).is_some()
}

/// The doubt about a number with an exponent, if it is as long as those that a spreadsheet rounds to fit a cell.
pub(super) fn doubt_in_exponent(cell: &str, number: &str) -> Option<String> {
    let whole = number.trim_start_matches('-');
    let may_be_rounded = whole.len() >= 12 && cell.contains("E+") && is_digits(whole) && whole.ends_with('0');
    if !may_be_rounded {
        return None;
    }
    Some(format!(
        "`{cell}` was read as {}, but a spreadsheet may have dropped its last digits; if so, save its column as text",
        excerpt(number)
    ))
}

/// How the numbers of one table are written.
pub(super) struct NumberStyle {
    /// The mark that the options name.
    named: Option<DecimalMark>,
    separator: u8,
    /// Whether some cell can be read only with a decimal point.
    has_points: bool,
    /// Whether some cell can be read only with a decimal comma.
    has_commas: bool,
}

/// What to make of a cell.
pub(super) enum CellReading {
    AsSpelled,
    /// The number with this plain spelling.
    Number(String),
    /// As spelled, with this doubt.
    Doubtful(String),
}

impl NumberStyle {
    pub(super) fn new(named: Option<DecimalMark>, separator: u8) -> Self {
        Self { named, separator, has_points: false, has_commas: false }
    }

    /// Learns from a cell which decimal mark the table uses.
    pub(super) fn observe(&mut self, cell: &str) {
        if self.named.is_none() && may_be_respelled(cell) {
            let takes_point = read_with(DecimalMark::Point, cell).is_some();
            let takes_comma = read_with(DecimalMark::Comma, cell).is_some();
            self.has_points |= takes_point && !takes_comma;
            self.has_commas |= takes_comma && !takes_point && self.separator != b',';
        }
    }

    /// An error is the message about a cell that may be either of two numbers, or has the wrong mark.
    pub(super) fn read(&self, cell: &str) -> Result<CellReading, String> {
        if !may_be_respelled(cell) {
            return Ok(CellReading::AsSpelled);
        }
        if let Some(named) = self.named {
            return match read_with(named, cell) {
                Some(number) => Ok(CellReading::Number(number)),
                None if is_number_somewhere(cell) => {
                    Err(format!("{} is not a number with the mark that `--decimal` names", excerpt(cell)))
                }
                None => Ok(CellReading::AsSpelled),
            };
        }
        match (read_with(DecimalMark::Point, cell), read_with(DecimalMark::Comma, cell)) {
            (None, None) => Ok(CellReading::AsSpelled),
            (Some(with_point), None) => Ok(CellReading::Number(with_point)),
            (None, Some(with_comma)) => Ok(self.read_only_with_comma(cell, with_comma)),
            (Some(with_point), Some(with_comma)) => self.read_either_way(cell, with_point, with_comma),
        }
    }

    fn read_only_with_comma(&self, cell: &str, number: String) -> CellReading {
        // Except among semicolons, `1.234.567` is a name.
        if self.separator != b';' && !cell.contains(',') {
            return CellReading::AsSpelled;
        }
        // Among commas, `"1,2"` is as likely a list as a number.
        if self.separator == b',' {
            let cell = excerpt(cell);
            return CellReading::Doubtful(format!(
                "{cell} was read as text; if it is a number, pass `--decimal comma`"
            ));
        }
        CellReading::Number(number)
    }

    fn read_either_way(
        &self,
        cell: &str,
        with_point: String,
        with_comma: String,
    ) -> Result<CellReading, String> {
        if with_point == with_comma || (self.has_points && !self.has_commas) {
            return Ok(CellReading::Number(with_point));
        }
        if self.has_commas && !self.has_points {
            return Ok(CellReading::Number(with_comma));
        }
        let has_both_marks = self.has_points && self.has_commas;
        if has_both_marks || with_point != cell {
            return Err(format!("`{cell}` may be {with_point} or {with_comma}; {SETTLE}"));
        }
        // It is a plain decimal, but semicolons come from the countries that write a decimal comma.
        if self.separator == b';' {
            return Ok(CellReading::Doubtful(format!(
                "`{cell}` was read as a decimal, not as {with_comma}; {SETTLE}"
            )));
        }
        Ok(CellReading::AsSpelled)
    }
}
