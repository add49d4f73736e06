//! A crew that does what the ship watch advises, when it says to act, and reports what came of it.

use std::collections::BTreeMap;

use leadtime_advice::Stance;
use leadtime_advice::response::ResponseModel;
use leadtime_advice::watch::{Context, Findings, Watch};
use leadtime_base::number::Metres;
use leadtime_base::{Files, Frame, Id, Word, files};
use leadtime_feed::{
    ActionReport, ActionStatus, HullSize, Observation, Operation, ShipDetails, WeatherReport,
};
use leadtime_picture::Profile;
use leadtime_picture::own::OwnState;
use leadtime_picture::plant::PlantCondition;
use leadtime_picture::weather::Weather;
use leadtime_risk::evidence::SequenceEvidence;
use leadtime_ship::settings::ShipSettings;
use leadtime_ship::watch::{ShipModel, ShipWatch};
use leadtime_ship::{ShipDetail, ShipThreat};

use super::approach::{Approach, PREVENTING, RUNGS, SITE, Schedule, time_at};

/// The paper's prior and skill, with its 12 hours brought down to 24 minutes.
const PAPERS_CURVES: &str = r#"
mode = "fixed"
probability = 0.1
horizons = { from = "2min", to = "24min", step = "1min" }
skill.logarithmic.base = 12
skill.logarithmic.unit = "2min"
skill.logarithmic.true_positive = { longest = 0.3, change = 0.6 }
skill.logarithmic.false_positive = { longest = 0.2, change = -0.15 }
"#;

pub struct Adviser {
    model: ShipModel,
}

/// The action that is being called for.
#[derive(Default)]
struct Call(Option<(Id, Word)>);

impl Findings<ShipDetail> for Call {
    fn assessed(&mut self, threat: ShipThreat) {
        let action = threat.advice.action.filter(|_| threat.advice.stance == Stance::Act);
        self.0 = action.map(|action| (threat.id, action));
    }

    fn ended(&mut self, _: &Id) {
        self.0 = None;
    }
}

impl Adviser {
    pub fn shipped() -> anyhow::Result<Adviser> {
        Adviser::new(&ShipSettings::default(), Files::default())
    }

    /// The default orders call every ship that crosses the zone, which no rival has to.
    pub fn with_orders_of(least_cpa_m: f64) -> anyhow::Result<Adviser> {
        let least_cpa_m = Some(Metres(least_cpa_m));
        Adviser::new(&ShipSettings { least_cpa_m, ..ShipSettings::default() }, Files::default())
    }

    pub fn with_the_papers_curves() -> anyhow::Result<Adviser> {
        let name = ShipSettings::default().response;
        let text = format!("{PAPERS_CURVES}{}", files::shipped(&name)?.text);
        Adviser::new(&ShipSettings::default(), Files::from_texts(BTreeMap::from([(name, text)])))
    }

    fn new(settings: &ShipSettings, mut files: Files) -> anyhow::Result<Adviser> {
        Ok(Adviser { model: ShipModel::compile(settings, Profile::Production, &mut files)? })
    }

    pub fn schedule(&self, approach: &Approach, response: &ResponseModel) -> Schedule {
        let (mut watch, mut call, mut schedule) =
            (ShipWatch::default(), Call::default(), [None; RUNGS]);

        let (site, mut weather, crew) = (Frame::at(SITE), Weather::default(), Default::default());
        let sea = WeatherReport { wave_height_m: approach.wave_height_m, ..Default::default() };
        weather.handle_report(time_at(0), time_at(0), &sea);
        let mut reports = approach.reports.iter().peekable();
        let mut results: Vec<(f64, ActionReport)> = Vec::new();
        for second in 1..approach.ends_s {
            let (now, now_s) = (time_at(second), f64::from(second));
            let own = OwnState::fixed(site, now);
            let context = Context {
                now,
                profile: Profile::Production,
                own_mmsi: None,
                measured: None,
                site: Some(&site),
                operation: Operation::Connected,
                navigation: Default::default(),
                chart: &Default::default(),
                own: Some(&own),
                weather: &weather,
                crew: &crew,
                plant: PlantCondition::USUAL,
                evidence: SequenceEvidence::NONE,
            };
            if second == 1 {
                let details = Observation::ShipDetails(details(approach));
                watch.handle_observation(&self.model, time_at(0), &details, &context, &mut call);
            }
            if let Some((_, report)) = reports.next_if(|(at, _)| *at == second) {
                watch.handle_observation(
                    &self.model,
                    now,
                    &Observation::Ship(*report),
                    &context,
                    &mut call,
                );
            }
            watch.handle_tick(&self.model, &context, &mut call);

            let called = call.0.and_then(|(threat, action)| {
                Some((threat, response.actions.iter().position(|known| known.name == action)?))
            });
            if let Some((threat, rung)) = called.filter(|(_, rung)| schedule[*rung].is_none()) {
                schedule[rung] = Some(now_s);
                let action = &response.actions[rung];
                let report = |status| ActionReport { threat, action: action.name, status };
                let result =
                    if rung < PREVENTING { ActionStatus::Failed } else { ActionStatus::Succeeded };
                results.push((now_s, report(ActionStatus::Started)));
                results.push((now_s + action.failure_known_after_s, report(result)));
            }
            for (_, report) in results.extract_if(.., |(due_s, _)| *due_s <= now_s) {
                // A result that comes after the threat has ended is refused, and changes nothing.
                let _ = watch.handle_action(&self.model, &report, &context, &mut call);
            }
        }
        schedule
    }
}

fn details(approach: &Approach) -> ShipDetails {
    let plan = &approach.plan;
    let (ends_m, sides_m) = (plan.length_m.0 / 2.0, plan.beam_m() / 2.0);
    ShipDetails {
        mmsi: plan.mmsi.0,
        ship_type: Some(plan.ship_type),
        hull: Some(HullSize {
            to_bow_m: ends_m,
            to_stern_m: ends_m,
            to_port_m: sides_m,
            to_starboard_m: sides_m,
        }),
        ..ShipDetails::default()
    }
}
