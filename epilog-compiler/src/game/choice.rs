//! Chooses a layout by lowering the game under each candidate and counting the operations.

use epilog_term::IdSlice;

use super::code::WordRoutine;
use super::ground_game::GroundGame;
use super::layout::{BitLayout, CandidateChoices, CandidateId, Family, FamilyId};
use super::lower::{Fuel, GameCode, PhaseCode, lower};
use super::phase::Phases;
use super::refusal::BitboardRefusal;

/// The fuel for the first layout, and for the search if that fails.
const FIRST_FUEL: usize = 4_000_000;
/// The fuel for the search if it only looks for a better layout.
const IMPROVING_FUEL: usize = 1_500_000;
/// What a trial costs beside its lowering.
const TRIAL_OVERHEAD: usize = 1_000;
/// The largest size of the code for the moves, and of that for the scores.
const MAX_CODE_SIZE: usize = 40_000;
const MAX_SCORING_SIZE: usize = 10_000;
/// The most words in a position.
const MAX_WORDS: usize = 512;
/// A guess at the moves in a game, whose scores are wanted only once.
const USUAL_LENGTH: usize = 16;

/// A layout, and the code for the game under it.
pub struct LayoutTrial {
    pub choices: CandidateChoices,
    pub layout: BitLayout,
    pub code: GameCode,
}

impl LayoutTrial {
    /// Roughly how many instructions a random game takes.
    fn cost(&self) -> usize {
        let phases = &self.code.phases;
        let mean_move = phases.iter().map(PhaseCode::cost).sum::<usize>() / phases.len();
        let scoring = self.code.scores.as_ref().map_or(MAX_SCORING_SIZE, WordRoutine::cost);
        USUAL_LENGTH * mean_move + scoring
    }
}

/// What every trial starts from.
pub struct LayoutSearch<'g> {
    pub game: &'g GroundGame,
    pub phases: &'g Phases,
    pub families: &'g IdSlice<FamilyId, Family>,
}

impl LayoutSearch<'_> {
    /// Starts from the likeliest candidates, and changes one family at a time, keeping each change that helps.
    pub fn best(&self) -> Result<LayoutTrial, BitboardRefusal> {
        let mut choices: CandidateChoices = self.families.iter().map(|_| CandidateId::LIKELIEST).collect();
        let (mut best, mut usual_burn) = self.try_layout(&choices, FIRST_FUEL);
        let mut fuel = Fuel::new(if best.is_some() { IMPROVING_FUEL } else { FIRST_FUEL });
        for (candidate, family) in self.alternatives() {
            let cannot_afford_another = best.is_some() && fuel.left() < usual_burn;
            if cannot_afford_another || fuel.is_empty() {
                break;
            }
            // A layout that takes far more work to lower than the best is unlikely to give less code.
            let allowance = fuel.left().min(2 * usual_burn + 10_000);
            let earlier = std::mem::replace(&mut choices[family], candidate);
            let (trial, burnt) = self.try_layout(&choices, allowance);
            fuel.burn(burnt + TRIAL_OVERHEAD);
            let is_better = |trial: &LayoutTrial| best.as_ref().is_none_or(|best| trial.cost() < best.cost());
            if trial.as_ref().is_some_and(is_better) {
                best = trial;
                usual_burn = burnt;
            } else {
                choices[family] = earlier;
            }
        }
        best.ok_or_else(|| BitboardRefusal::new("its rules would take too many operations on words"))
    }

    /// The second candidate of every family, then the third of every family, and so on.
    fn alternatives(&self) -> Vec<(CandidateId, FamilyId)> {
        let mut alternatives = Vec::new();
        for (id, family) in self.families.iter_enumerated() {
            alternatives.extend(family.candidates().skip(1).map(|candidate| (candidate, id)));
        }
        alternatives.sort_unstable();
        alternatives
    }

    /// The trial, if it is within the limits, and how much of its allowance of fuel it burnt either way.
    fn try_layout(&self, choices: &CandidateChoices, allowance: usize) -> (Option<LayoutTrial>, usize) {
        let layout = BitLayout::new(&self.phases.control, self.families, choices);
        let mut fuel = Fuel::new(allowance);
        let code = self.code_within_limits(&layout, &mut fuel);
        let trial = code.map(|code| LayoutTrial { choices: choices.clone(), layout, code });
        (trial, allowance - fuel.left())
    }

    fn code_within_limits(&self, layout: &BitLayout, fuel: &mut Fuel) -> Option<GameCode> {
        if layout.words > MAX_WORDS {
            return None;
        }
        let mut code = lower(self.game, self.phases, layout, fuel)?;
        let size = code.terminal.size() + code.phases.iter().map(PhaseCode::size).sum::<usize>();
        if size > MAX_CODE_SIZE {
            return None;
        }
        code.scores = code.scores.filter(|scores| scores.size() <= MAX_SCORING_SIZE);
        Some(code)
    }
}
