//! The engine's thread. It sleeps until a message arrives, or a tick or a slice of work falls due.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use arc_swap::ArcSwapOption;
use leadtime_base::Time;
use leadtime_engine::message::Mode;
use leadtime_engine::{Engine, Setup, TAKE_OVER_TOPIC, stored};
use leadtime_feed::Input;

use super::latency::Latencies;
use super::outlet::{EngineReport, LocalCommand, Outlet, OutletItem};
use super::recent::{Receipt, RecentInput};
use super::saving::Saving;
use super::tally::Tallies;
use super::{Arrival, Intake, Order};
use crate::storage::RecorderHandle;
use crate::{Clock, Status};

/// However fast or slow the clock runs, reports come this far apart in real time.
const LEAST_BETWEEN_REPORTS: Duration = Duration::from_millis(250);
const MOST_BETWEEN_REPORTS: Duration = Duration::from_millis(1100);

/// How the supervisor steers the engine's thread.
#[derive(Default)]
pub struct WorkerControls {
    pub next_setup: ArcSwapOption<Setup>,
    pub stop: AtomicBool,
}

pub struct Worker {
    engine: Engine,
    clock: Arc<dyn Clock>,
    mode: Mode,
    intake: Arc<Intake>,
    outlet: Outlet,
    recorder_handle: Option<RecorderHandle>,
    latencies: Latencies,
    messages: u64,
    reported: Instant,
    saving: Saving,
    tallies: Tallies,
    recent: RecentInput,
}

impl Worker {
    pub fn new(
        engine: Engine,
        (clock, mode): (Arc<dyn Clock>, Mode),
        (intake, outlet): (Arc<Intake>, Outlet),
        recorder_handle: Option<RecorderHandle>,
    ) -> Worker {
        intake.follow(&engine.setup().settings);
        let (latencies, reported, saving) = (Latencies::new(), Instant::now(), Saving::default());
        let messages = 0;
        let mut tallies = Tallies::new();
        tallies.start_from(engine.skipped());
        Worker {
            engine,
            clock,
            mode,
            intake,
            outlet,
            recorder_handle,
            latencies,
            messages,
            reported,
            saving,
            tallies,
            recent: RecentInput::new(),
        }
    }

    pub fn run(mut self, controls: &WorkerControls) {
        let intake = Arc::clone(&self.intake);
        intake.attend();
        self.start_recording_if_due();
        self.report();
        let mut next_second = self.engine.now();
        while !controls.stop.load(Ordering::Relaxed) {
            let now = self.clock.now();
            if now >= next_second || self.reported.elapsed() >= MOST_BETWEEN_REPORTS {
                self.handle_second(now, &intake, controls);
                next_second = now.floor(1).plus(1.0);
            }
            if self.attend(&intake, now) == 0 {
                let report_due = MOST_BETWEEN_REPORTS.saturating_sub(self.reported.elapsed());
                let next = self.engine.next_slice().map_or(next_second, |due| due.min(next_second));
                std::thread::park_timeout(self.clock.until(next).min(report_due));
            }
        }
        self.advance(self.clock.now());
        self.save();
        self.outlet.flush();
    }

    /// Orders come before any message that waits. Returns how many messages were handled.
    fn attend(&mut self, intake: &Intake, now: Time) -> usize {
        self.follow_orders();
        self.take_turn(intake, now)
    }

    /// The hot path: a slice of work if one is due, and a message from each lane. Returns how many messages.
    fn take_turn(&mut self, intake: &Intake, now: Time) -> usize {
        if let Some(due) = self.engine.next_slice().filter(|due| *due <= now) {
            self.engine.advance(due, &mut self.outlet);
            self.outlet.flush();
        }
        intake.round().map(|arrival| self.handle(arrival)).count()
    }

    fn handle(&mut self, mut arrival: Arrival) {
        // A message that was overtaken is dated by its turn, so that the recording's times never go back.
        arrival.time = arrival.time.max(self.engine.now());
        let message = arrival.message();
        let input = Input::of(message.topic);
        self.outlet.obeying = input.is_some_and(|(input, _)| input.is_request());
        self.outlet.confirmed = arrival.is_local.then(Vec::new);
        self.engine.handle(&message, &mut self.outlet);
        self.outlet.obeying = false;
        if let Some((input, _)) = input {
            self.recent.note(&arrival, input, self.intake.stands_by());
        }
        let confirmed = self.outlet.confirmed.take();
        if self.outlet.must_save {
            self.save();
            if let Some(confirmed) = confirmed {
                let topic = message.topic.into();
                let command = LocalCommand { topic, payload: message.payload.into(), confirmed };
                self.outlet.send(OutletItem::Local(Box::new(command)));
            }
        }
        let rejected = std::mem::take(&mut self.outlet.rejected);
        self.tallies.note(message.topic, rejected, self.engine.skipped());
        self.latencies.record(arrival.at.elapsed());
        self.outlet.flush();
        self.messages += 1;
        if let Some(recorder_handle) = &mut self.recorder_handle {
            recorder_handle.record_input(arrival);
        }
    }

