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
