//! An iceberg is aground when its fixes have stayed, within their error, in one place for longer than
//! slack water or the feeblest drift could explain. Its draft is too poorly known to say more.

use leadtime_base::{Frame, LatLon, Ne};

use super::history::TrackFix;
use crate::tuning::TUNING;

#[derive(Clone, Copy, Debug)]
pub struct Grounding {
    pub position: LatLon,
    /// The fixes have stayed this close.
    pub radius_m: f64,
}

impl Grounding {
    pub(super) fn of(fixes: &[TrackFix], fix_error_m: f64) -> Option<Grounding> {
        let (latest, earlier) = fixes.split_last()?;
        let frame = Frame::at(latest.position);
        let radius_m = TUNING.track.aground_swing_m + TUNING.track.aground_errors * fix_error_m;
        let needed_s =
            TUNING.track.aground_least_stay_s.max(radius_m / TUNING.track.feeblest_drift_mps);
        let (mut centre, mut count, mut strayed) = (Ne::ZERO, 1, false);
        for fix in earlier.iter().rev() {
            let off = frame.offset(fix.position) - centre;
            if off.length() > radius_m {
                // One stray fix is noise; two in a row are a drift.
                if std::mem::replace(&mut strayed, true) {
                    return None;
                }
                continue;
            }
            (count, strayed) = (count + 1, false);
            centre += off / count as f64;
            if count >= TUNING.track.aground_least_fixes && latest.time.since(fix.time) >= needed_s
            {
                let grounding = Grounding { position: frame.point(centre), radius_m };
                return grounding.holds(latest).then_some(grounding);
            }
        }
        None
    }

    pub(super) fn holds(&self, fix: &TrackFix) -> bool {
        Frame::at(self.position).offset(fix.position).length() <= self.radius_m
    }
}

#[cfg(test)]
mod tests {
    use leadtime_base::Time;

    use super::*;

    /// From hourly fixes, so many metres north.
    fn is_aground(north_m: impl Iterator<Item = f64>, fix_error_m: f64) -> bool {
        let frame = Frame::at(LatLon { lat: 47.0, lon: -48.0 });
        let fix = |(hour, north_m): (i64, f64)| {
            TrackFix::new(
                Time::from_millis(hour * 3_600_000),
                frame.point(Ne::new(north_m, 0.0)),
                None,
            )
        };
        let fixes: Vec<_> = (0..).zip(north_m).map(fix).collect();
        Grounding::of(&fixes, fix_error_m).is_some()
    }

    #[test]
    fn slack_water_and_a_slow_drift_are_no_grounding() {
        assert!(is_aground([0.0; 9].into_iter(), 10.0));
        assert!(!is_aground([0.0; 3].into_iter(), 10.0));
        // 3 cm/s.
        assert!(!is_aground((0..48).map(|hour| 108.0 * f64::from(hour)), 10.0));
    }

    #[test]
    fn coarse_fixes_need_a_longer_stay() {
        assert!(!is_aground([0.0; 9].into_iter(), 300.0));
        assert!(is_aground([0.0; 24].into_iter(), 300.0));
    }

    #[test]
    fn one_stray_fix_is_noise_and_two_are_a_drift() {
        let with_strays = |count| {
            (0..9).map(move |hour| if (4..4 + count).contains(&hour) { 900.0 } else { 0.0 })
        };
        assert!(is_aground(with_strays(1), 10.0));
        assert!(!is_aground(with_strays(2), 10.0));
    }
}