    fn follow_orders(&mut self) {
        let orders: Vec<Order> = std::iter::from_fn(|| self.intake.next_order()).collect();
        if orders.is_empty() {
            return;
        }
        let last_state = orders.iter().rposition(|order| matches!(order, Order::Adopt { .. }));
        for (index, order) in orders.into_iter().enumerate() {
            match order {
                Order::Adopt { json, receipts, ahead_s } if Some(index) == last_state => {
                    self.adopt(&json, &receipts, ahead_s)
                }
                Order::TakeOver(payload) => {
                    self.outlet.send(OutletItem::TakingOver);
                    self.recent.forget_arrivals();
                    self.replay(Arrival::new(
                        self.clock.now(),
                        TAKE_OVER_TOPIC,
                        payload.into(),
                        false,
                    ));
                }
                Order::Adopt { .. } | Order::SaveAndReport => {}
            }
        }
        self.advance(self.clock.now());
        self.save();
        self.send_report(true);
    }

    fn adopt(&mut self, json: &[u8], receipts: &[Receipt], ahead_s: f64) {
        let theirs = stored::from_json(json);
        self.outlet.send(OutletItem::Adopted { is_read: theirs.is_ok() });
        let theirs = match theirs {
            Ok(theirs) => theirs,
            Err(why) => return tracing::warn!("the other daemon's state cannot be used: {why}"),
        };
        let missed = self.recent.missing_from(theirs.state.now(), receipts, ahead_s);
        let now = self.clock.now().max(self.engine.now());
        self.engine.adopt(theirs, now, ahead_s);
        let now = now.max(self.engine.now());
        if let Some(recorder_handle) = &mut self.recorder_handle {
            recorder_handle.record_state(now, &self.engine);
        }
        self.advance(now);
        missed.into_iter().for_each(|arrival| self.replay(arrival));
        self.outlet.rejected = Default::default();
        self.tallies.start_from(self.engine.skipped());
    }

    /// Handles and records a message that is no new input.
    fn replay(&mut self, mut arrival: Arrival) {
        arrival.time = arrival.time.max(self.engine.now());
        self.engine.handle(&arrival.message(), &mut self.outlet);
        if let Some(recorder_handle) = &mut self.recorder_handle {
            recorder_handle.record_input(arrival);
        }
    }

    /// The tick, a copy of the state and the picture can each take milliseconds, so messages get a turn between them.
    fn handle_second(&mut self, now: Time, intake: &Intake, controls: &WorkerControls) {
        self.advance(now);
        if controls.next_setup.load().is_some()
            && let Some(setup) = controls.next_setup.swap(None)
        {
            self.intake.follow(&setup.settings);
            self.engine.reload(setup, self.engine.now(), &mut self.outlet);
            if let Some(recorder_handle) = &mut self.recorder_handle {
                recorder_handle.record_reload(&self.engine);
            }
        }
        self.outlet.flush();
        self.attend(intake, now);
        self.start_recording_if_due();
        let step_s = self.clock.system_time().since(self.clock.now());
        let has_stepped = self.saving.note_clock_step(step_s);
        if self.saving.is_due(now, self.engine.take_unsaved() | has_stepped) {
            self.save();
            self.attend(intake, now);
        }
        if self.reported.elapsed() >= LEAST_BETWEEN_REPORTS {
            self.report();
        }
    }

    fn advance(&mut self, now: Time) {
        self.engine.advance(now, &mut self.outlet);
        if let Some(recorder_handle) = &mut self.recorder_handle {
            recorder_handle.record_tick(self.engine.now());
        }
    }

    fn start_recording_if_due(&mut self) {
        if let Some(recorder_handle) = &mut self.recorder_handle {
            recorder_handle.start_file_if_due(&self.engine);
        }
    }

    fn save(&mut self) {
        self.engine.take_unsaved();
        self.saving.note_saved(self.engine.now());
        self.outlet.must_save = false;
        if self.mode == Mode::Live {
            self.outlet.save(self.engine.state().clone(), self.recent.receipts());
        }
    }

    fn report(&mut self) {
        self.send_report(false);
        self.reported = Instant::now();
    }

    fn send_report(&mut self, is_extra: bool) {
        let mut status = Status::online(&self.engine, self.mode, self.clock.speed());
        if let Some(running) = &mut status.running {
            running.messages = self.messages;
            running.inputs = self.tallies.statuses();
            running.latency_s = self.latencies.recent();
            running.overflow = self.intake.overflow();
            running.overflow.recorder =
                self.recorder_handle.as_ref().map_or(0, RecorderHandle::lost);
        }
        let (picture, reject) = (self.engine.picture(), self.outlet.reject.take());
        self.outlet.report(EngineReport { picture, status, reject, is_extra });
        self.outlet.flush();
    }
}

#[cfg(test)]
mod tests;
