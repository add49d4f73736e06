//! Warns of a connection that stays down.

use std::convert::Infallible;
use std::time::Duration;

use leadtime_advice::alert::Priority;
use tokio::sync::watch;
use tokio::time::{sleep, timeout};

use crate::faults::{Fault, Faults};

/// A warning from before our own restart waits only for the first tries.
const INHERITED_GRACE: Duration = Duration::from_secs(5);
/// A serial server that is in use takes a connection, perhaps says so, and hangs up. That is not being up.
const UP_AFTER: Duration = Duration::from_secs(2);

/// Why the connection is down, if it is.
pub type Trouble = watch::Sender<Option<String>>;

/// Raises the warning once the trouble has lasted for `grace`. `text` words it from the reason.
pub async fn report(
    fault: Fault,
    grace: Duration,
    text: impl Fn(&str) -> String,
    trouble: &Trouble,
    faults: &Faults,
) -> Infallible {
    let mut changes = trouble.subscribe();
    let mut patience = if faults.was_warned_of(fault) { grace.min(INHERITED_GRACE) } else { grace };
    loop {
        // Waiting cannot fail, since we borrow the sender.
        let _ = changes.wait_for(Option::is_some).await;
        if timeout(patience, changes.wait_for(Option::is_none)).await.is_err() {
            let why = trouble.borrow().clone().unwrap_or_default();
            faults.raise_as(fault, Priority::Warning, text(&why));
            let _ = changes.wait_for(Option::is_none).await;
        }
        faults.clear(fault);
        patience = grace;
    }
}

/// Run it beside a new connection: one that lasts ends the trouble.
pub async fn clear_soon(trouble: &Trouble) -> Infallible {
    sleep(UP_AFTER).await;
    trouble.send_replace(None);
    std::future::pending().await
}
