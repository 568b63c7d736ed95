//! While a pair stays in one state, each new period moves its steps much as the last one did.

use super::problem::Knot;

#[derive(Default)]
pub struct Trend {
    /// The knots before the newest period, if it only lengthened the last run.
    before: Vec<Knot>,
    /// How far that period moved each step, if it kept the knots in their places.
    moves: Vec<f64>,
}

impl Trend {
    /// Moves the steps on, if the newest period `goes_on` with the last run.
    pub fn predict(&mut self, knots: &mut [Knot], goes_on: bool) {
        self.before.clear();
        if !goes_on {
            return;
        }
        self.before.extend_from_slice(knots);
        if knots.iter().zip(&self.moves).all(|(knot, by)| (knot.step + by) * knot.sign > 0.0) {
            knots.iter_mut().zip(&self.moves).for_each(|(knot, by)| knot.step += by);
        }
    }

    pub fn observe(&mut self, knots: &[Knot]) {
        self.moves.clear();
        let place = |knot: &Knot| (knot.run, knot.coordinate);
        if knots.iter().map(place).eq(self.before.iter().map(place)) {
            self.moves
                .extend(knots.iter().zip(&self.before).map(|(now, then)| now.step - then.step));
        }
    }
}
