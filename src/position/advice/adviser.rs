//! Chooses the advice, and keeps it from flipping: it hardens at once and eases only slowly.

use leadtime_advice::stored::{StoredAction, StoredResponse};
use leadtime_advice::{ActionOption, Advice, CostAt, PlanStep, Stance};
use leadtime_base::Time;
use leadtime_feed::ActionStatus;
use leadtime_risk::sequence::EndStates;
use serde::{Deserialize, Serialize};

use super::progress::{CrewProgress, PositionAction};
use super::{AdviceInputs, wording};
use crate::forecast::Diagnosis;

/// The last call comes this long before the deadline, and earlier by the time to notice it if nobody has.
const LAST_CALL_S: f64 = 20.0;
/// A deadline leaves this share of the time in hand, so that it seldom has to come forward.
const DEADLINE_RESERVE: f64 = 0.1;
/// It goes back only for a gain of this share of the time left, and of so many seconds.
const DEADLINE_GAIN: (f64, f64) = (0.4, 15.0);
/// Below this chance an action is not one that can still succeed.
const HOPELESS: f64 = 0.1;
/// Recovery is advised again only from this chance.
const HOPEFUL: f64 = 0.8;
/// While the loss goes on, "disconnect now" is taken back only if there turns out to be this much time.
const REPRIEVE_S: f64 = 120.0;
/// Smaller differences of damage or cost are noise: a chance, and a share.
const SAFER_BY: f64 = 0.005;
const CHEAPER_BY: f64 = 0.05;
/// A thin margin must grow by this share to count as enough again.
const MARGIN_REGAINED: f64 = 1.15;
/// Once outside a circle, the unit must come this share of its radius back.
const CIRCLE_REGAINED: f64 = 0.95;
/// While all is well, a report on an action holds for this long.
const REPORT_HOLDS_S: f64 = 600.0;
const COSTED_WAITS: u8 = 4;

/// From the mildest to the gravest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum LossStage {
    #[default]
    Quiet,
    /// A loss now would leave too little time.
    ThinMargin,
    /// A loss seems to be over.
    Easing,
    /// Steady, but outside the yellow circle.
    OffStation,
    Losing,
    LastCall,
    DisconnectNow,
    /// Nothing can still succeed.
    Imminent,
}

pub struct PositionAdvice {
    pub advice: Advice,
    /// Of the loss in progress, or else of one that began now.
    pub outcomes: EndStates,
    pub start_by: Option<Time>,
    pub needed_s: f64,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct PositionAdviser {
    pub(super) progress: CrewProgress,
    pub(super) deadline: Option<Time>,
    /// Whether too little time is left for a recovery to be worth naming.
    pub(super) past_recovery: bool,
    /// The chance that the running disconnection ends in time, as last seen before it should have ended.
    in_time: Option<f64>,
}

impl PositionAdviser {
    pub fn store(&self) -> StoredResponse {
        let stored = |action: PositionAction| {
            let (time, status) = self.progress.report(action)?;
            Some(StoredAction { action: action.word(), status, time })
        };
        StoredResponse {
            acknowledged: self.progress.acknowledged,
            actions: PositionAction::ALL.into_iter().filter_map(stored).collect(),
            ..StoredResponse::default()
        }
    }

    pub fn restore(stored: &StoredResponse) -> PositionAdviser {
        let mut adviser = PositionAdviser::default();
        adviser.progress.acknowledged = stored.acknowledged;
        for report in &stored.actions {
            if let Some(action) = PositionAction::named(&report.action) {
                adviser.note(report.time, action, report.status);
            }
        }
        adviser
    }

    pub fn acknowledge(&mut self, stage: LossStage) {
        // Acknowledging some earlier alert is not noticing a loss.
        self.progress.acknowledged |= stage >= LossStage::OffStation;
    }

    pub fn note(&mut self, now: Time, action: PositionAction, status: ActionStatus) {
        self.progress.note(now, action, status);
    }

