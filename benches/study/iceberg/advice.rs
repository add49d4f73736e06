//! A crew that does what the iceberg watch says, as soon as it says `act`.

use leadtime::base::{Frame, Id, Time, Word};
use leadtime::config::Settings;
use leadtime::decide::Stance;
use leadtime::engine::iceberg::{IcebergModel, IcebergWatch};
use leadtime::engine::threat::Threat;
use leadtime::engine::watch::{Context, Findings, Watch};
use leadtime::feed::{ActionReport, ActionStatus, Operation, Sighting, WeatherReport};
use leadtime::risk::crew::Crew;
use leadtime::simulators::iceberg::Report;
use leadtime::track::weather::Weather;

use super::world::{Response, World};

/// The action that the last assessment said to take now.
struct Order(Option<Word>);

impl Findings for Order {
    fn assessed(&mut self, threat: &Threat) {
        self.0 = threat.advice.action.filter(|_| threat.advice.stance == Stance::Act);
    }

    fn ended(&mut self, _: &Id) {}
}

/// Follows the branch in which the tow fails: the other has nothing left to decide. Like the fixed
/// limits, it is consulted only at fixes.
pub fn respond(world: &World<'_>, model: &IcebergModel, settings: &Settings) -> Response {
    let site = Frame::at(settings.site.position().expect("the study's settings have a site"));
    let time = |seconds: f64| Time::from_millis(1_775_000_000_000).plus(seconds);
    let (mut watch, mut weather, crew) =
        (IcebergWatch::default(), Weather::default(), Crew::default());
    let (mut response, mut order, mut result_s) = (Response::default(), Order(None), None);
    for report in &world.reports {
        let now = time(report.sent_s());
        let (at_s, offset, length_m) = match *report {
            Report::Fix { at_s, offset, length_m } => (at_s, offset, length_m),
            Report::Weather { valid_s, wind, wave_height_m, .. } => {
                let report = WeatherReport {
                    wind_mps: Some(wind.length()),
                    wind_from_deg: Some((-wind).bearing_deg()),
                    wave_height_m: Some(wave_height_m),
                    ..WeatherReport::default()
                };
                weather.handle_report(now, time(valid_s), &report);
                continue;
            }
        };
        let operation = Operation::Connected;
        let context = Context {
            now,
            settings,
            site: Some(&site),
            operation,
            own: None,
            weather: &weather,
            crew: &crew,
        };
        let report_tow = |watch: &mut IcebergWatch, order: &mut Order, status| {
            let report = ActionReport {
                threat: Id::from_name("iceberg", &world.plan.name),
                action: world.tow.name,
                status,
            };
            watch
                .handle_action(model, &report, &context, order)
                .expect("the iceberg and the action are known");
        };
        let sighting = Sighting {
            id: world.plan.name,
            position: site.point(offset),
            length_m: Some(length_m),
            size: None,
            accuracy_m: Some(world.plan.accuracy_m.0),
        };
        watch.handle_sighting(model, now, &sighting, &context, &mut order);
        if result_s.take_if(|result_s| at_s >= *result_s).is_some() {
            report_tow(&mut watch, &mut order, ActionStatus::Failed);
        }
        if order.0 == Some(world.tow.name) {
            (response.tow_s, result_s) = (Some(at_s), Some(at_s + world.tow.failure_known_after_s));
            report_tow(&mut watch, &mut order, ActionStatus::Started);
        }
        if order.0 == Some(world.disconnect.name) {
            response.disconnect_s = Some(at_s);
            break;
        }
    }
    response
}
