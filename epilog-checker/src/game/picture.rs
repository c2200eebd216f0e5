//! Positions for people: a grid for each relation that looks like a board, and the other facts as they are.

use std::collections::{BTreeMap, BTreeSet};

use epilog_runtime::Term;

use super::texts;

/// The most squares along one side of a board.
const SIDE: usize = 26;
const LINE: usize = 100;

/// A relation in which two neighbouring arguments are coordinates.
struct Grid {
    name: String,
    arity: usize,
    /// The first of the two.
    across: usize,
    axes: [BTreeSet<Term>; 2],
    /// The values of the arguments before them, where those tell boards apart.
    boards: BTreeSet<Vec<Term>>,
    /// The piece that stands for an empty square, and is drawn as one.
    blank: Option<Term>,
}

pub(super) struct Picture(Vec<Grid>);

impl Picture {
    /// Finds the boards in the facts of some positions.
    pub(super) fn new(samples: &[Vec<Term>], roles: &[Term]) -> Self {
        let samples: &Vec<Vec<Term>> =
            &samples.iter().map(|facts| facts.iter().map(opened).collect()).collect();
        let mut relations: BTreeMap<_, BTreeSet<&Term>> = BTreeMap::new();
        for fact in samples.iter().flatten() {
            relations
                .entry((fact.name().unwrap_or_default(), fact.arguments().len()))
                .or_default()
                .insert(fact);
        }
        let grid = |((name, arity), facts): ((&str, usize), BTreeSet<&Term>)| {
            // The last argument is more often the piece than a coordinate.
            let mut firsts = (0..arity.saturating_sub(2)).rev().chain(arity.checked_sub(2));
            let grid = firsts.find_map(|across| Grid::new(name, across, &facts))?;
            Some(Grid { blank: grid.blank(samples, roles), ..grid })
        };
        Self(relations.into_iter().filter_map(grid).collect())
    }

    pub(super) fn draw(&self, facts: &[Term]) -> String {
        let (mut rest, mut parts): (Vec<_>, _) =
            (facts.iter().map(|fact| (opened(fact), fact)).collect(), Vec::new());
        for grid in &self.0 {
            let shown: Vec<Term> =
                rest.extract_if(.., |fact| grid.shows(&fact.0)).map(|fact| fact.0).collect();
            parts.extend(grid.draw(&shown));
        }
        parts.extend((!rest.is_empty()).then(|| wrap(&texts(rest.iter().map(|fact| fact.1)), " ")));
        parts.join("\n\n")
    }
}

/// A fact with the arguments of its compound arguments in their place, since a square is often one term.
fn opened(fact: &Term) -> Term {
    let parts = fact.arguments().iter().flat_map(|argument| match argument.arguments() {
        [] => std::slice::from_ref(argument),
        inner => inner,
    });
    let opened = fact.name().and_then(|name| Term::compound(name, parts.cloned()).ok());
    opened.unwrap_or_else(|| fact.clone())
}

/// A whole number, a letter, or a letter and digits.
fn is_coordinate(term: &Term) -> bool {
    term.as_i64().is_some() || term.to_string().chars().skip(1).all(|sign| sign.is_ascii_digit())
}

impl Grid {
    fn new(name: &str, across: usize, facts: &BTreeSet<&Term>) -> Option<Self> {
        let squares: BTreeSet<&[Term]> =
            facts.iter().map(|fact| &fact.arguments()[across..across + 2]).collect();
        let axes =
            [0, 1].map(|axis| squares.iter().map(|square| square[axis].clone()).collect::<BTreeSet<_>>());
        let plausible =
            axes.iter().all(|axis| (2..=SIDE).contains(&axis.len()) && axis.iter().all(is_coordinate))
                && 3 * squares.len() >= axes[0].len() * axes[1].len();
        let arity = facts.first()?.arguments().len();
        let before = if across + 2 == arity { 0 } else { across };
        let boards = facts.iter().map(|fact| fact.arguments()[..before].to_vec()).collect();
        plausible.then(|| Self { name: name.to_owned(), arity, across, axes, boards, blank: None })
    }

