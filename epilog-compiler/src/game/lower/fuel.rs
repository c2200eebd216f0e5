//! The budget for lowering.

/// The work that is still allowed, in units of about one gate looked at. What is written once it has run out is
/// incomplete, and must be thrown away.
#[derive(Clone, Copy, Debug)]
pub struct Fuel(usize);

impl Fuel {
    pub fn new(units: usize) -> Self {
        Self(units)
    }

    pub fn left(self) -> usize {
        self.0
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn burn(&mut self, units: usize) {
        self.0 = self.0.saturating_sub(units);
    }
}
