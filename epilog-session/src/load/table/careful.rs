//! The way through any table: a row at a time, with an error or a warning for whatever is unusual.

use epilog_term::{Dialect, Terms};

use super::header::Arrangement;
use super::later_header::LaterRow;
use super::layout::TableLayout;
use super::numbers::{CellReading, NumberStyle, doubt_in_exponent, is_number_somewhere};
use super::quotes::has_swallowed_rows;
use super::review::is_total;
use super::rows::{TableError, TableRow};
use super::values::{TableDoubts, TableValues};
use crate::load::options::{EmptyCells, LoadOptions};
use crate::load::spelling::after_plus_sign;
use crate::mistake::{counted, excerpt};
use crate::warning::WarningKind;

/// What is done with each row of data, given how it is arranged.
type VisitRow<'v> =
    dyn FnMut(&TableRow<'_>, &Arrangement<'_>, &mut TableDoubts) -> Result<(), TableError> + 'v;

/// A table whose whole text is at hand.
pub(super) struct CarefulTable<'a> {
    pub(super) relation: &'a str,
    pub(super) layout: &'a TableLayout<'a>,
    pub(super) options: &'a LoadOptions,
    pub(super) dialect: Dialect,
}

impl CarefulTable<'_> {
    /// `is_computed` says whether the rules compute with the argument at a place.
    pub(super) fn read(
        &self,
        terms: &mut Terms,
        is_computed: &mut dyn FnMut(usize) -> bool,
        doubts: &mut TableDoubts,
    ) -> Result<TableValues, TableError> {
        let style = self.number_style(is_computed)?;
        let mut table = TableValues { arity: self.layout.arity(), values: Vec::new(), lines: Vec::new() };
        let mut has_warned_of_mark = false;
        let mut has_warned_of_exponent = false;
        self.each_data_row(doubts, &mut |row, arrangement, doubts| {
            if !self.is_fact(row, arrangement, &table)? {
                return Ok(());
            }
            for (argument, &place) in arrangement.places.iter().enumerate() {
                let cell = without_plus_sign(row.cell(place), argument, is_computed);
                let reading = style.read(cell).map_err(|message| TableError::new(row.line, message))?;
                let text = match &reading {
                    CellReading::AsSpelled => cell,
                    CellReading::Number(number) => {
                        if !has_warned_of_exponent && let Some(doubt) = doubt_in_exponent(cell, number) {
                            has_warned_of_exponent = true;
                            doubts.say(row.line, WarningKind::Number, doubt);
                        }
                        number
                    }
                    CellReading::Doubtful(doubt) => {
                        if !has_warned_of_mark {
                            has_warned_of_mark = true;
                            doubts.say(row.line, WarningKind::Number, doubt);
                        }
                        cell
                    }
                };
                table.values.push(terms.add_text(text, self.dialect));
            }
            table.lines.push(row.line);
            Ok(())
        })?;
        Ok(table)
    }

    /// A first pass, since a later number may settle how an earlier one is read.
    fn number_style(&self, is_computed: &mut dyn FnMut(usize) -> bool) -> Result<NumberStyle, TableError> {
        let mut style = NumberStyle::new(self.options.decimal, self.layout.data.separator);
        self.each_data_row(&mut TableDoubts::default(), &mut |row, arrangement, _| {
            for (argument, &place) in arrangement.places.iter().enumerate() {
                style.observe(without_plus_sign(row.cell(place), argument, is_computed));
            }
            Ok(())
        })?;
        Ok(style)
    }

    /// Visits the rows that are no headers, and follows those that are.
    fn each_data_row(&self, doubts: &mut TableDoubts, visit: &mut VisitRow<'_>) -> Result<(), TableError> {
        let mut arrangement = self.layout.arrangement.clone();
        if let Some(header) = &arrangement.header {
            self.check_quotes(header, &arrangement, doubts);
        }
        for row in self.layout.data.clone() {
            let row = row?;
            self.check_quotes(&row, &arrangement, doubts);
            match self.layout.watch.judge(&row, &arrangement) {
                LaterRow::Data => visit(&row, &arrangement, doubts)?,
                LaterRow::DataLikeHeader => {
                    let message = "this row looks like a second header, but was read as a fact; if it is one, give \
                                   it the names of the first, or put its part of the table in a file of its own";
                    doubts.say(row.line, WarningKind::Header, message);
                    visit(&row, &arrangement, doubts)?;
                }
                LaterRow::Repeat => {}
                LaterRow::Header(places) => arrangement = Arrangement::under(row, places)?,
                LaterRow::HeaderLikeData(places) => {
                    let message = "this row is spelled like a header, so it was read as a second one and not as a \
                                   fact; if it is data, remove any first header and pass `--no-header`";
                    doubts.say(row.line, WarningKind::Header, message);
                    arrangement = Arrangement::under(row, places)?;
                }
            }
        }
        Ok(())
    }

    fn check_quotes(&self, row: &TableRow<'_>, arrangement: &Arrangement<'_>, doubts: &mut TableDoubts) {
        let last_line = row.next_line - 1;
        if last_line > row.line && has_swallowed_rows(row, arrangement, self.layout.data.separator.into()) {
            let message = format!(
                "a quote opens a cell here that closes only on line {last_line}, and what is between looks like rows \
                 but gave no facts; if the quote is part of the text, put the cell in quotes and write that one twice"
            );
            doubts.say(row.line, WarningKind::Row, message);
        }
    }

    /// Whether a row is a fact, rather than one that the options say to skip. `table` has the rows before it.
    fn is_fact(
        &self,
        row: &TableRow<'_>,
        arrangement: &Arrangement<'_>,
        table: &TableValues,
    ) -> Result<bool, TableError> {
        // Under a header, a row may leave out its last cells.
        let is_too_short = arrangement.header.is_none() && row.width < arrangement.width;
        let problem = if is_too_short || row.cells.len() > arrangement.width {
            RowProblem::WrongLength
        } else {
            let Some(&place) = arrangement.places.iter().find(|&&place| row.cell(place).is_empty()) else {
                return Ok(true);
            };
            match self.options.empty {
                Some(choice) => return Ok(choice == EmptyCells::Text),
                None => RowProblem::EmptyCell { place },
            }
        };
        let message =
            self.complaint(problem, row, arrangement) + self.remedy(problem, row, arrangement, table);
        Err(TableError::new(row.line, message))
    }

    fn complaint(&self, problem: RowProblem, row: &TableRow<'_>, arrangement: &Arrangement<'_>) -> String {
        let found = counted(row.cells.len(), "cell");
        match problem {
            RowProblem::WrongLength if arrangement.is_by_position() => {
                format!(
                    "this row has {found}, but `{}` has {}",
                    self.relation,
                    counted(arrangement.width, "argument")
                )
            }
            RowProblem::WrongLength => {
                format!("this row has {found}, but the header has {}", arrangement.width)
            }
            RowProblem::EmptyCell { place } => {
                let name = arrangement.header.as_ref().and_then(|header| header.cells.get(place));
                let column = name.map_or_else(|| (place + 1).to_string(), |name| excerpt(name));
                format!("the cell in column {column} is empty")
            }
        }
    }

    fn remedy(
        &self,
        problem: RowProblem,
        row: &TableRow<'_>,
        arrangement: &Arrangement<'_>,
        table: &TableValues,
    ) -> &'static str {
        let is_too_long = row.cells.len() > arrangement.width;
        let may_be_title =
            !is_too_long && table.lines.is_empty() && arrangement.header.is_none() && row.filled() == 1;
        match problem {
            _ if row.cell(0).starts_with("```") => "; remove the Markdown code fence",
            _ if is_total(row.cell(0)) => "; if it is a row of totals, remove it",
            RowProblem::WrongLength if arrangement.width == 1 && self.layout.data.separator == b',' => {
                "; if the comma belongs to the cell, pass `--separator ';'`"
            }
            RowProblem::WrongLength if may_be_title => "; if it is a title above a header, pass `--header`",
            RowProblem::WrongLength => "",
            RowProblem::EmptyCell { .. } if may_be_title => {
                "; pass `--header` if this row is a title above a header, `--empty skip` to skip such rows, \
                 or `--empty text` to read the cell as \"\""
            }
            RowProblem::EmptyCell { .. } => {
                "; pass `--empty skip` to skip such rows, or `--empty text` to read the cell as \"\""
            }
        }
    }
}

#[derive(Clone, Copy)]
enum RowProblem {
    WrongLength,
    EmptyCell { place: usize },
}

/// A plus sign is part of a number only where the rules compute. Elsewhere it may begin a telephone number.
fn without_plus_sign<'c>(
    cell: &'c str,
    argument: usize,
    is_computed: &mut dyn FnMut(usize) -> bool,
) -> &'c str {
    after_plus_sign(cell)
        .filter(|amount| is_computed(argument) && is_number_somewhere(amount))
        .unwrap_or(cell)
}
