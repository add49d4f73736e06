//! Own unit and one ship at one instant: which orders hold between them, and whether she comes close on purpose.

use leadtime_advice::watch::Context;
use leadtime_base::Ne;

use super::fleet::TrackedShip;
use super::key::Claim;
use super::model::{Footing, ShipModel, StandingOrders};
use super::nature::Nature;
use super::own::{OwnUnit, bow, head_deg};
use crate::advice::{self, Gap};
use crate::encounter::{self, Duty};
use crate::forecast::Closing;
use crate::track::{HullOutline, ShipTrack, Status, Trade};
use crate::tuning::TUNING;

/// The forecast runs this far beyond the time of the standing orders, so that its median is not cut short.
const BEYOND_ORDERS: f64 = 1.25;

pub(super) struct Pair<'a> {
    pub model: &'a ShipModel,
    pub context: &'a Context<'a>,
    pub own: &'a OwnUnit<'a>,
    pub ship: &'a TrackedShip,
    pub track: &'a ShipTrack,
    pub closing: Closing,
}

/// A ship that comes close on purpose, or whose trade it is to.
#[derive(Clone, Copy)]
pub(super) struct Attendance {
    pub closing_mps: f64,
    pub allowed_mps: f64,
    /// The standing orders do not hold for her while she can stop.
    pub is_expected: bool,
}

impl Attendance {
    pub fn can_stop(self) -> bool {
        self.closing_mps <= self.allowed_mps
    }
}

impl Pair<'_> {
    pub fn hull(&self) -> HullOutline {
        self.ship.particulars.hull(self.track.sensor)
    }

    /// A structure is no reason to come later upon itself.
    pub fn is_confined(&self) -> bool {
        self.own.is_confined && self.ship.nature() != Nature::Structure
    }

    pub fn pace(&self) -> f64 {
        if self.is_confined() { TUNING.encounter.confined_pace } else { 1.0 }
    }

    /// She is adrift, and own unit cannot get out of her way: help must come from elsewhere.
    fn drifts_down(&self) -> bool {
        self.track.is_adrift && !self.own.footing.can_move()
    }

    pub fn orders(&self) -> StandingOrders {
        let orders = self.model.orders(self.own.footing, self.is_confined());
        let least_s = if self.drifts_down() { TUNING.drift.warned_within_s } else { 0.0 };
        StandingOrders { within_s: orders.within_s.max(least_s), ..orders }
    }

    pub fn horizon_s(&self) -> f64 {
        let settings = &self.model.settings;
        let drift_s = if self.drifts_down() { settings.drift_horizon.seconds() } else { 0.0 };
        let orders = self.model.orders(self.own.footing, self.is_confined());
        settings.horizon.seconds().max(drift_s).max(BEYOND_ORDERS * orders.within_s)
    }

    /// Within this, she matters.
    pub fn watched_m(&self) -> f64 {
        self.model.zone_m().max(self.orders().least_m)
    }

    pub fn her_motion(&self) -> encounter::Motion {
        let velocity = self.closing.velocity;
        encounter::Motion { velocity, heading_deg: head_deg(self.track.heading_deg, velocity) }
    }

    /// `None` unless own ship makes way.
    pub fn duty(&self) -> Option<Duty> {
        let role = self.own.motion().and(self.ship.conduct.role)?;
        let (hers, visibility) =
            (self.ship.privilege(self.track), self.context.navigation.visibility);
        Some(Duty::of(role, self.own.privilege, hers, visibility))
    }

    pub fn has_watch(&self) -> bool {
        !self.track.is_adrift && self.track.status != Status::NotUnderCommand
    }

    /// As of her last report: reckoned on, a boat that is slowing hard would seem too near.
    pub fn gap(&self) -> Gap {
        let Closing { offset, relative, velocity } = self.closing;
        let is_lost = self.track.is_lost(self.context.now);
        let age_s = if is_lost || velocity == Ne::ZERO {
            0.0
        } else {
            self.context.now.since(self.track.time)
        };
        let (hull, own_hull) = (self.hull(), self.model.own_hull);
        let her_bow = bow(self.track.heading_deg, velocity);
        let offset = offset - relative * age_s + hull.middle_from_antenna(her_bow);
        if hull.length_m > own_hull.length_m {
            Gap::between(hull, her_bow, offset, relative)
        } else {
            Gap::between(
                own_hull,
                bow(self.own.heading_deg, self.own.way.velocity),
                offset,
                relative,
            )
        }
    }

    fn trades(&self) -> [Trade; 2] {
        [self.ship.particulars.trade(), Trade::of(self.context.navigation.transponder.ship_type)]
    }

    /// Whether either is a pilot boat or a tug.
    pub fn either_goes_alongside(&self) -> bool {
        self.trades().into_iter().any(Trade::goes_alongside)
    }

    fn is_declared(&self) -> bool {
        let mut listed = self.model.settings.attending.iter();
        self.ship.is_marked_attending
            || listed.any(|mmsi| Claim::Mmsi(mmsi.0).first() == self.ship.key)
    }

    /// `None` for a ship that nothing shows to be coming alongside.
    pub fn attendance(&self, p_contact: f64) -> Option<Attendance> {
        let is_slowing = self.ship.slowing.is_seen(self.context.now);
        let is_installation = self.own.footing == Footing::Installation;
        if self.track.status == Status::NotUnderCommand {
            return None;
        }
        if is_installation && self.is_declared() {
            return Some(
                self.at_installation(p_contact >= TUNING.attending.aimed_from && !is_slowing),
            );
        }
        let by_trade = self.either_goes_alongside() && !is_installation;
        // Barges and launches of any type call on a ship at anchor.
        let may_call = self.own.footing == Footing::MadeFast
            && self.closing.velocity.length() <= TUNING.attending.calls_below_mps;
        let is_likely = self.trades().contains(&Trade::Pilot) || by_trade && self.is_confined();
        let (gap, hers_m, own_m) = (self.gap(), self.hull().length_m, self.model.own_hull.length_m);
        // The one that moves does the stopping, and of two the handier.
        let length_m = match (self.track.is_at_rest(), self.own.footing) {
            (true, _) => own_m,
            (false, Footing::MakingWay) => hers_m.min(own_m),
            (false, _) => hers_m,
        };
        let reaction_s = if is_slowing { 0.0 } else { TUNING.attending.reaction_s };
        let room_m = (gap.width_m - reaction_s * gap.closing_mps).max(0.0);
        (self.is_declared() || (is_slowing || by_trade || may_call) && !self.track.is_adrift).then(
            || Attendance {
                closing_mps: gap.closing_mps,
                allowed_mps: advice::stoppable_mps(room_m, length_m, self.either_goes_alongside()),
                is_expected: !is_installation && (self.is_declared() || is_slowing || is_likely),
            },
        )
    }

    /// At passage speed she should head past the installation, and not at it.
    fn at_installation(&self, is_aimed: bool) -> Attendance {
        let (settings, closing_mps) = (&self.model.settings, self.closing.closing_mps());
        let (range_m, zone_m) = (self.closing.offset.length(), settings.zone_m.0);
        let sooner_m = if is_aimed { closing_mps * TUNING.attending.aimed_ahead_s } else { 0.0 };
        let judged_m = (range_m - sooner_m).max(range_m.min(zone_m));
        let allowed_mps =
            advice::allowed_approach_mps(judged_m, zone_m, settings.approach_speed_mps.0);
        Attendance { closing_mps, allowed_mps, is_expected: true }
    }
}
