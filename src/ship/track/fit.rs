//! How a report lies to a track: whether she could have got there, or has been there already.

use leadtime_base::Ne;

use super::{Plot, Sensor, ShipTrack};
use crate::tuning::TUNING;

impl ShipTrack {
    /// Metres from her dead reckoning to the report, or `None` if she could not have got there.
    /// `strictly` is for a ship with an alert, which a step to one side must not end.
    pub fn miss_m(&self, plot: &Plot, strictly: bool) -> Option<f64> {
        let run = self.frame.offset(plot.position);
        let run_s = plot.time.since(self.time);
        let miss = run - self.velocity() * run_s;
        let aside_m = TUNING.identity.aside_m + 3.0 * (self.accuracy_m + plot.accuracy_m);
        // It takes a second report, however seldom they come, to know how she moves.
        let awaits_second =
            self.motion.is_none() && !self.given_up && run_s <= TUNING.identity.confirmed_within_s;
        let fits = if self.sensor == Sensor::Radar && self.is_lost(plot.time) && !awaits_second {
            // A radar gives the number of a target that it has lost to the next one that it finds.
            miss.length() <= aside_m + TUNING.twins.same_velocity_mps * run_s.abs()
        } else if strictly && self.motion.is_some() {
            let free_m = (self.velocity().length() + TUNING.track.speeding_up_mps) * run_s.abs();
            self.could_sail(run, self.time, plot) && self.undated(miss).length() <= aside_m + free_m
        } else {
            self.could_sail(run, self.time, plot)
        };
        fits.then(|| miss.length())
    }

    /// Whether the report shows her as she was some minutes ago, as a slow feed with no time stamps does.
    pub fn has_been_at(&self, plot: &Plot) -> bool {
        self.lies_along(plot, -1.0)
    }

    /// Whether a report with an earlier date shows her farther on, so that the track came from a late copy.
    pub fn is_behind(&self, plot: &Plot) -> bool {
        // A much earlier date is a wrong clock, and no track is to be reckoned from that.
        let earlier_s = self.time.since(plot.time);
        earlier_s > 0.0 && earlier_s <= TUNING.track.bunching_s && self.lies_along(plot, 1.0)
    }

    /// On her line and moving as she does: ahead for a `sense` of 1, and astern for -1.
    fn lies_along(&self, plot: &Plot, sense: f64) -> bool {
        let tuning = &TUNING.identity;
        let velocity = self.velocity();
        let speed_mps = velocity.length();
        let moves_alike = |other: Ne| (other - velocity).length() <= tuning.copy_velocity_mps;
        if speed_mps <= tuning.copy_velocity_mps || !plot.velocity.is_some_and(moves_alike) {
            return false;
        }
        let run = self.frame.offset(plot.position);
        let along_m = sense * run.dot(velocity) / speed_mps;
        let aside_m = run.cross(velocity).abs() / speed_mps;
        (tuning.aside_m..=speed_mps * tuning.latest_copy_s).contains(&along_m)
            && aside_m <= tuning.aside_m + tuning.wake_spread * along_m
    }

    /// What is left of a miss when the report may have been taken somewhat earlier or later.
    fn undated(&self, miss: Ne) -> Ne {
        let velocity = self.velocity();
        let shift_s = miss.dot(velocity) / velocity.dot(velocity).max(f64::EPSILON);
        miss - velocity * shift_s.clamp(-TUNING.track.bunching_s, TUNING.track.bunching_s)
    }
}

#[cfg(test)]
mod tests {
    use leadtime_base::{Frame, LatLon, Time};

    use super::*;

    /// Northward at 8 m/s.
    fn plot(seconds: f64, north_m: f64, east_m: f64) -> Plot {
        Plot {
            time: Time::default().plus(seconds),
            position: Frame::at(LatLon { lat: 60.0, lon: 4.0 }).point(Ne::new(north_m, east_m)),
            accuracy_m: 5.0,
            velocity: Some(Ne::new(8.0, 0.0)),
            heading_deg: None,
            turn_deg_per_s: None,
            status: Default::default(),
            sensor: Sensor::ClassA,
        }
    }

    #[test]
    fn a_ship_with_an_alert_may_be_late_but_not_step_aside() {
        let track = ShipTrack::new(&plot(0.0, 0.0, 0.0));
        let fits = |plot| [false, true].map(|strictly| track.miss_m(&plot, strictly).is_some());
        assert_eq!(fits(plot(10.0, 500.0, 0.0)), [true, true]);
        assert_eq!(fits(plot(10.0, 80.0, 600.0)), [true, false]);
        assert_eq!(fits(plot(10.0, 80.0, 1500.0)), [false, false]);
    }

    #[test]
    fn a_lost_echo_is_found_again_only_on_her_way_if_that_is_known() {
        let echo = |plot: Plot| Plot { sensor: Sensor::Radar, ..plot };
        let known = ShipTrack::new(&echo(plot(0.0, 0.0, 0.0)));
        let unknown = ShipTrack::new(&Plot { velocity: None, ..echo(plot(0.0, 0.0, 0.0)) });
        let fits = |plot| [known, unknown].map(|track| track.miss_m(&echo(plot), false).is_some());
        assert_eq!(fits(plot(60.0, 480.0, 100.0)), [true, true]);
        assert_eq!(fits(plot(60.0, 0.0, 600.0)), [false, true]);
    }

    #[test]
    fn only_her_own_wake_is_where_she_has_been() {
        let track = ShipTrack::new(&plot(0.0, 0.0, 0.0));
        let places = [(-2000.0, 50.0), (2000.0, 0.0), (-2000.0, 600.0), (-16_000.0, 0.0)];
        let been = places.map(|(north_m, east_m)| track.has_been_at(&plot(5.0, north_m, east_m)));
        assert_eq!(been, [true, false, false, false]);
    }
}
