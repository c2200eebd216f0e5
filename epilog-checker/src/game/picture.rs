//! Positions for people: a grid for each relation that looks like a board, and the other facts as they are.

use std::collections::{BTreeMap, BTreeSet};

use epilog_runtime::Term;

/// The most squares along one side of a board.
const LONGEST_SIDE: usize = 26;
/// The most bytes in a line of facts or moves.
const LONGEST_LINE: usize = 100;

/// How to draw the positions of one game.
pub(super) struct Picture {
    grids: Vec<Grid>,
}

impl Picture {
    /// Finds the boards in the facts of some positions.
    pub(super) fn new(samples: &[Vec<Term>], roles: &[Term]) -> Self {
        let samples: Vec<Vec<Term>> =
            samples.iter().map(|facts| facts.iter().map(flattened).collect()).collect();
        let mut relations = BTreeMap::<_, BTreeSet<&Term>>::new();
        for fact in samples.iter().flatten() {
            let name = fact.name().expect("a fact has a name");
            relations.entry((name, fact.arguments().len())).or_default().insert(fact);
        }
        let mut grids = Vec::new();
        for ((name, arity), facts) in relations {
            if let Some(mut grid) = Grid::find(name, arity, &facts) {
                grid.blank = grid.find_blank(&samples, roles);
                grids.push(grid);
            }
        }
        Self { grids }
    }

    pub(super) fn draw(&self, facts: &[Term]) -> String {
        let mut on_grids = vec![Vec::new(); self.grids.len()];
        let mut others = Vec::new();
        for fact in facts {
            let flat = flattened(fact);
            match self.grids.iter().position(|grid| grid.shows(&flat)) {
                Some(grid) => on_grids[grid].push(flat),
                None => others.push(fact.to_string()),
            }
        }
        let mut parts = Vec::new();
        for (grid, facts) in self.grids.iter().zip(&on_grids) {
            parts.extend(grid.draw(facts));
        }
        if !others.is_empty() {
            parts.push(wrap(&others, " "));
        }
        parts.join("\n\n")
    }
}

/// A fact with the arguments of its compound arguments in their place, since a square is often one term.
fn flattened(fact: &Term) -> Term {
    let parts = fact.arguments().iter().flat_map(|argument| match argument.arguments() {
        [] => std::slice::from_ref(argument),
        inner => inner,
    });
    let flat = fact.name().and_then(|name| Term::compound(name, parts.cloned()).ok());
    flat.unwrap_or_else(|| fact.clone())
}

fn texts<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Vec<String> {
    terms.into_iter().map(Term::to_string).collect()
}

/// Whether these could label one side of a board: a few whole numbers, letters, or letters with digits.
fn is_axis(values: &BTreeSet<Term>) -> bool {
    let is_coordinate = |term: &Term| {
        term.as_i64().is_some() || term.to_string().chars().skip(1).all(|sign| sign.is_ascii_digit())
    };
    (2..=LONGEST_SIDE).contains(&values.len()) && values.iter().all(is_coordinate)
}

/// A relation in which two neighbouring arguments are coordinates.
struct Grid {
    name: String,
    arity: usize,
    /// The place of the first coordinate, which runs across. The next runs up.
    across: usize,
    columns: BTreeSet<Term>,
    rows: BTreeSet<Term>,
    /// The values of [`GridFact::board`] that the samples had.
    boards: BTreeSet<Vec<Term>>,
    /// The piece that stands for an empty square, and is drawn as one.
    blank: Option<Term>,
}

/// The arguments of a fact, by what they mean on a grid.
struct GridFact<'a> {
    /// Those that tell the relation's boards apart.
    board: &'a [Term],
    /// The two coordinates.
    square: &'a [Term],
    piece: &'a [Term],
}

impl<'a> GridFact<'a> {
    /// What comes before the coordinates names the board, unless nothing comes after them to be the piece.
    fn of(fact: &'a Term, across: usize) -> Self {
        let (before, rest) = fact.arguments().split_at(across);
        let (square, after) = rest.split_at(2);
        if after.is_empty() {
            Self { board: &[], square, piece: before }
        } else {
            Self { board: before, square, piece: after }
        }
    }
}

/// The pieces on each square of one board.
type Squares<'a> = BTreeMap<&'a [Term], Vec<String>>;

impl Grid {
    fn find(name: &str, arity: usize, facts: &BTreeSet<&Term>) -> Option<Self> {
        let last_pair = arity.checked_sub(2)?;
        // The last argument is more often the piece than a coordinate, so the last pair is tried last.
        let mut places = (0..last_pair).rev().chain([last_pair]);
        places.find_map(|across| Self::with_coordinates_at(name, arity, across, facts))
    }

    fn with_coordinates_at(name: &str, arity: usize, across: usize, facts: &BTreeSet<&Term>) -> Option<Self> {
        let grid_facts = || facts.iter().map(|fact| GridFact::of(fact, across));
        let squares: BTreeSet<_> = grid_facts().map(|fact| fact.square).collect();
        let columns: BTreeSet<_> = squares.iter().map(|square| square[0].clone()).collect();
        let rows: BTreeSet<_> = squares.iter().map(|square| square[1].clone()).collect();
        let is_well_filled = 3 * squares.len() >= columns.len() * rows.len();
        if !(is_axis(&columns) && is_axis(&rows) && is_well_filled) {
            return None;
        }
        let boards = grid_facts().map(|fact| fact.board.to_vec()).collect();
        Some(Self { name: name.to_owned(), arity, across, columns, rows, boards, blank: None })
    }

