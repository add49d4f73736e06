//! Real station keeping, replayed as the noise of a simulated unit.

use std::sync::Arc;

use leadtime_base::Ne;

/// Seconds from its start, and offsets from their own mean.
#[derive(Clone, Debug)]
pub struct RecordedMotion(Arc<[(f64, Ne)]>);

impl RecordedMotion {
    /// From fixes in the order of their times. `None` unless they span some time.
    pub fn of(fixes: &[(f64, Ne)]) -> Option<RecordedMotion> {
        let (first_s, last_s) = (fixes.first()?.0, fixes.last()?.0);
        let mean =
            fixes.iter().fold(Ne::ZERO, |sum, (_, offset)| sum + *offset) / fixes.len() as f64;
        let centred = fixes.iter().map(|(at_s, offset)| (at_s - first_s, *offset - mean));
        (last_s > first_s).then(|| RecordedMotion(centred.collect()))
    }

    /// At its end it is played backwards, and so on, so that it never jumps.
    pub fn at(&self, elapsed_s: f64) -> Ne {
        let length_s = self.0[self.0.len() - 1].0;
        let at_s = length_s - (elapsed_s.rem_euclid(2.0 * length_s) - length_s).abs();
        let next = self.0.partition_point(|(fix_s, _)| *fix_s < at_s).clamp(1, self.0.len() - 1);
        let [(from_s, from), (to_s, to)] = [self.0[next - 1], self.0[next]];
        from + (to - from) * ((at_s - from_s) / (to_s - from_s).max(f64::EPSILON))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_centred_filled_in_and_played_to_and_fro() {
        let fixes = [(100.0, 2.0), (110.0, 4.0), (120.0, 9.0)]
            .map(|(at_s, north)| (at_s, Ne::new(north, 1.0)));
        let motion = RecordedMotion::of(&fixes).unwrap();
        let norths = [0.0, 5.0, 20.0, 30.0, 45.0].map(|at_s| motion.at(at_s).north);
        assert_eq!(norths, [-3.0, -2.0, 4.0, -1.0, -2.0]);
        assert!(RecordedMotion::of(&fixes[..1]).is_none());
    }
}
