//! On station every metre counts, so a sensor that joins or steps must not move the track.
//!
//! A hull cannot jump. What a new receiver, a new datum or a step adds to the position is therefore
//! taken as that sensor's offset, and the track goes on from where it was, with all its real motion.
//! The track is moved only on evidence that it was the track that was wrong.

use leadtime_base::{Frame, Ne, Time};

use super::OwnState;
use super::fusion::{OwnTrack, TrackChange};
use super::jump::FAR_M;
use super::reading::{Reading, agreement_m};
use super::storing::Remembered;
use super::vote::{Vote, Votes};

/// No riser reaches this far: a sensor that goes here from the site is wrong, however long it insists.
const BEYOND_ANY_RISER_M: f64 = 2000.0;
/// For this long after the first position, the sensors that join have an equal say in where the unit is.
const STARTING_S: f64 = 10.0;
/// After a longer gap in the fixes, the unit may be anywhere.
const LONGEST_GAP_S: f64 = 30.0;
/// The hardest that weather alone pushes a unit, in m/s².
const DRIFT_MPS2: f64 = 0.05;

impl OwnTrack {
    /// Whether a sensor puts a unit that is at its site out of all reach. One that has been silent, or is
    /// new, has shown no path there, and gets less room.
    pub(super) fn is_out_of_reach(&self, index: usize, reading: &Reading, site: &Frame) -> bool {
        let before = self.remembered.as_ref().map(|before| before.place);
        let Some(track) = self.confirmed().map(|track| track.frame).or(before) else {
            return false;
        };
        let sensor = &self.sensors[index];
        let (was, stated) = (site.offset_of(&track), site.offset_of(&reading.place));
        let beyond_riser =
            stated.length() > BEYOND_ANY_RISER_M && was.length() <= BEYOND_ANY_RISER_M;
        let farther_m = stated.length().min((stated - sensor.offset).length()) - was.length();
        beyond_riser || (farther_m > FAR_M && !sensor.serves(reading.time))
    }

    /// Whether the first heading has just come, so that the positions so far were of the antennas.
    pub(super) fn gains_heading(&self, index: usize, reading: &Reading) -> bool {
        let last = &self.sensors[index].last;
        let was_guess = last.doubt_m() > 0.0 || self.is_starting(reading.time);
        last.lacks_heading() && !reading.lacks_heading() && was_guess
    }

    /// Gives a sensor that is new, or back from a pause, the offset that puts it on the track.
    pub(super) fn join(&mut self, index: usize, is_new: bool, site: &Frame) -> TrackChange {
        let sensor = &mut self.sensors[index];
        let before = self.remembered.as_ref().filter(|_| is_new);
        if let Some(offset) =
            before.and_then(|before| before.offset_of(&sensor.source, &sensor.last))
        {
            sensor.take_offset(offset);
        }
        let Some(track) = self.confirmed() else { return TrackChange::Moved };
        let sensor = &self.sensors[index];
        let now = sensor.last.time;
        let (miss, allowed_m) = self.miss_of(index, &track);
        if self.is_starting(now) && !self.remembered.as_ref().is_some_and(Remembered::has_offsets) {
            return self.start_together(index, &track, site);
        }
        let gap_s = now.since(track.time);
        let live = gap_s <= self.fresh_for_s;
        let drift_m = DRIFT_MPS2 * gap_s * gap_s / 2.0;
        if gap_s > LONGEST_GAP_S || (miss - sensor.offset).length() <= allowed_m + drift_m {
            if live {
                self.sensors[index].wander = miss - sensor.offset;
            }
            return TrackChange::Moved;
        }
        self.sensors[index].take_offset(miss);
        if self.range_m(index, site) + allowed_m < self.nearest_m.unwrap_or(0.0) {
            return self.move_track(miss);
        }
        TrackChange::Moved
    }

    /// A sensor has jumped, and goes on from there as it moved before.
    pub(super) fn carry_step(&mut self, index: usize, alone: bool, site: &Frame) -> TrackChange {
        let Some(track) = self.confirmed() else { return TrackChange::Moved };
        let (miss, allowed_m) = self.miss_of(index, &track);
        let out_of_date = self.sensors[index].last.time.since(track.time) > LONGEST_GAP_S;
        if miss.length() <= allowed_m {
            self.sensors[index].take_offset(Ne::ZERO);
            return TrackChange::Moved;
        }
        self.sensors[index].take_offset(miss);
        // A false step would hardly land just where the unit keeps station.
        let home_m = self.nearest_m.unwrap_or(0.0) + allowed_m;
        let came_home =
            self.range_m(index, site) <= home_m && site.offset_of(&track.frame).length() > home_m;
        let never_there = self.range_m(index, site) + allowed_m < self.nearest_m.unwrap_or(0.0);
        if alone && (came_home || never_there || out_of_date) {
            return self.move_track(miss);
        }
        TrackChange::Moved
    }

    fn is_starting(&self, now: Time) -> bool {
        self.began.is_some_and(|began| now.since(began) <= STARTING_S)
    }

    /// With no past to go by: the majority of the first choice, or else whichever is nearest the site.
    fn start_together(&mut self, index: usize, track: &OwnState, site: &Frame) -> TrackChange {
        let now = self.sensors[index].last.time;
        let mut stated = self.votes(now, site);
        for vote in &mut stated.0 {
            vote.place += self.sensors[vote.sensor].offset;
        }
        if !stated.has(index) {
            return TrackChange::Moved;
        }
        let chosen = stated.first_choice();
        let mean = |votes: &Votes| votes.mean(|vote| vote.place);
        let nearer = |one: Ne, other: Ne| if other.length() < one.length() { other } else { one };
        let place = match chosen.majority() {
            Some(majority) => mean(&majority),
            None => chosen.0.iter().map(|vote| vote.place).fold(mean(&chosen), nearer),
        };
        let all_agree = stated.disagreement_m().is_none();
        for &Vote { sensor, place: own_place, .. } in &stated.0 {
            self.sensors[sensor].take_offset(if all_agree { Ne::ZERO } else { own_place - place });
        }
        let step = place - site.offset_of(&track.frame) - track.offset_at(now);
        if step.length() <= agreement_m(0.0, 0.0) {
            return TrackChange::Moved;
        }
        self.nearest_m = None;
        TrackChange::Restarted
    }

    fn move_track(&mut self, by: Ne) -> TrackChange {
        for sensor in &mut self.sensors {
            sensor.offset = sensor.offset - by;
        }
        self.nearest_m = None;
        TrackChange::Restarted
    }

    /// From the track to a sensor's latest fix, and how much of that may be chance.
    fn miss_of(&self, index: usize, track: &OwnState) -> (Ne, f64) {
        let sensor = &self.sensors[index];
        let miss = track.frame.offset_of(&sensor.last.place) - track.offset_at(sensor.last.time);
        (miss, agreement_m(track.accuracy_m, sensor.accuracy_m()) + sensor.last.doubt_m())
    }

    fn range_m(&self, index: usize, site: &Frame) -> f64 {
        site.offset_of(&self.sensors[index].last.place).length()
    }
}
