//! What the countdown to a disconnection rests on. The policy holds the deadline; this keeps the noise of
//! single fixes from it, and says how much time it is to keep in hand.

use arrayvec::ArrayVec;
use leadtime_advice::policy::DeadlineSlack;
use leadtime_base::Time;
use serde::{Deserialize, Serialize};

use crate::tuning::TUNING;

const RECENT: usize = 7;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Countdown {
    /// The last time to start, by each of the latest forecasts.
    recent: ArrayVec<(Time, Time), RECENT>,
    told: Option<Time>,
    revisions: u8,
    /// It would have run out while the loss was still in doubt.
    is_held_back: bool,
}

impl Countdown {
    /// Takes the seconds to the last time to start by the present forecast, and gives those to go by.
    pub fn follow(&mut self, now: Time, due_s: f64) -> f64 {
        self.recent
            .retain(|(made, _)| (0.0..RECENT as f64).contains(&now.since(*made)) && *made != now);
        if self.recent.is_full() {
            self.recent.remove(0);
        }
        self.recent.push((now, now.plus(due_s)));
        let mut times: ArrayVec<Time, RECENT> = self.recent.iter().map(|(_, due)| *due).collect();
        times.sort_unstable();
        times[times.len() / 2].since(now)
    }

    /// A countdown is not run down for what is probably no loss, and one that is withdrawn stays so until the
    /// doubt ends. Returns whether it is to be shown.
    pub fn is_shown(&mut self, left_s: f64, in_doubt: bool) -> bool {
        let is_short = left_s < TUNING.advice.shown_in_doubt_s;
        self.is_held_back = in_doubt && (self.is_held_back || is_short);
        !self.is_held_back
    }

    /// It goes back once at most, shortly before it would bring the alarm, and never once it is nearly out.
    pub fn slack(&self, now: Time) -> DeadlineSlack {
        let [latest_s, soonest_s] = TUNING.advice.put_off_between_s;
        let may_go_back = self.revisions < TUNING.advice.most_revisions
            && self.told.is_some_and(|told| (latest_s..soonest_s).contains(&told.since(now)));
        DeadlineSlack {
            reserve: TUNING.advice.deadline_reserve[usize::from(self.told.is_some())],
            put_off_s: if may_go_back { TUNING.advice.put_off_s } else { f64::INFINITY },
        }
    }

    pub fn note_told(&mut self, deadline: Option<Time>) {
        self.revisions =
            self.revisions.saturating_add((self.told.is_some() && deadline != self.told).into());
        self.told = deadline;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_wild_forecasts_do_not_move_it() {
        let mut countdown = Countdown::default();
        for (second, due) in (0..).map(f64::from).zip([90.0, 90.0, 90.0, 20.0, 30.0, 90.0]) {
            assert_eq!(countdown.follow(Time::default().plus(second), due - second), 90.0 - second);
        }
    }

    #[test]
    fn in_doubt_it_does_not_run_out_or_flicker() {
        let mut countdown = Countdown::default();
        let shown = [60.0, 5.0, 25.0, 90.0].map(|left_s| countdown.is_shown(left_s, true));
        assert_eq!(shown, [true, false, false, false]);
        assert!(countdown.is_shown(5.0, false));
    }
}
