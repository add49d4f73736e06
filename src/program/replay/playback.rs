//! Feeds the engine from logs, following the settings and starting state that a recording carries.

use std::sync::Arc;

use anyhow::{Context, Result, anyhow, bail};
use leadtime_base::Time;
use leadtime_base::number::{Metres, Mmsi};
use leadtime_config::Loaded;
use leadtime_engine::stored::{self, Opened};
use leadtime_engine::{Engine, SETUP_TOPIC, STATE_TOPIC, Setup};
use leadtime_feed::{Message, Rejects};
use leadtime_logs::own_ship::OwnShip;
use leadtime_logs::{LogArgs, Logs};
use leadtime_picture::Profile;

use super::ReplayOutput;

/// The longest between two lines of an unbroken recording.
const TICK_S: f64 = 1.0;

pub struct Playback {
    logs: Logs,
    /// The ship of the logs that is taken as own ship, if one is.
    own_ship: Option<OwnShip>,
    setup: Arc<Setup>,
    /// The user gave settings, to see what they would have made of it: recorded ones are passed over.
    own_settings: bool,
    engine: Option<Engine>,
    first: Option<Time>,
    messages: u64,
    had_own_position: bool,
    notes: Vec<String>,
}

impl Playback {
    /// Unless the settings are the user's own, a recording's take their place.
    pub fn open(logs: &LogArgs, loaded: &Loaded, own_settings: bool) -> Result<Playback> {
        Playback::new(Logs::open(logs, &loaded.settings)?, None, loaded, own_settings)
    }

    /// From the bridge of one ship in the logs. Her size is as she reports it, unless the settings are the user's own.
    pub fn aboard(
        mmsi: Mmsi,
        logs: &LogArgs,
        loaded: &Loaded,
        own_settings: bool,
    ) -> Result<Playback> {
        let mut logs = Logs::open(logs, &loaded.settings)?;
        let own_ship = OwnShip::find(mmsi.0, &mut logs)?;
        let mut loaded = loaded.clone();
        let settings = &mut loaded.settings;
        settings.site.profile = Profile::Vessel;
        settings.site.mmsi = Some(mmsi);
        if let Some(hull) = own_ship.hull().filter(|_| !own_settings) {
            let given = |metres: f64| (metres > 0.0).then_some(Metres(metres));
            settings.ship.own_length_m =
                given(hull.to_bow_m + hull.to_stern_m).unwrap_or(settings.ship.own_length_m);
            settings.ship.own_beam_m = given(hull.to_port_m + hull.to_starboard_m);
        }
        Playback::new(logs, Some(own_ship), &loaded, own_settings)
    }

    fn new(
        logs: Logs,
        own_ship: Option<OwnShip>,
        loaded: &Loaded,
        own_settings: bool,
    ) -> Result<Playback> {
        let setup = Arc::new(Setup::load(loaded)?);
        Ok(Playback {
            notes: crate::review::doubts(setup.files()),
            logs,
            own_ship,
            setup,
            own_settings,
            engine: None,
            first: None,
            messages: 0,
            had_own_position: false,
        })
    }

    pub fn logs(&self) -> &Logs {
        &self.logs
    }

    /// What the user should be told at the end.
    pub fn notes(&self) -> Vec<String> {
        [self.logs.notes(), &self.notes, self.own_ship.as_ref().and_then(OwnShip::note).as_slice()]
            .concat()
    }

    /// Plays the logs to their end, and gives `print` the text for standard output as it comes.
    pub fn play(
        &mut self,
        replay_output: &mut ReplayOutput,
        print: &mut dyn FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        // Settings with a state behind them open a file. Alone, they were a reload.
        let mut reloaded = None;
        // A daemon ends its recording with a tick, and did nothing after it.
        let mut ends_with_input = false;
        let mut take = |record: &Message<'_>| {
            let at = || format!("the recording at {}", record.time);
            match record.topic {
                SETUP_TOPIC if self.own_settings => {}
                SETUP_TOPIC => {
                    self.setup = Arc::new(Setup::from_json(record.payload).with_context(at)?);
                    reloaded = Some(record.time);
                }
                // A later state came from the recorded settings, and would undo what the user's have led to.
                STATE_TOPIC if self.own_settings && self.engine.is_some() => {}
                STATE_TOPIC => {
                    let Opened { state, is_cold } = stored::from_json(record.payload)
                        .map_err(|why| anyhow!(why))
                        .with_context(at)?;
                    // The file before this one has warmed the filters up, and led to the same state.
                    let follows_on = |engine: &Engine| state.now().since(engine.now()) <= TICK_S;
                    if is_cold && self.engine.as_ref().is_some_and(follows_on) {
                        return Ok(());
                    }
                    if is_cold {
                        self.notes.push(format!("another build of leadtime recorded the state at {}: alerts, sightings and reports are restored, but the filters warm up again, so the advice may differ from what was given", state.now()));
                    }
                    reloaded = None;
                    let engine =
                        self.engine.insert(Engine::from_state(Arc::clone(&self.setup), state));
                    replay_output.take_over(engine);
                }
                _ => {
                    let engine = self
                        .engine
                        .get_or_insert_with(|| Engine::new(Arc::clone(&self.setup), record.time));
                    if let Some(time) =
                        reloaded.take().filter(|_| !Arc::ptr_eq(engine.setup(), &self.setup))
                    {
                        engine.reload(Arc::clone(&self.setup), time, replay_output);
                    }
                    replay_output.lead_up_to(engine, record.time, print)?;
                    engine.handle(record, replay_output);
                    ends_with_input = !record.is_system();
                    self.messages += u64::from(ends_with_input);
                    self.first.get_or_insert(record.time);
                    self.had_own_position = self.had_own_position || engine.has_own_position();
                    replay_output.follow(engine, print)?;
                }
            }
            Ok(())
        };
        match &mut self.own_ship {
            Some(own_ship) => {
                while let Some(record) = own_ship.next(&mut self.logs)? {
                    take(&record.message())?;
                }
            }
            None => self.logs.each(&mut take)?,
        }
        if let Some(engine) = self.engine.as_mut().filter(|_| ends_with_input) {
            engine.finish_backlog(replay_output);
            replay_output.follow(engine, print)?;
        }
        Ok(())
    }

    /// The times of the first message and the latest.
    pub(super) fn span(&self) -> Option<(Time, Time)> {
        Some((self.first?, self.engine.as_ref()?.now()))
    }

    pub(super) fn messages(&self) -> u64 {
        self.messages
    }

    /// Silence from an engine that could judge nothing must not pass for an all clear.
    pub(super) fn check_it_could_see(&self) -> Result<&Engine> {
        let mend = "`leadtime decode` shows what can be read";
        let Some(engine) = &self.engine else { bail!("the logs hold no messages; {mend}") };
        let health = engine.health();
        if health.observations == 0 && health.rejected != Rejects::default() {
            bail!("nothing in the logs could be used ({}); {mend}", health.rejected);
        }
        if !self.had_own_position {
            let or_site = match self.setup.settings.site.profile {
                Profile::Vessel => {
                    ", take a ship in them as own ship with --own MMSI, or name a fixed site with --site LAT,LON or with a --config from `leadtime init production`"
                }
                _ => "",
            };
            bail!(
                "the logs hold no own position, so no threat could be judged; add the log of own GNSS{or_site}"
            );
        }
        Ok(engine)
    }
}
