//! Looks at each second's report for faults of the service itself, and logs rejects.

use std::sync::Arc;
use std::time::{Duration, Instant};

use leadtime_base::Span;
use leadtime_engine::LEAST_STEP_S;
use leadtime_engine::message::Mode;

use super::outlet::EngineReport;
use crate::Clock;
use crate::faults::{Fault, Faults};
use crate::logging::Seldom;
use crate::status::Overflow;

/// The clock caution ends below this difference.
const CLOCK_AGREES_S: f64 = 2.0;
const OVERFLOW_SHOWN: Duration = Duration::from_secs(60);

pub struct Vitals {
    clock: Arc<dyn Clock>,
    faults: Faults,
    reported_step_s: f64,
    overflow: Overflow,
    overflowed: Option<Instant>,
    rejects: Seldom,
}

impl Vitals {
    pub fn new(clock: Arc<dyn Clock>, faults: Faults) -> Vitals {
        Vitals {
            clock,
            faults,
            reported_step_s: 0.0,
            overflow: Overflow::default(),
            overflowed: None,
            rejects: Seldom::default(),
        }
    }

    pub fn check(&mut self, report: &EngineReport, disk_is_silent: bool) {
        let Some(running) = &report.status.running else { return };
        if let Some((topic, cause)) = report.reject.filter(|_| self.rejects.is_due()) {
            let all = running.health.rejected;
            tracing::warn!("dropped input on {topic}: {} ({cause}); so far {all}", cause.meaning());
        }
        if report.status.mode == Mode::Live {
            self.check_clock();
        }
        self.check_overflow(running.overflow);
        let silent = "The disk does not answer. Monitoring goes on, but a restart would forget it.";
        self.faults.set(Fault::DiskSilent, disk_is_silent.then(|| silent.into()));
    }

    fn check_clock(&mut self) {
        let step_s = self.clock.system_time().since(self.clock.now());
        if step_s.abs() < CLOCK_AGREES_S {
            self.reported_step_s = 0.0;
            self.faults.clear(Fault::Clock);
        } else if (step_s - self.reported_step_s).abs() >= LEAST_STEP_S {
            self.reported_step_s = step_s;
            let size = Span::from_seconds(step_s.abs().round());
            let way = if step_s > 0.0 { "forward" } else { "back" };
            let text = format!(
                "The system clock has stepped {size} {way}. Ages and timers are unharmed, and \
                 published times have not followed. If the new time is right, restart leadtime."
            );
            self.faults.raise(Fault::Clock, text);
        }
    }

    fn check_overflow(&mut self, overflow: Overflow) {
        let grown = overflow.by_queue().into_iter().zip(self.overflow.by_queue());
        if let Some(((queue, _), _)) = grown.into_iter().find(|(now, before)| now != before) {
            self.overflowed = Some(Instant::now());
            let text =
                format!("The {queue} queue is full and loses messages. See leadtime status.");
            self.faults.raise(Fault::Overflow, text);
        } else if self.overflowed.take_if(|last| last.elapsed() > OVERFLOW_SHOWN).is_some() {
            self.faults.clear(Fault::Overflow);
        }
        self.overflow = overflow;
    }
}
