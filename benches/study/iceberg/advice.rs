//! A crew that does what the iceberg watch says, as soon as it says `act`.

use leadtime_advice::watch::{Context, Findings, Watch};
use leadtime_advice::{Advice, Stance};
use leadtime_base::units::HOUR_S;
use leadtime_base::{Frame, Id, Time};
use leadtime_config::Settings;
use leadtime_feed::{ActionReport, ActionStatus, Operation, Sighting, WeatherReport};
use leadtime_iceberg::watch::{IcebergModel, IcebergWatch};
use leadtime_iceberg::{IcebergDetail, IcebergThreat};
use leadtime_picture::plant::PlantCondition;
use leadtime_picture::weather::Weather;
use leadtime_risk::crew::Crew;
use leadtime_risk::evidence::SequenceEvidence;
use leadtime_simulators::iceberg::IceReport;

use super::world::{Response, World};

/// The daemon assesses a threat every minute. To save time this asks at each fix, and this often
/// between fixes only when a decision is near.
const LOOK_EVERY_S: f64 = 600.0;
const NEAR_S: f64 = HOUR_S;

#[derive(Default)]
struct Latest(Advice);

impl Findings<IcebergDetail> for Latest {
    fn assessed(&mut self, threat: IcebergThreat) {
        self.0 = threat.advice;
    }

    fn ended(&mut self, _: &Id) {}
}

fn time(seconds: f64) -> Time {
    Time::from_millis(1_775_001_600_000).plus(seconds)
}

/// Follows the branch in which the tow fails: the other has nothing left to decide.
pub fn respond(world: &World<'_>, model: &IcebergModel, settings: &Settings) -> Response {
    let site = Frame::at(settings.site.position().expect("the study's settings have a site"));
    let (mut watch, mut weather, crew) =
        (IcebergWatch::default(), Weather::default(), Crew::default());
    let (mut response, mut latest, mut result_s) = (Response::default(), Latest::default(), None);
    let mut reports = world.reports.iter().peekable();
    for now_s in (0..).map(|look| f64::from(look) * LOOK_EVERY_S) {
        if reports.peek().is_none() || response.disconnect_s.is_some() {
            break;
        }
        let (now, mut sighting) = (time(now_s), None);
        while let Some(report) = reports.next_if(|report| report.sent_s() <= now_s) {
            match *report {
                IceReport::Fix { offset, length_m, .. } => {
                    sighting = Some(Sighting {
                        id: world.plan.name,
                        position: site.point(offset),
                        length_m: Some(length_m),
                        size: None,
                        accuracy_m: Some(world.plan.accuracy_m.0),
                    });
                }
                IceReport::Weather { valid_s, wind, wave_height_m, .. } => {
                    let report = WeatherReport {
                        wind_mps: Some(wind.length()),
                        wind_from_deg: Some((-wind).bearing_deg()),
                        wave_height_m: Some(wave_height_m),
                        ..WeatherReport::default()
                    };
                    weather.handle_report(now, time(valid_s), &report);
                }
            }
        }
        let (site, operation) = (Some(&site), Operation::Connected);
        let context = Context {
            now,
            profile: settings.site.profile,
            own_mmsi: None,
            measured: None,
            site,
            operation,
            navigation: Default::default(),
            chart: &Default::default(),
            own: None,
            weather: &weather,
            crew: &crew,
            plant: PlantCondition::USUAL,
            evidence: SequenceEvidence::NONE,
        };
        if let Some(sighting) = &sighting {
            watch.handle_sighting(model, now, sighting, &context, &mut latest);
        } else if latest.0.decide_in_s.is_some_and(|in_s| in_s < NEAR_S) {
            watch.handle_tick(model, &context, &mut latest);
        }
        watch.finish_backlog(model, &context, &mut latest);
        let mut report_tow = |status, latest: &mut Latest| {
            let threat = Id::from_name("iceberg", &world.plan.name);
            let report = ActionReport { threat, action: world.tow.name, status };
            watch
                .handle_action(model, &report, &context, latest)
                .expect("the iceberg and the action are known");
        };
        let order = |latest: &Latest| latest.0.action.filter(|_| latest.0.stance == Stance::Act);
        if result_s.take_if(|result_s| now_s >= *result_s).is_some() {
            report_tow(ActionStatus::Failed, &mut latest);
        }
        if order(&latest) == Some(world.tow.name) {
            (response.tow_s, result_s) =
                (Some(now_s), Some(now_s + world.tow.failure_known_after_s));
            report_tow(ActionStatus::Started, &mut latest);
        }
        if order(&latest) == Some(world.disconnect.name) {
            response.disconnect_s = Some(now_s);
        }
    }
    response
}
