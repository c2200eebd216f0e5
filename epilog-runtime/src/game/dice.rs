//! The random numbers of random games.

/// The random numbers of one game. They depend only on the seed and the game's number, so games may be played in
/// any order and on any thread.
#[derive(Clone, Debug)]
pub struct Dice {
    state: u64,
}

impl Dice {
    /// Starts from a state that SplitMix64 scatters.
    #[inline(always)]
    pub fn new(seed: u64, number: u64) -> Self {
        let mut state = seed.wrapping_mul(0xd1b5_4a32_d192_ed03);
        state = state.wrapping_add(number.wrapping_mul(0x9e37_79b9_7f4a_7c15));
        state = (state ^ (state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        state = (state ^ (state >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        Self { state: state ^ (state >> 31) }
    }

    /// The upper half of the next state of Knuth's linear congruential generator.
    #[inline(always)]
    pub fn roll(&mut self) -> u32 {
        self.state =
            self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.state >> 32) as u32
    }

    /// The place, among this many legal moves, of the one that `play_random` makes with the next number.
    pub fn pick(&mut self, count: usize) -> usize {
        pick(self.roll(), count)
    }

    /// A seed for the numbers that the rules themselves draw in this game.
    pub(super) fn seed_for_rules(&self) -> u64 {
        self.state
    }
}

/// The one of `count` things that a uniformly random number picks.
#[inline(always)]
pub(super) fn pick(random: u32, count: usize) -> usize {
    ((u64::from(random) * count as u64) >> 32) as usize
}
