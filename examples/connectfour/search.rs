//! A search for any game: look a few moves ahead, and judge the positions there by random games.

use epilog::{Error, Game};

/// The random games played from each position at the horizon.
const PLAYOUTS: u32 = 100;

/// A move, and the score that each role expects after it.
type Choice<G> = (<G as Game>::Move, Vec<f64>);

pub struct Search {
    random: u64,
}

impl Search {
    pub fn new(seed: u64) -> Self {
        Self { random: seed }
    }

    /// The best move for the role in control, looking `depth` moves ahead. A finished game has none.
    pub fn best_move<G: Game>(&mut self, position: &G, depth: u32) -> Result<Option<G::Move>, Error> {
        Ok(self.look_ahead(position, depth)?.map(|(chosen, _)| chosen))
    }

    /// The move that the role in control likes best.
    fn look_ahead<G: Game>(&mut self, position: &G, depth: u32) -> Result<Option<Choice<G>>, Error> {
        let role = position.to_move()?.unwrap_or(0);
        let mut best: Option<Choice<G>> = None;
        for chosen in position.legal_moves()? {
            let mut next = position.clone();
            next.play_unchecked(&chosen)?;
            let deeper = if depth > 1 { self.look_ahead(&next, depth - 1)? } else { None };
            let scores = match deeper {
                Some((_, scores)) => scores,
                None => self.mean_scores(&next)?,
            };
            if best.as_ref().is_none_or(|(_, best)| scores[role] > best[role]) {
                best = Some((chosen, scores));
            }
        }
        Ok(best)
    }

    fn mean_scores<G: Game>(&mut self, position: &G) -> Result<Vec<f64>, Error> {
        let mut means = vec![0.0; position.roles().len()];
        for _ in 0..PLAYOUTS {
            let mut game = position.clone();
            while game.play_random(self.roll())? {}
            for (role, mean) in means.iter_mut().enumerate() {
                *mean += game.score(role)? / f64::from(PLAYOUTS);
            }
        }
        Ok(means)
    }

    fn roll(&mut self) -> u32 {
        self.random = self.random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.random >> 32) as u32
    }
}