    /// The stage that this instant calls for, given the one in force.
    pub fn wanted(&mut self, picture: &AdviceInputs<'_>, stage: LossStage) -> LossStage {
        let circles = &picture.rules.circles;
        let beyond = |radius_m: f64, outside: LossStage| {
            picture.offset.length()
                >= radius_m * if stage >= outside { CIRCLE_REGAINED } else { 1.0 }
        };
        let past_red = beyond(circles.red_m, LossStage::DisconnectNow);
        let losing = picture.diagnosis.is_loss();
        if losing {
            self.move_deadline(picture);
        }
        self.follow_disconnection(picture);
        if self.progress.riser_is_free() && (losing || stage > LossStage::ThinMargin) {
            let adrift = beyond(circles.yellow_m, LossStage::Easing);
            return if losing {
                LossStage::Losing
            } else if adrift {
                LossStage::Easing
            } else {
                LossStage::Quiet
            };
        }
        if let Some(in_time) = self.in_time.filter(|_| losing || past_red) {
            return if in_time < HOPELESS && losing {
                LossStage::Imminent
            } else {
                LossStage::Losing
            };
        }
        let held_s = picture.time_to_start_s(0)
            * if stage > LossStage::Quiet { MARGIN_REGAINED } else { 1.0 };
        match picture.diagnosis {
            _ if losing => self.in_a_loss(picture, stage, past_red),
            _ if past_red => LossStage::DisconnectNow,
            _ if beyond(circles.yellow_m, LossStage::OffStation) => LossStage::OffStation,
            Diagnosis::Recovering => LossStage::Easing,
            _ if picture.weather_known && picture.usual_start_s() < held_s => LossStage::ThinMargin,
            _ => LossStage::Quiet,
        }
    }

    /// `before` is the stage of the last call, and `stage` the one now in force.
    pub fn advise(
        &mut self,
        picture: &AdviceInputs<'_>,
        [before, stage]: [LossStage; 2],
        if_lost_now: EndStates,
    ) -> PositionAdvice {
        if stage <= LossStage::ThinMargin {
            if before > LossStage::ThinMargin {
                *self = PositionAdviser::default();
            }
            self.progress.forget_before(picture.now.plus(-REPORT_HOLDS_S));
        }
        if stage < LossStage::Losing {
            (self.deadline, self.past_recovery) = (None, false);
        }
        if stage >= LossStage::DisconnectNow {
            self.deadline =
                Some(self.deadline.map_or(picture.now, |deadline| deadline.min(picture.now)));
        }
        let mut advice = wording::advice(self, picture, stage);
        let start_by = self.deadline.filter(|_| stage >= LossStage::Losing && !self.has_let_go());
        let mut outcomes = if_lost_now;
        advice.options.extend(PositionAction::ALL.map(|action| ActionOption {
            action: action.word(),
            status: self.progress.status(action),
            ..ActionOption::default()
        }));
        if stage >= LossStage::Losing {
            let left_s = start_by.map_or(0.0, |by| by.since(picture.now).max(0.0));
            outcomes = self.outcomes(picture, left_s);
            self.add_costs(&mut advice, picture, outcomes, left_s);
        }
        PositionAdvice { advice, outcomes, start_by, needed_s: picture.needed_s() }
    }

    /// Whether the riser is reported free, or on its way to that.
    pub fn has_let_go(&self) -> bool {
        self.in_time.is_some() || self.progress.riser_is_free()
    }

    fn in_a_loss(
        &mut self,
        picture: &AdviceInputs<'_>,
        stage: LossStage,
        past_red: bool,
    ) -> LossStage {
        let sequence = &picture.rules.sequence;
        let done = self.progress.steps_done(sequence);
        // Whoever reads the advice has noticed the loss.
        let reading = done.max(sequence.detected());
        let left_s = self.deadline.map_or(0.0, |deadline| deadline.since(picture.now));
        let (trying, at_once) =
            (picture.recovering(reading, left_s), picture.disconnecting(reading, 0.0));
        self.past_recovery = trying.ok < if self.past_recovery { HOPEFUL } else { HOPELESS };
        let too_risky =
            trying.damage > picture.rules.never_tolerated.max(at_once.damage + SAFER_BY);
        let too_dear =
            at_once.expected(sequence.costs) < (1.0 - CHEAPER_BY) * trying.expected(sequence.costs);
        let failed = self.progress.failed(PositionAction::Recover)
            || self.progress.failed(PositionAction::Disconnect);
        let noticing_s =
            picture.odds.time_to_start(done, 0.5) - picture.odds.time_to_start(reading, 0.5);
        let least_s = if stage >= LossStage::DisconnectNow { REPRIEVE_S } else { 0.0 };
        if picture.chance_of_having(picture.rules.circles.disconnect_s) < HOPELESS {
            LossStage::Imminent
        } else if left_s <= least_s || past_red || failed || too_risky || too_dear {
            LossStage::DisconnectNow
        } else if left_s <= LAST_CALL_S + noticing_s {
            LossStage::LastCall
        } else {
            LossStage::Losing
        }
    }

