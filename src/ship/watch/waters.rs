//! How much room own ship has.

use super::ShipWatch;
use super::model::ShipModel;
use leadtime_advice::watch::Context;
use leadtime_base::{Frame, Name, Ne, Time};
use leadtime_feed::Waters;
use leadtime_picture::chart::Chart;
use serde::{Deserialize, Serialize};

use super::fleet::Fleet;
use super::nature::Nature;
use crate::encounter::{PlannedWay, SeaRoom};
use crate::forecast::OwnWay;
use crate::tuning::TUNING;

/// What the chart and AIS show around own ship. It is looked up every few seconds.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct Vicinity {
    time: Time,
    /// To the nearest shore, if that is near enough to confine. Zero on charted land.
    shore_m: Option<f64>,
    /// Its name on the chart.
    pub shore: Option<Name>,
    has_structure: bool,
    /// Along own course, to land.
    pub landfall_m: Option<f64>,
}

impl ShipWatch {
    pub(super) fn look_around(&mut self, model: &ShipModel, context: &Context<'_>) {
        let is_due = context.now.since(self.own.vicinity.time) >= TUNING.helm.review_every_s;
        if is_due
            && context.under_way()
            && let Some(own) = self.own.look(model, context, false)
        {
            let within_m = model.settings.confined_within_m.0;
            self.own.vicinity = Vicinity::of(&own.way, context.chart, &self.fleet, within_m);
        }
    }
}

impl Vicinity {
    fn of(own: &OwnWay<'_>, chart: &Chart, fleet: &Fleet, within_m: f64) -> Vicinity {
        let ahead = own.place + own.velocity * TUNING.helm.clears_for_s;
        let mut structures = fleet.ships.iter().filter(|ship| ship.nature() == Nature::Structure);
        let nearest = chart.nearest(own.frame, own.place, within_m);
        Vicinity {
            time: own.now,
            shore: nearest.and_then(|shore| shore.name.copied()),
            shore_m: if chart.is_on_land(own.frame.origin()) {
                Some(0.0)
            } else {
                nearest.map(|shore| shore.distance_m)
            },
            has_structure: structures.any(|ship| {
                ship.track
                    .as_ref()
                    .is_some_and(|it| own.frame.offset_of(&it.frame).length() <= within_m)
            }),
            landfall_m: chart.landfall(own.frame, own.place, ahead).map(|land| land.distance_m),
        }
    }

    pub fn is_confined(&self) -> bool {
        self.shore_m.is_some() || self.has_structure
    }

    /// False where the water is confined by something that the chart does not show.
    pub fn is_known(&self, context: &Context<'_>) -> bool {
        match self.shore_m {
            Some(shore_m) => shore_m > 0.0,
            None => context.navigation.waters != Waters::Confined,
        }
    }
}

/// The water that the chart leaves own ship.
pub(super) struct ChartedRoom<'a> {
    chart: &'a Chart,
    frame: &'a Frame,
    place: Ne,
    margin_m: f64,
}

impl<'a> ChartedRoom<'a> {
    pub fn new(chart: &'a Chart, own: &OwnWay<'a>) -> ChartedRoom<'a> {
        let usual_m = TUNING.helm.shore_margin_m;
        let shore = chart.nearest(own.frame, own.place, 2.0 * usual_m);
        let margin_m = shore.map_or(usual_m, |shore| shore.distance_m / 2.0);
        ChartedRoom { chart, frame: own.frame, place: own.place, margin_m }
    }
}

impl SeaRoom for ChartedRoom<'_> {
    /// The officer lays the new course off from where the ship is now, so that line must be clear too.
    fn allows(&self, way: &PlannedWay, for_s: f64) -> bool {
        let is_clear = |[from, to]: [Ne; 2]| {
            self.chart.is_clear(self.frame, self.place + from, self.place + to, self.margin_m)
        };
        self.chart.is_empty()
            || is_clear([Ne::ZERO, way.velocity() * for_s]) && way.runs(for_s).all(is_clear)
    }
}