    /// On a board that always has a fact for each square, the commonest piece that is not a role or a number.
    fn find_blank(&self, samples: &[Vec<Term>], roles: &[Term]) -> Option<Term> {
        let piece_place = self.across + 2;
        if piece_place + 1 != self.arity {
            return None;
        }
        let mut counts = BTreeMap::<&Term, usize>::new();
        for sample in samples {
            let facts: Vec<&Term> = sample.iter().filter(|fact| self.shows(fact)).collect();
            if facts.len() < self.columns.len() * self.rows.len() {
                return None;
            }
            for fact in facts {
                *counts.entry(&fact.arguments()[piece_place]).or_default() += 1;
            }
        }
        counts.retain(|piece, _| !roles.contains(piece) && piece.as_i64().is_none());
        let (commonest, _) = counts.into_iter().max_by_key(|&(_, count)| count)?;
        Some(commonest.clone())
    }

    fn shows(&self, fact: &Term) -> bool {
        let arguments = fact.arguments();
        fact.name() == Some(&self.name)
            && arguments.len() == self.arity
            && self.columns.contains(&arguments[self.across])
            && self.rows.contains(&arguments[self.across + 1])
    }

    /// A drawing of each board, empty or not.
    fn draw(&self, facts: &[Term]) -> Vec<String> {
        let mut boards: BTreeMap<&[Term], Squares<'_>> =
            self.boards.iter().map(|board| (&board[..], Squares::new())).collect();
        for fact in facts {
            let GridFact { board, square, piece } = GridFact::of(fact, self.across);
            let piece = match piece {
                [] => "#".to_owned(),
                [only] if Some(only) == self.blank.as_ref() => ".".to_owned(),
                _ => texts(piece).join(","),
            };
            boards.entry(board).or_default().entry(square).or_default().push(piece);
        }
        let draw_board =
            |(board, squares)| format!("{}\n{}", self.title(board), aligned(&self.cells(&squares)));
        boards.into_iter().map(draw_board).collect()
    }

    fn title(&self, board: &[Term]) -> String {
        let mut arguments = texts(board);
        arguments.resize(self.across, "_".into());
        arguments.extend(["Across".into(), "Up".into()]);
        arguments.resize(self.arity, "_".into());
        let legend = self.blank.as_ref().map_or(String::new(), |blank| format!(", with . for {blank}"));
        format!("{}({}){legend}", self.name, arguments.join(","))
    }

    /// The lines of a board from the top down, each after its label, and then the labels of the columns.
    fn cells(&self, squares: &Squares<'_>) -> Vec<Vec<String>> {
        let mut lines = Vec::new();
        for row in self.rows.iter().rev() {
            let mut line = vec![row.to_string()];
            for column in &self.columns {
                let pieces = squares.get(&[column.clone(), row.clone()][..]);
                line.push(pieces.map_or(".".into(), |pieces| pieces.join("+")));
            }
            lines.push(line);
        }
        lines.push([vec![String::new()], texts(&self.columns)].concat());
        lines
    }
}

/// Lines of cells, all as wide as the widest.
fn aligned(lines: &[Vec<String>]) -> String {
    let width = lines.iter().flatten().map(|cell| cell.chars().count()).fold(0, usize::max);
    let mut texts = Vec::new();
    for line in lines {
        let cells: Vec<_> = line.iter().map(|cell| format!("{cell:>width$}")).collect();
        texts.push(cells.join(" "));
    }
    texts.join("\n")
}

/// Items on lines that fit a terminal.
pub(super) fn wrap(items: &[String], gap: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for item in items {
        match lines.last_mut() {
            Some(line) if line.len() + gap.len() + item.len() <= LONGEST_LINE => line.extend([gap, item]),
            _ => lines.push(item.clone()),
        }
    }
    lines.join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn facts(text: &str) -> Vec<Term> {
        text.split_whitespace().map(|fact| fact.parse().unwrap()).collect()
    }

    #[test]
    fn a_board_has_the_squares_of_every_sample() {
        let picture = Picture::new(
            &[facts("cell(a,1,x) cell(b,2,o) score(red,1)"), facts("cell(c,1,x) score(blue,2)")],
            &[],
        );
        let drawn = picture.draw(&facts("cell(b,2,o) score(red,1)"));
        assert_eq!(drawn, "cell(Across,Up,_)\n2 . o .\n1 . . .\n  a b c\n\nscore(red,1)");
    }

    #[test]
    fn a_blank_is_a_dot() {
        let sample = facts("c(1,1,red) c(1,2,red) c(2,1,none) c(2,2,red)");
        let drawn = Picture::new(std::slice::from_ref(&sample), &facts("red")).draw(&sample);
        assert_eq!(drawn, "c(Across,Up,_), with . for none\n  2 red red\n  1 red   .\n      1   2");
    }

    #[test]
    fn squares_may_be_terms_and_boards_may_be_empty() {
        let picture = Picture::new(&[facts("on(p,sq(1,1),x) on(q,sq(2,2),o)")], &[]);
        let drawn = picture.draw(&facts("on(q,sq(1,2),o)"));
        assert_eq!(drawn, "on(p,Across,Up,_)\n2 . .\n1 . .\n  1 2\n\non(q,Across,Up,_)\n2 o .\n1 . .\n  1 2");
    }

    #[test]
    fn a_piece_may_come_first() {
        let sample = facts("at(king,1,1) at(rook,2,2)");
        let drawn = Picture::new(std::slice::from_ref(&sample), &[]).draw(&sample);
        assert_eq!(drawn, "at(_,Across,Up)\n   2    . rook\n   1 king    .\n        1    2");
    }
}