    /// The deadline that is shown is never later than the true one.
    fn move_deadline(&mut self, picture: &AdviceInputs<'_>) {
        let latest_s = picture.latest_start_s();
        let stands = self.deadline.is_some_and(|deadline| {
            let left_s = deadline.since(picture.now).max(0.0);
            let gain_s = latest_s.max(0.0) - left_s;
            (0.0..DEADLINE_GAIN.1.max(DEADLINE_GAIN.0 * left_s)).contains(&gain_s)
        });
        if !stands {
            let left_s = latest_s.max(0.0) * (1.0 - DEADLINE_RESERVE);
            self.deadline = Some(picture.now.plus(left_s).floor(1));
        }
    }

    fn follow_disconnection(&mut self, picture: &AdviceInputs<'_>) {
        self.in_time = self.progress.disconnecting_since().map(|since| {
            let to_go_s = picture.rules.circles.disconnect_s - picture.now.since(since);
            let settled = self.in_time.filter(|_| to_go_s <= 0.0);
            settled.unwrap_or_else(|| picture.chance_of_having(to_go_s))
        });
    }

    fn outcomes(&self, picture: &AdviceInputs<'_>, left_s: f64) -> EndStates {
        let disconnected =
            |chance: f64| EndStates { ok: 0.0, disconnect: chance, damage: 1.0 - chance };
        let done = self.progress.steps_done(&picture.rules.sequence);
        match self.in_time {
            _ if self.progress.riser_is_free() => disconnected(1.0),
            Some(in_time) => disconnected(in_time * picture.odds.equipment_works()),
            None if left_s > 0.0 => picture.recovering(done, left_s),
            None => picture.disconnecting(done, 0.0),
        }
    }

    fn add_costs(
        &self,
        advice: &mut Advice,
        picture: &AdviceInputs<'_>,
        outcomes: EndStates,
        left_s: f64,
    ) {
        let sequence = &picture.rules.sequence;
        advice.expected_cost = Some(outcomes.expected(sequence.costs));
        if self.has_let_go() {
            return;
        }
        advice.ignore_cost = Some(picture.outlook.riser_limit.chance * sequence.costs.damage);
        let done = self.progress.steps_done(sequence);
        let cost =
            |in_s, ends: EndStates| CostAt { in_s, expected_cost: ends.expected(sequence.costs) };
        if !self.progress.failed(PositionAction::Recover) {
            let trying = cost(0.0, picture.recovering(done, left_s));
            advice.options[PositionAction::Recover as usize].costs.push(trying);
        }
        let waits = (0..=if left_s > 0.0 { COSTED_WAITS } else { 0 })
            .map(|wait| left_s * f64::from(wait) / f64::from(COSTED_WAITS));
        let costs = waits.map(|wait_s| cost(wait_s, picture.disconnecting(done, wait_s)));
        advice.options[PositionAction::Disconnect as usize].costs.extend(costs);
        let step =
            |action: PositionAction, decide_in_s| PlanStep { action: action.word(), decide_in_s };
        if advice.stance == Stance::Act && advice.action == Some(PositionAction::Recover.word()) {
            advice.plan.push(step(PositionAction::Recover, 0.0));
        }
        advice.plan.push(step(PositionAction::Disconnect, left_s));
        (advice.decide_in_s, advice.deadline_for) =
            (Some(left_s), Some(PositionAction::Disconnect.word()));
    }
}
