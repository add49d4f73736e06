//! The one way of holding a deadline: it comes forward when it must, and seldom goes back.

use leadtime_base::Time;

/// A deadline to start goes back only for a gain of this share of the time left.
const WORTHWHILE_GAIN: f64 = 0.4;
/// Once it has passed, it is taken back only if there turns out to be this much time.
const REPRIEVE_S: f64 = 120.0;
/// An order stands for this long before it can be reversed.
pub(super) const ORDER_STANDS_S: f64 = 10.0;
/// A decision whose time has come is put off only by at least this.
const SHORTEST_WAIT_S: f64 = 60.0;

#[derive(Clone, Copy, Debug)]
pub struct DeadlineSlack {
    /// The share of the time left that a new deadline keeps in hand, so that it seldom comes forward.
    pub reserve: f64,
    /// The least gain for which it goes back.
    pub put_off_s: f64,
}

/// The deadline to start by. It is never later than the true one, which is `due_s` away.
pub(super) fn to_start(told: Option<Time>, now: Time, due_s: f64, slack: DeadlineSlack) -> Time {
    let kept_s = due_s * (1.0 - slack.reserve);
    let stands = |told: &Time| match told.since(now) {
        left_s @ ..0.0 => -left_s < ORDER_STANDS_S || due_s < slack.put_off_s.max(REPRIEVE_S),
        left_s => {
            left_s <= due_s && kept_s - left_s < slack.put_off_s.max(WORTHWHILE_GAIN * left_s)
        }
    };
    told.filter(stands).unwrap_or_else(|| rounded(now, kept_s))
}

/// The deadline to decide by. The cost of waiting is nearly flat, so its cheapest time, `due_s` away,
/// swings widely: the time that was told stands until it has come, unless it is clearly too late.
pub(super) fn to_decide(
    told: Option<Time>,
    now: Time,
    due_s: f64,
    start_by_s: Option<f64>,
) -> Time {
    let latest_s = (2.0 * due_s).min(start_by_s.unwrap_or(f64::INFINITY).max(due_s));
    let stands = |told: &Time| match told.since(now) {
        ..=0.0 => due_s < SHORTEST_WAIT_S,
        left_s => left_s <= latest_s,
    };
    told.filter(stands).unwrap_or_else(|| rounded(now, due_s))
}

/// Rounded down, so that it is never late.
pub(super) fn rounded(now: Time, in_s: f64) -> Time {
    let round_s = match in_s {
        ..300.0 => 1,
        ..900.0 => 10,
        ..1800.0 => 60,
        ..7200.0 => 300,
        _ => 900,
    };
    now.plus(in_s.max(0.0)).floor(round_s)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each row has the time now, the true deadline, and the one that should be told.
    #[track_caller]
    fn check(unit_s: f64, rows: &[[f64; 3]], hold: impl Fn(Option<Time>, Time, f64) -> Time) {
        let at = |units: f64| Time::default().plus(units * unit_s);
        let mut told = None;
        for &[now, due, expected] in rows {
            told = Some(hold(told, at(now), (due - now) * unit_s));
            assert_eq!(told, Some(at(expected)), "at {now}");
        }
    }

    #[test]
    fn a_deadline_to_start_is_never_late_and_does_not_run_out_and_back() {
        let slack = DeadlineSlack { reserve: 0.1, put_off_s: 15.0 };
        let rows = [
            [0.0, 100.0, 90.0],
            [5.0, 92.0, 90.0],
            [10.0, 110.0, 90.0],
            // 43 s more is no gain of 40 %, once the reserve is taken off.
            [11.0, 133.0, 90.0],
            [20.0, 80.0, 74.0],
            [30.0, 130.0, 120.0],
            [125.0, 200.0, 120.0],
            [126.0, 400.0, 120.0],
            [130.0, 330.0, 310.0],
        ];
        check(1.0, &rows, |told, now, due_s| to_start(told, now, due_s, slack));
    }

    #[test]
    fn a_deadline_to_decide_does_not_follow_a_cheapest_time_that_swings() {
        let rows = [
            [0.0, 10.0, 10.0],
            [0.5, 9.0, 10.0],
            [1.0, 4.0, 4.0],
            [2.0, 12.0, 4.0],
            [4.0, 11.0, 11.0],
        ];
        check(3600.0, &rows, |told, now, due_s| to_decide(told, now, due_s, None));
    }

    #[test]
    fn a_deadline_to_decide_is_never_after_the_last_time_to_start() {
        let rows = [[0.0, 10.0, 10.0], [0.25, 9.5, 9.5]];
        check(3600.0, &rows, |told, now, due_s| to_decide(told, now, due_s, Some(due_s)));
    }
}
