//! Numbers as spreadsheets write them: with a decimal comma, grouped digits or an exponent.

use crate::load::Decimal;
use crate::load::spelling::{is_digits, split_sign, without_exponent};
use crate::mistake::excerpt;

impl Decimal {
    /// The plain spelling of a cell, if it is a number with this decimal mark.
    fn read(self, cell: &str) -> Option<String> {
        let (mark, other) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        let (sign, rest) = split_sign(cell);
        // Without its sign, as in `12e3`, an exponent makes a name.
        if ["e+", "e-", "E+", "E-"].iter().any(|exponent| rest.contains(exponent)) {
            let scientific = rest.find([mark, 'e', 'E']) == Some(1) && !rest.contains(other);
            return without_exponent(&cell.replace(mark, ".")).filter(|_| scientific);
        }
        let (whole, fraction) = rest.split_once(mark).map_or((rest, None), |(w, f)| (w, Some(f)));
        // Without a fraction, digits with plain spaces between them are as likely a telephone number.
        let space = if fraction.is_some() { ' ' } else { other };
        let groups: Vec<_> =
            whole.split([other, space, '\'', '’', '\u{a0}', '\u{202f}', '\u{2009}']).collect();
        let grouped =
            groups[0].len() <= 3 && !whole.starts_with('0') && groups[1..].iter().all(|g| g.len() == 3);
        let good = (groups.len() == 1 || grouped) && groups.iter().copied().chain(fraction).all(is_digits);
        good.then(|| {
            format!("{sign}{}{}", groups.concat(), fraction.map_or(String::new(), |f| format!(".{f}")))
        })
    }
}

/// Whether a cell might be a number in other than its plain spelling, or tell which decimal mark is in use.
pub(super) fn is_candidate(cell: &str) -> bool {
    let (_, rest) = split_sign(cell);
    rest.starts_with(|c: char| c.is_ascii_digit())
        && rest.ends_with(|c: char| c.is_ascii_digit())
        && (!is_digits(rest) || cell.starts_with('−'))
}

/// The doubt about a number with an exponent, if it is as long as those that a spreadsheet rounds to fit a cell.
pub(super) fn doubt_in_exponent(cell: &str, number: &str) -> Option<String> {
    let whole = number.trim_start_matches('-');
    (cell.contains("E+") && whole.len() >= 12 && is_digits(whole) && whole.ends_with('0')).then(|| {
        format!(
            "`{cell}` was read as {}, but a spreadsheet may have dropped its last digits; if so, save its \
             column as text",
            excerpt(number)
        )
    })
}

/// How the numbers of one table are written.
pub(super) struct Numbers {
    named: Option<Decimal>,
    separator: u8,
    /// Whether some cell can be read only with a decimal point.
    points: bool,
    /// Whether some cell can be read only with a decimal comma.
    commas: bool,
}

/// What to make of a cell.
pub(super) enum Reading {
    AsSpelled,
    Number(String),
    /// As spelled, with this doubt.
    Doubtful(String),
}

impl Numbers {
    pub(super) fn new(named: Option<Decimal>, separator: u8) -> Self {
        Self { named, separator, points: false, commas: false }
    }

    /// Learns from a cell which decimal mark the table uses.
    pub(super) fn observe(&mut self, cell: &str) {
        if self.named.is_none() && is_candidate(cell) {
            let (point, comma) = (Decimal::Point.read(cell).is_some(), Decimal::Comma.read(cell).is_some());
            self.points |= point && !comma;
            self.commas |= comma && !point && self.separator != b',';
        }
    }

    pub(super) fn read(&self, cell: &str) -> Result<Reading, String> {
        if !is_candidate(cell) {
            return Ok(Reading::AsSpelled);
        }
        let (point, comma) = (Decimal::Point.read(cell), Decimal::Comma.read(cell));
        let settle = "`--decimal point` or `--decimal comma` settles it";
        Ok(match (self.named, point, comma) {
            (_, None, None) => Reading::AsSpelled,
            (Some(Decimal::Point), Some(number), _) | (Some(Decimal::Comma), _, Some(number)) => {
                Reading::Number(number)
            }
            (Some(_), ..) => {
                return Err(format!(
                    "{} is not a number with the mark that `--decimal` names",
                    excerpt(cell)
                ));
            }
            (None, Some(number), None) => Reading::Number(number),
            // Between commas, `"1,2"` is as likely a list as a number, and `1.234.567` is a name.
            (None, None, Some(_)) if self.separator == b',' && !cell.contains(',') => Reading::AsSpelled,
            (None, None, Some(_)) if self.separator == b',' => Reading::Doubtful(format!(
                "{} was read as text; if it is a number, pass `--decimal comma`",
                excerpt(cell)
            )),
            (None, None, Some(_)) if self.separator != b';' && !cell.contains(',') => Reading::AsSpelled,
            (None, None, Some(number)) => Reading::Number(number),
            (None, Some(point), Some(comma)) => match (self.points, self.commas) {
                _ if point == comma => Reading::Number(point),
                (true, false) => Reading::Number(point),
                (false, true) => Reading::Number(comma),
                (false, false) if point == cell && self.separator != b';' => Reading::AsSpelled,
                (false, false) if point == cell => {
                    Reading::Doubtful(format!("`{cell}` was read as a decimal, not as {comma}; {settle}"))
                }
                _ => return Err(format!("`{cell}` may be {point} or {comma}; {settle}")),
            },
        })
    }
}
