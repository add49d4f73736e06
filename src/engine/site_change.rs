//! What follows when the site, the operation or the settings change.

use leadtime_advice::watch::Findings;
use leadtime_base::{Id, LatLon};
use leadtime_position::PositionWatch;

use crate::event::Output;
use crate::setup::Setup;
use crate::state::State;

pub(crate) fn follow_site_change(
    setup: &Setup,
    state: &mut State,
    watched_before: Option<LatLon>,
    out: &mut dyn Output,
) {
    state.watches.iceberg.reassess_all();
    // The watch circles hold for one site, and only while connected: what was learned under others is void.
    if state.surroundings.place.watched_site(&setup.settings.site) != watched_before {
        *state.watches.position = PositionWatch::default();
        state.notifier(out).ended(&Id::new(leadtime_position::watch::ID));
    }
}
