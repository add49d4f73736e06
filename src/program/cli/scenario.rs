//! Loads a scenario for `simulate` and `demo`, with the real motion that it may name.

use anyhow::{Context, Result};
use leadtime_config::Loaded;
use leadtime_logs::{LogArgs, Logs};
use leadtime_simulators::scenario::Scenario;
use leadtime_simulators::unit::RecordedMotion;

use crate::hindcast::position::PositionHindcast;

pub(super) fn load(name: &str) -> Result<Scenario> {
    let mut scenario = Scenario::load(name)?;
    let Some(path) = scenario.motion_log() else { return Ok(scenario) };
    let loaded = Loaded::from_file_or_default(None)?;
    let mut logs = Logs::open(&LogArgs::of([&path]), &loaded.settings).context("unit.motion")?;
    let mut position = PositionHindcast::new(&loaded, false)?;
    while let Some(record) = logs.next()? {
        position.handle(record);
    }
    let fixes = position.into_fixes();
    let timed: Vec<_> =
        fixes.iter().map(|fix| (fix.time.since(fixes[0].time), fix.offset)).collect();
    let motion = RecordedMotion::of(&timed).with_context(|| {
        format!("unit.motion: {} holds no motion; give a table of time, north and east, or a log of in/dp", path.display())
    })?;
    scenario.replay_motion(motion);
    Ok(scenario)
}
