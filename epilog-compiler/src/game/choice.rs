//! Chooses a layout by lowering the game under each candidate and counting the operations.

use super::Refusal;
use super::circuit::Signal;
use super::ground::Grounding;
use super::layout::{Family, Layout};
use super::lower::{Lowering, Turn};
use super::phase::Phase;
use super::routine::Routine;

/// The work that one layout may take, and that the search for a better one may.
const FUEL: usize = 4_000_000;
const SEARCH_FUEL: usize = 1_500_000;
/// The most code that the moves may need, and that the scores may.
const SIZE: usize = 40_000;
const GOAL_SIZE: usize = 10_000;
/// The most words in a position.
const WORDS: usize = 512;

/// The code for a game under one layout.
pub struct Trial {
    /// For each family, its candidate.
    pub choices: Vec<usize>,
    pub layout: Layout,
    pub turns: Vec<Turn>,
    pub terminal: Routine,
    /// The code for the scores, unless it is too large.
    pub goals: Option<Routine>,
}

impl Trial {
    /// Scores are wanted once a game and moves many times.
    fn cost(&self) -> usize {
        let moves = self.turns.iter().map(Turn::cost).sum::<usize>() / self.turns.len();
        16 * moves + self.goals.as_ref().map_or(GOAL_SIZE, Routine::cost)
    }
}

/// What every trial starts from.
pub struct Game<'a> {
    pub grounding: &'a Grounding,
    pub control: &'a [usize],
    pub phases: &'a [Phase],
    pub families: &'a [Family],
}

impl Game<'_> {
    /// Starts from the likeliest candidates, and changes one family at a time while that helps.
    pub fn best(&self) -> Result<Trial, Refusal> {
        let mut choices = vec![0; self.families.len()];
        let (mut best, mut usual) = self.trial(&choices, FUEL);
        let mut fuel = if best.is_some() { SEARCH_FUEL } else { FUEL };
        let mut changes: Vec<(usize, usize)> = (0..self.families.len())
            .flat_map(|family| {
                (1..self.families[family].candidates.len()).map(move |choice| (choice, family))
            })
            .collect();
        changes.sort_unstable();
        for (choice, family) in changes {
            if best.is_some() && fuel < usual || fuel == 0 {
                break;
            }
            let earlier = std::mem::replace(&mut choices[family], choice);
            let (trial, spent) = self.trial(&choices, fuel.min(2 * usual + 10_000));
            fuel = fuel.saturating_sub(spent + 1_000);
            match trial {
                Some(trial) if best.as_ref().is_none_or(|best| trial.cost() < best.cost()) => {
                    (best, usual) = (Some(trial), spent)
                }
                _ => choices[family] = earlier,
            }
        }
        best.ok_or_else(|| Refusal("its rules would take too many operations on words".into()))
    }

    /// Lowers the game, and says how much fuel that took.
    fn trial(&self, choices: &[usize], fuel: usize) -> (Option<Trial>, usize) {
        let layout = Layout::new(self.control, self.families, choices);
        let mut lowering = Lowering { grounding: self.grounding, layout: &layout, fuel };
        let code = (layout.words <= WORDS).then(|| self.lower(&mut lowering)).flatten();
        let spent = fuel - lowering.fuel;
        (
            code.map(|(turns, terminal, goals)| Trial {
                choices: choices.to_vec(),
                layout,
                turns,
                terminal,
                goals,
            }),
            spent,
        )
    }

    fn lower<'a>(&'a self, lowering: &mut Lowering<'a>) -> Option<(Vec<Turn>, Routine, Option<Routine>)> {
        let turns = self.phases.iter().map(|phase| lowering.turn(phase, !self.control.is_empty()));
        let turns = turns.collect::<Option<Vec<Turn>>>()?;
        let terminal = lowering.test(self.grounding.terminal)?;
        let goals = self
            .grounding
            .goals
            .as_ref()
            .ok()
            .and_then(|goals| lowering.bits(&goals.iter().map(|goal| goal.2).collect::<Vec<Signal>>()));
        let size = terminal.size() + turns.iter().map(Turn::size).sum::<usize>();
        (size <= SIZE).then(|| (turns, terminal, goals.filter(|goals| goals.size() <= GOAL_SIZE)))
    }
}
