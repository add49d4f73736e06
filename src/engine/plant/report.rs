//! Takes a message on `in/plant`. One that changes nothing does nothing more.

use leadtime_base::{Name, Sentence, did_you_mean};
use leadtime_feed::{Cause, Command, PartState, PlantReport, Request};

use super::assess;
use crate::event::{Answer, Event, Output};
use crate::network::wiring;
use crate::setup::Setup;
use crate::state::State;

/// Returns whether it changed what is known. The parts that can be used are, whatever else it holds.
pub(crate) fn handle(
    setup: &Setup,
    state: &mut State,
    topic: &str,
    report: &PlantReport,
    out: &mut dyn Output,
) -> bool {
    let is_signed = report.by.is_some() || report.request_id.is_some();
    if report.request_id.is_some_and(|id| !state.requests.is_new(id)) {
        let refusal = Some(Sentence::new("this request_id has been used"));
        answer(state, report, Sentence::default(), refusal, out);
        return false;
    }
    let (changes, unknown) = apply(setup, state, report);
    let has_changed = !changes.is_empty();
    if has_changed {
        state.plant.assessment.is_published = false;
        wiring::run_networks(setup, state, true, out);
        assess::follow_evidence(setup, state);
    }
    if unknown.is_some() && report.flaw.is_none() {
        state.rejects.add(Cause::UnknownWord);
        out.emit(state.now, Event::Rejected { topic, cause: Cause::UnknownWord });
    }
    let flaw = report.flaw.or(unknown.map(Sentence::of));
    let is_repeat =
        flaw.is_none() || state.plant.last_refusal.replace(flaw.unwrap_or_default()) == flaw;
    if is_signed || has_changed || !is_repeat {
        let refusal = report.flaw.or_else(|| unknown.map(|part| no_such_part(setup, &part)));
        answer(state, report, changes, refusal, out);
    }
    has_changed
}

/// The changes in words, and the first part that no model has.
fn apply(setup: &Setup, state: &mut State, report: &PlantReport) -> (Sentence, Option<Name>) {
    let (mut changes, mut unknown, mut is_usable) = (Sentence::default(), None, false);
    for (part, reported) in report.parts.iter().copied() {
        if !setup.live.parts.contains(&part) {
            unknown.get_or_insert(part);
            continue;
        }
        is_usable = true;
        let reports = &mut state.plant.reports;
        let is_news = match report.by {
            Some(by) => reports.note_by_hand(by, part, reported),
            None => reports.note_sensor(report.source, part, reported),
        };
        if is_news {
            let comma = if changes.is_empty() { "" } else { ", " };
            changes.append(format_args!(
                "{comma}{part} {}",
                reported.map_or("unknown", PartState::name)
            ));
        }
    }
    let feeds = &mut state.surroundings.feeds;
    match report.by {
        None if is_usable => feeds.note_plant(state.now, &report.source),
        None if unknown.is_some() => {
            feeds.unusable.note_rejected(&report.source, Cause::UnknownWord, state.now)
        }
        _ => {}
    }
    (changes, unknown)
}

fn no_such_part(setup: &Setup, part: &str) -> Sentence {
    let mend = did_you_mean(part, setup.live.parts.iter().map(Name::as_str));
    Sentence::of(format_args!(
        "no model of this site has a part `{part}`, so that was left out; {mend}"
    ))
}

fn answer(
    state: &State,
    report: &PlantReport,
    changes: Sentence,
    refusal: Option<Sentence>,
    out: &mut dyn Output,
) {
    let request =
        &Request { command: Command::Plant(changes), by: report.by, request_id: report.request_id };
    out.emit(state.now, Event::Answer(&Answer { request, about: None, refusal }));
}
