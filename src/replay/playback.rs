//! Feeds the engine from logs, following the settings and starting state that a recording carries.

use std::sync::Arc;

use anyhow::{Context, Result, anyhow, bail};

use crate::base::Time;
use crate::config::{Loaded, Profile};
use crate::engine::{Engine, Output, SETUP_TOPIC, STATE_TOPIC, Setup, State};
use crate::feed::Rejects;
use crate::logs::{LogArgs, Logs};

pub struct Playback {
    logs: Logs,
    setup: Arc<Setup>,
    /// The user gave settings, to see what they would have made of it: recorded ones are passed over.
    own_settings: bool,
    engine: Option<Engine>,
    first: Option<Time>,
    messages: u64,
    had_own_position: bool,
}

impl Playback {
    /// Without `settings`, a recording's own are used, and for any other log those of a vessel under way.
    pub fn open(logs: &LogArgs, settings: Option<Loaded>) -> Result<Playback> {
        let own_settings = settings.is_some();
        let loaded = settings.map_or_else(|| Loaded::from_file_or_default(None), Ok)?;
        Ok(Playback {
            logs: Logs::open(logs, &loaded.settings)?,
            setup: Arc::new(Setup::load(&loaded)?),
            own_settings,
            engine: None,
            first: None,
            messages: 0,
            had_own_position: false,
        })
    }

    /// Plays one record. Returns false at the end of the logs.
    pub fn step(&mut self, out: &mut dyn Output) -> Result<bool> {
        let Some(record) = self.logs.next()? else { return Ok(false) };
        let at = || format!("the recording at {}", record.time);
        match record.topic.as_str() {
            SETUP_TOPIC if self.own_settings => {}
            SETUP_TOPIC => {
                self.setup = Arc::new(Setup::from_json(&record.payload).with_context(at)?);
                if let Some(engine) = &mut self.engine {
                    engine.reload(Arc::clone(&self.setup), record.time, out);
                }
            }
            // A later state came from the recorded settings, and would undo what the user's have led to.
            STATE_TOPIC if self.own_settings && self.engine.is_some() => {}
            STATE_TOPIC => {
                let state = State::from_json(&record.payload)
                    .map_err(|why| anyhow!(why))
                    .with_context(at)?;
                self.engine = Some(Engine::from_state(Arc::clone(&self.setup), state));
            }
            topic => {
                let engine = self
                    .engine
                    .get_or_insert_with(|| Engine::new(Arc::clone(&self.setup), record.time));
                engine.handle(&record.message(), out);
                self.messages += u64::from(!topic.starts_with("sys/"));
                self.first.get_or_insert(record.time);
                self.had_own_position = self.had_own_position || engine.has_own_position();
            }
        }
        Ok(true)
    }

    /// `None` until the first message.
    pub fn engine(&self) -> Option<&Engine> {
        self.engine.as_ref()
    }

    pub fn setup(&self) -> &Arc<Setup> {
        &self.setup
    }

    /// The times of the first message and the latest.
    pub fn span(&self) -> Option<(Time, Time)> {
        Some((self.first?, self.engine.as_ref()?.now()))
    }

    pub fn messages(&self) -> u64 {
        self.messages
    }

    /// What the log reader dropped before the engine could see it.
    pub fn unreadable(&self) -> Rejects {
        self.logs.rejects().clone()
    }

    /// Silence from an engine that could judge nothing must not pass for an all clear.
    pub fn check_it_could_see(&self) -> Result<&Engine> {
        let Some(engine) = &self.engine else {
            bail!("the logs hold no messages; `leadtime decode` shows what can be read")
        };
        let health = engine.health();
        if health.observations == 0 && health.rejected != Rejects::default() {
            bail!(
                "nothing in the logs could be used ({}); `leadtime decode` shows what can be read",
                health.rejected
            );
        }
        if !self.had_own_position {
            let or_site = match self.setup.settings.site.profile {
                Profile::Vessel => {
                    ", or name a fixed site with --site LAT,LON or a --config from `leadtime init production`"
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
