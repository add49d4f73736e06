//! The log: journald under systemd, else standard error, which may be slow without slowing us.

use std::io::{self, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::MetadataExt;
use std::time::{Duration, Instant};

use crossbeam::channel::{self, Sender};
use tracing::level_filters::LevelFilter;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

const WAITING_LINES: usize = 1024;
const LAST_WORDS: Duration = Duration::from_millis(500);
const REPEAT_AFTER: Duration = Duration::from_secs(10);
/// The start of the name of each.
const OUR_CRATES: &str = "leadtime";

/// Keep it until the end: dropping it writes what is still waiting.
pub struct Logger(LogWriter);

impl Logger {
    /// `LEADTIME_LOG` overrides the level. Only our own lines pass: a library's could hold a password.
    pub fn start(level: LevelFilter) -> Logger {
        let asked = std::env::var("LEADTIME_LOG").ok().and_then(|level| level.parse().ok());
        let ours = Targets::new().with_target(OUR_CRATES, asked.unwrap_or(level));
        let (sender, waiting) = channel::bounded::<Vec<u8>>(WAITING_LINES);
        std::thread::spawn(move || {
            waiting.iter().try_for_each(|line| io::stderr().write_all(&line))
        });
        let lines = LogWriter(sender.clone());
        let journald = stderr_is_journald().then(tracing_journald::layer).and_then(Result::ok);
        let plain = journald.is_none().then(|| {
            let layer = tracing_subscriber::fmt::layer().with_ansi(false).with_target(false);
            layer.with_writer(move || LogWriter(sender.clone()))
        });
        // It fails only if a log is already set up, which will do.
        let _ = tracing_subscriber::registry().with(ours).with(journald).with(plain).try_init();
        Logger(lines)
    }
}

impl Drop for Logger {
    fn drop(&mut self) {
        // Once this empty line has been taken, all before it have been written.
        let _ = self.0.write(b"");
        let started = Instant::now();
        while !self.0.0.is_empty() && started.elapsed() < LAST_WORDS {
            std::thread::sleep(Duration::from_millis(1));
        }
    }
}

struct LogWriter(Sender<Vec<u8>>);

impl Write for LogWriter {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        // If nobody reads the log, losing a line is better than losing the watch.
        let _ = self.0.try_send(line.to_vec());
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Children inherit `JOURNAL_STREAM`, so it counts only if it names our own standard error.
fn stderr_is_journald() -> bool {
    let stderr = io::stderr().as_fd().try_clone_to_owned().map(std::fs::File::from);
    let identity =
        stderr.and_then(|file| file.metadata()).map(|m| format!("{}:{}", m.dev(), m.ino()));
    identity.is_ok_and(|identity| std::env::var("JOURNAL_STREAM") == Ok(identity))
}

/// Keeps something that can happen at any rate to one line in ten seconds.
#[derive(Default)]
pub struct Seldom(Option<Instant>);

impl Seldom {
    pub fn is_due(&mut self) -> bool {
        let due = self.0.is_none_or(|last| last.elapsed() >= REPEAT_AFTER);
        if due {
            self.0 = Some(Instant::now());
        }
        due
    }
}
