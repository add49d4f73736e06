//! Scores the position watch on real station keeping: what it says of the log as it was, and of blackouts
//! that are added to it.

mod added;
mod spell;

use std::collections::BTreeMap;
use std::sync::Arc;

use leadtime_base::limits::Limit;
use leadtime_base::number::{Latitude, Longitude};
use leadtime_config::Loaded;
use leadtime_engine::Setup;
use leadtime_feed::Input;
use leadtime_logs::Record;
use leadtime_picture::Profile;
use serde::Serialize;

pub use self::added::AddedScore;
pub use self::spell::{Fix, Spell, Warning};
use super::allowance::Allowance;

const HELD_BYTES: Limit = Limit::bytes(128 << 20);
/// About what an engine takes that follows own position alone.
const SPELL_BYTES: usize = 256 << 10;
/// Offsets need a site to count from, and any will do.
const ANY_SITE: (Latitude, Longitude) = (Latitude(45.0), Longitude(0.0));

#[derive(Debug, Serialize)]
pub struct PositionCard {
    /// The file, if each was scored apart.
    pub log: Option<String>,
    pub hours: f64,
    pub farthest_m: f64,
    pub warnings: Vec<Warning>,
    /// Those in which the unit stayed inside yellow.
    pub false_warnings_per_hour: f64,
    pub needless_orders: usize,
    /// `None` if the log is too short, or the unit is not on station.
    pub added_blackouts: Option<AddedScore>,
}

pub struct PositionHindcast {
    setup: Arc<Setup>,
    /// Added blackouts are timed against circles, whatever the profile.
    circles: Arc<Setup>,
    /// The settings name no site that is held, so only offsets from one can be used.
    offsets_only: bool,
    /// Each source is a spell of its own, as tables whose times all count from zero are.
    apart: bool,
    spells: BTreeMap<String, Spell>,
    allowance: Allowance,
}

impl PositionHindcast {
    pub fn new(loaded: &Loaded, apart: bool) -> anyhow::Result<PositionHindcast> {
        let offsets_only = !loaded.settings.site.profile.holds_position();
        let mut over_well = loaded.clone();
        let site = &mut over_well.settings.site;
        site.profile = Profile::Drilling;
        if offsets_only {
            site.latitude = Some(ANY_SITE.0);
            site.longitude = Some(ANY_SITE.1);
        }
        let circles = Arc::new(Setup::load(&over_well)?);
        let is_alongside = loaded.settings.site.profile == Profile::Alongside;
        let setup =
            if is_alongside { Arc::new(Setup::load(loaded)?) } else { Arc::clone(&circles) };
        Ok(PositionHindcast {
            setup,
            circles,
            offsets_only,
            apart,
            spells: BTreeMap::new(),
            allowance: Allowance::new(HELD_BYTES),
        })
    }

    pub fn handle(&mut self, record: &Record) {
        let (input, source) = Input::of(&record.topic).unwrap_or((Input::Nmea, ""));
        let is_offset =
            || input == Input::Dp && record.payload.windows(9).any(|key| key == b"\"north_m\"");
        if self.offsets_only && !is_offset() {
            return;
        }
        let name = if self.apart { source } else { "" };
        if !self.allowance.take(if self.spells.contains_key(name) { 0 } else { SPELL_BYTES }) {
            return;
        }
        let start = || Spell::new(Arc::clone(&self.setup), record.time);
        let spell = self.spells.entry(name.into()).or_insert_with(start);
        let held = spell.fixes.len();
        spell.handle(record);
        self.allowance.take(size_of_val(&spell.fixes[held..]));
    }

    /// What to tell the user if the log did not fit.
    pub fn note(&self) -> Option<String> {
        self.allowance.note(self.spells.values().map(|spell| spell.fixes.len()).sum())
    }

    /// Of the first spell.
    pub fn into_fixes(self) -> Vec<Fix> {
        self.spells.into_values().next().map(|spell| spell.fixes).unwrap_or_default()
    }

    pub fn finish(self, seed: u64) -> Vec<PositionCard> {
        let card = |(name, spell): (String, Spell)| {
            let hours = spell.watched_s / 3600.0;
            let false_ones = || spell.warnings.iter().filter(|warning| warning.is_false);
            (hours > 0.0).then(|| PositionCard {
                log: self.apart.then_some(name),
                hours,
                farthest_m: spell.fixes.iter().map(|fix| fix.offset.length()).fold(0.0, f64::max),
                false_warnings_per_hour: false_ones().count() as f64 / hours,
                needless_orders: false_ones().filter(|warning| warning.is_ordered).count(),
                added_blackouts: added::score(&self.circles, &spell.fixes, seed),
                warnings: spell.warnings.clone(),
            })
        };
        self.spells.into_iter().filter_map(card).collect()
    }
}
