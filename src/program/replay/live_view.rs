//! Shows a replay to the outside as it runs: at a set speed, on the page, and to MQTT subscribers.

use std::time::{Duration, Instant};

use anyhow::Result;
use leadtime_base::Time;
use leadtime_config::Loaded;
use leadtime_engine::Engine;
use leadtime_engine::message::{Mode, Published};
use leadtime_service::{Clock, Display, Publisher, Status, SteadyClock, WebServer};

/// The engine is moved on in steps of about this much real time, and shown after each.
const FRAME: Duration = Duration::from_millis(500);

pub struct LiveView {
    /// `None` is full speed.
    speed: Option<f64>,
    clock: Option<SteadyClock>,
    publisher: Option<Publisher>,
    page: Option<(Display, WebServer)>,
    shown: Option<Instant>,
}

impl LiveView {
    pub fn open(
        loaded: &Loaded,
        speed: Option<f64>,
        publish: bool,
        serve: bool,
    ) -> Result<LiveView> {
        let page = serve.then(|| {
            let display = Display::read_only();
            WebServer::start(loaded, display.handle(), true).map(|server| (display, server))
        });
        let publisher = publish.then(|| Publisher::connect(loaded)).transpose()?;
        Ok(LiveView { speed, clock: None, publisher, page: page.transpose()?, shown: None })
    }

    /// Where to look, in words.
    pub fn addresses(&self) -> impl Iterator<Item = String> {
        let page = self
            .page
            .iter()
            .map(|(_, server)| format!("The page is at http://{}/", server.address()));
        page.chain(
            self.publisher.iter().map(|publisher| format!("Publishing to {}", publisher.url())),
        )
    }

    pub fn speed(&self) -> Option<f64> {
        self.speed
    }

    pub fn is_watched(&self) -> bool {
        self.publisher.is_some() || self.page.is_some()
    }

    /// Waits until `time` is due, or for one frame if that is sooner. Returns the time then reached.
    pub fn wait(&mut self, now: Time, time: Time) -> Time {
        let Some(speed) = self.speed else { return time };
        let clock = self.clock.get_or_insert_with(|| SteadyClock::starting_at(now, speed));
        let reached = time.min(now.plus((FRAME.as_secs_f64() * speed).max(0.001)));
        std::thread::sleep(clock.until(reached));
        reached
    }

    /// Idle time was skipped, so the pace counts afresh.
    pub fn skip(&mut self) {
        self.clock = None;
    }

    pub fn publish(&mut self, message: Published<'_>) -> Result<()> {
        if let Some((display, _)) = &mut self.page {
            display.publish(message.into());
        }
        self.publisher.as_mut().map_or(Ok(()), |publisher| publisher.publish(message))
    }

    /// Renews the status and the page, if that is due.
    pub fn show(&mut self, engine: &Engine) -> Result<()> {
        if !self.is_watched() || self.shown.is_some_and(|shown| shown.elapsed() < FRAME / 2) {
            return Ok(());
        }
        self.shown = Some(Instant::now());
        let status = Status::online(engine, Mode::Replay, self.speed.unwrap_or(0.0));
        if let Some(publisher) = &mut self.publisher {
            publisher.publish_status(&status)?;
        }
        if let Some((display, _)) = &self.page {
            display.show(engine.picture(), status);
        }
        Ok(())
    }

    pub fn close(self) -> Result<()> {
        self.publisher.map_or(Ok(()), Publisher::finish)
    }
}
