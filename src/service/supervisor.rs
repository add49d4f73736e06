//! Watches the daemon's threads, answers signals, and speaks to systemd.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use anyhow::bail;
use sd_notify::NotifyState;
use tokio::runtime::Runtime;
use tokio::signal::unix::{Signal, SignalKind, signal};
use tokio::sync::{Notify, oneshot};

use crate::Handle;
use crate::faults::Fault;
use crate::pipeline::{Intake, WorkerControls};
use crate::reload::Reloader;

const LOOK_EVERY: Duration = Duration::from_millis(250);
/// Ten seconds without a report from the engine. Counting looks forgives a computer that was paused.
const STALLED_AFTER_LOOKS: u32 = 40;
/// How long a stop waits for each thread. A stalled engine or a dead disk is left behind.
const ENGINE_PATIENCE: Duration = Duration::from_secs(2);
const NETWORK_PATIENCE: Duration = Duration::from_secs(6);
const RECORDER_PATIENCE: Duration = Duration::from_secs(2);

/// Stops the daemon cleanly, from any thread.
#[derive(Clone, Default)]
pub struct Stopper(Arc<Notify>);

impl Stopper {
    pub fn stop(&self) {
        self.0.notify_one();
    }
}

/// Caught from the moment it is made, so that an early signal waits and does not kill.
pub struct Signals {
    runtime: Runtime,
    terminate: Signal,
    interrupt: Signal,
    hang_up: Signal,
}

impl Signals {
    pub fn catch() -> std::io::Result<Signals> {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        let _inside = runtime.enter();
        let (terminate, interrupt) =
            (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
        // It would end the process. Once it is caught, a write beyond the limit fails like one to a full disk.
        drop(signal(SignalKind::from_raw(rustix::process::Signal::XFSZ.as_raw()))?);
        Ok(Signals { terminate, interrupt, hang_up: signal(SignalKind::hangup())?, runtime })
    }
}

pub struct Threads {
    pub engine: JoinHandle<()>,
    pub network: JoinHandle<()>,
    pub storage: Option<JoinHandle<()>>,
    pub recorder: Option<JoinHandle<()>>,
}

pub struct Supervisor {
    pub threads: Threads,
    pub handle: Handle,
    pub intake: Arc<Intake>,
    pub controls: Arc<WorkerControls>,
    pub reloader: Option<Arc<Reloader>>,
    pub stopper: Stopper,
    pub stop_network: oneshot::Sender<()>,
}

impl Supervisor {
    /// An error means that the daemon has gone blind, and that the process must end.
    pub fn run(self, signals: Signals) -> anyhow::Result<()> {
        let Signals { runtime, mut terminate, mut interrupt, mut hang_up } = signals;
        let outcome = runtime.block_on(async {
            tokio::select! {
                _ = terminate.recv() => Ok(()),
                _ = interrupt.recv() => Ok(()),
                () = self.stopper.0.notified() => Ok(()),
                () = self.reload_on(&mut hang_up) => Ok(()),
                failure = self.watch() => failure,
            }
        });
        runtime.shutdown_background();
        notify(&[NotifyState::Stopping]);
        self.controls.stop.store(true, Ordering::Relaxed);
        self.intake.wake_engine();
        let engine_stopped = wait_for(&self.threads.engine, ENGINE_PATIENCE);
        drop(self.stop_network);
        wait_for(&self.threads.network, NETWORK_PATIENCE);
        if let Some(recorder) = self.threads.recorder.filter(|_| engine_stopped) {
            wait_for(&recorder, RECORDER_PATIENCE);
        }
        outcome
    }

    /// Without a settings file, as in a demo, a hang-up means that the terminal has gone.
    async fn reload_on(&self, hang_up: &mut Signal) {
        while hang_up.recv().await.is_some()
            && let Some(reloader) = self.reloader.clone()
        {
            // systemd takes the one only together with the other.
            let began = NotifyState::monotonic_usec_now();
            notify(&[NotifyState::Reloading].into_iter().chain(began).collect::<Vec<_>>());
            let faults = reloader.faults.clone();
            if tokio::task::spawn_blocking(move || reloader.reload()).await.is_err() {
                faults.raise(
                    Fault::Reload,
                    "The new settings could not be checked, and the old stay.",
                );
            }
            notify(&[NotifyState::Ready]);
        }
    }

    /// A new snapshot has passed through both the engine and the network thread: only that feeds the watchdog.
    async fn watch(&self) -> anyhow::Result<()> {
        let Threads { engine, network, storage, recorder } = &self.threads;
        let (mut last_seen, mut looks) = (None, 0);
        loop {
            let mut all = [engine, network].into_iter().chain(storage).chain(recorder);
            if let Some(ended) = all.find(|thread| thread.is_finished()) {
                bail!(
                    "the {} thread has failed, so the daemon ends",
                    ended.thread().name().unwrap_or("?")
                );
            }
            let seen = self.handle.snapshot().map(|snapshot| snapshot.taken);
            looks = if seen == last_seen { looks + 1 } else { 0 };
            if looks == 0 {
                notify(&[if last_seen.is_none() {
                    NotifyState::Ready
                } else {
                    NotifyState::Watchdog
                }]);
            } else if looks >= STALLED_AFTER_LOOKS {
                bail!("the engine has stalled for {:?}, so the daemon ends", LOOK_EVERY * looks);
            }
            last_seen = seen;
            tokio::time::sleep(LOOK_EVERY).await;
        }
    }
}

fn notify(states: &[NotifyState<'_>]) {
    if let Err(error) = sd_notify::notify(states) {
        tracing::debug!("cannot notify systemd: {error}");
    }
}

fn wait_for(thread: &JoinHandle<()>, patience: Duration) -> bool {
    let started = Instant::now();
    while !thread.is_finished() && started.elapsed() < patience {
        std::thread::sleep(Duration::from_millis(5));
    }
    thread.is_finished()
}
