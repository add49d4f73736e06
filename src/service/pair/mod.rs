//! Two daemons of one site on one outside broker: one is active, and the other stands by.
//!
//! The broker is the only witness, and three things of it are used:
//!
//! - Only the active daemon publishes under `out/`, on a connection with the site's own client id: the
//!   *voice*. A broker allows one connection for an id, so whoever takes the voice cuts the other off,
//!   together with all that it has yet to deliver.
//! - The voice's last will is the status `offline`. A status that stops means the same.
//! - The active daemon's state is retained on `pair/state`, before any command is confirmed.
//!
//! A standby's engine runs on the same input, from the latest such state. Its output is thrown away, and
//! its page shows what the active daemon publishes.

mod commands;
mod election;
mod mirror;
mod partner;
mod role;
mod sharing;
mod wire;

pub use role::Pair;
pub use wire::{PAIR_TEST_TOPIC, STATE_TOPIC, TOPICS};

/// This run's name: the computer's, and a word that no other run has.
pub fn daemon_name() -> anyhow::Result<String> {
    let host = std::fs::read_to_string("/proc/sys/kernel/hostname").unwrap_or_default();
    let letters = host.chars().filter(|letter| letter.is_ascii_alphanumeric() || *letter == '-');
    let host: String = letters.take(24).collect();
    Ok(format!("{host}-{:.6}", crate::secrets::random_word()?))
}
