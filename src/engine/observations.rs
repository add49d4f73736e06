//! Takes each observation to the picture, and to the watches if it concerns them.

use leadtime_base::Time;
use leadtime_feed::source_settings::SourceSettings;
use leadtime_feed::{Cause, DpReport, Observation, Provenance};
use leadtime_picture::Witness;
use leadtime_picture::copies::Novelty;
use leadtime_picture::own::TrackChange;

use crate::declared;
use crate::event::Output;
use crate::setup::Setup;
use crate::state::State;

pub(crate) fn observe(
    setup: &Setup,
    state: &mut State,
    dated: Time,
    source: &str,
    provenance: Provenance,
    observation: &Observation,
    out: &mut dyn Output,
) {
    let site = &setup.settings.site;
    let settings = SourceSettings::of(&setup.settings.source, source);
    let witness =
        Witness { source, settings: settings.as_ref(), now: state.now, dated, provenance };
    state.observations += 1;
    if let Observation::Dp(DpReport { state: Some(dp_state), .. }) = observation {
        state.plant.note_dp_state(state.now, *dp_state);
    }
    if observation.concerns_watches() && is_news(state, &witness, observation) {
        offer(setup, state, witness.time(), observation, out);
    }
    let change = state.surroundings.observe(site, &witness, observation);
    if change == TrackChange::Restarted {
        state.watches.position.start_afresh();
        state.alerts.doubt(state.now, leadtime_position::watch::ID);
    }
    if change != TrackChange::Unchanged && state.surroundings.place.watched_site(site).is_some() {
        state.with_watches(setup, out, |watches, context, _| {
            watches.position.handle_fix(&setup.threats.position, context)
        });
    }
}

/// False for a copy of a ship's report, which would put her back where she was.
fn is_news(state: &mut State, witness: &Witness<'_>, observation: &Observation) -> bool {
    let Observation::Ship(report) = observation else { return true };
    let copies = &mut state.surroundings.copies;
    let novelty = copies.judge(report, &witness.provenance, witness.time(), witness.now);
    match novelty {
        Novelty::New => {}
        Novelty::Redated => state.watches.ship.restart_track(witness.time(), report),
        Novelty::Copy => state.rejects.add(Cause::Repeat),
    }
    novelty != Novelty::Copy
}

fn offer(
    setup: &Setup,
    state: &mut State,
    time: Time,
    observation: &Observation,
    out: &mut dyn Output,
) {
    let iceberg = match observation {
        Observation::Radar(report) => {
            let own = state.surroundings.own_for_targets(&setup.settings.site, state.now);
            state.declared.follow(report, own.as_ref(), time).map(|name| (name, report))
        }
        _ => None,
    };
    state.with_watches(setup, out, |watches, context, notifier| {
        let Some((name, report)) = iceberg else {
            return watches.handle_observation(
                &setup.threats,
                time,
                observation,
                context,
                notifier,
            );
        };
        if let Some(sighting) = declared::sighting(name, report, context.own, time) {
            watches.handle_observation(
                &setup.threats,
                time,
                &Observation::Iceberg(sighting),
                context,
                notifier,
            );
        }
    });
}