    /// On a board that always has a fact for each square, the commonest piece that is not a role.
    fn blank(&self, samples: &[Vec<Term>], roles: &[Term]) -> Option<Term> {
        let (mut counts, squares) =
            (BTreeMap::<&Term, usize>::new(), self.axes[0].len() * self.axes[1].len());
        for sample in samples {
            let facts: Vec<&Term> = sample.iter().filter(|fact| self.shows(fact)).collect();
            if facts.len() < squares || self.across + 3 != self.arity {
                return None;
            }
            facts.iter().for_each(|fact| *counts.entry(&fact.arguments()[self.across + 2]).or_default() += 1);
        }
        counts.retain(|piece, _| !roles.contains(piece) && piece.as_i64().is_none());
        counts.into_iter().max_by_key(|found| found.1).map(|found| found.0.clone())
    }

    fn shows(&self, fact: &Term) -> bool {
        (fact.name(), fact.arguments().len()) == (Some(&self.name), self.arity)
            && self
                .axes
                .iter()
                .zip(&fact.arguments()[self.across..])
                .all(|(axis, value)| axis.contains(value))
    }

    /// One board for each value of the arguments before the coordinates, unless those are all that a square holds.
    fn draw(&self, facts: &[Term]) -> Vec<String> {
        let last = self.across + 2 == self.arity;
        let mut boards: BTreeMap<&[Term], BTreeMap<&[Term], Vec<String>>> =
            self.boards.iter().map(|board| (&board[..], BTreeMap::new())).collect();
        for fact in facts {
            let (before, rest) = fact.arguments().split_at(self.across);
            let (board, piece) = if last { (&[][..], before) } else { (before, &rest[2..]) };
            let piece = match piece {
                [] => "#".to_owned(),
                [only] if Some(only) == self.blank.as_ref() => ".".to_owned(),
                _ => texts(piece).join(","),
            };
            boards.entry(board).or_default().entry(&rest[..2]).or_default().push(piece);
        }

        boards.iter().map(|(board, squares)| self.board(board, squares)).collect()
    }

    fn board(&self, board: &[Term], squares: &BTreeMap<&[Term], Vec<String>>) -> String {
        let row = |label: String, cells: Vec<String>| [vec![label], cells].concat();
        let square = |x: &Term, y: &Term| {
            squares.get(&[x.clone(), y.clone()][..]).map_or(".".into(), |all| all.join("+"))
        };
        let ranks = self.axes[1].iter().rev();
        let mut rows: Vec<_> =
            ranks.map(|y| row(y.to_string(), self.axes[0].iter().map(|x| square(x, y)).collect())).collect();
        rows.push(row(String::new(), texts(&self.axes[0])));
        let width = rows.iter().flatten().map(|cell| cell.chars().count()).max().unwrap_or(1);

        let mut arguments = texts(board);
        arguments.resize(self.across, "_".into());
        arguments.extend(["Across".into(), "Up".into()]);
        arguments.resize(self.arity, "_".into());
        let line = |row: &Vec<String>| {
            row.iter().map(|cell| format!("{cell:>width$}")).collect::<Vec<_>>().join(" ")
        };
        let legend = self.blank.as_ref().map_or(String::new(), |blank| format!(", with . for {blank}"));
        let lines: Vec<String> = rows.iter().map(line).collect();
        format!("{}({}){legend}\n{}", self.name, arguments.join(","), lines.join("\n"))
    }
}

/// Items on lines that fit a terminal.
pub(super) fn wrap(items: &[String], gap: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for item in items {
        match lines.last_mut() {
            Some(line) if line.len() + gap.len() + item.len() <= LINE => line.extend([gap, item]),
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
