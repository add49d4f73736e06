//! Warns of a feed's connection that stays down.

use std::convert::Infallible;
use std::time::Duration;

use leadtime_advice::alert::Priority;
use leadtime_base::Name;
use tokio::sync::watch;
use tokio::time::timeout;

use crate::faults::{Fault, Faults};

/// A gateway that is restarted is back before this.
const GRACE: Duration = Duration::from_secs(30);
/// A warning from before our own restart waits only for the first tries.
const INHERITED_GRACE: Duration = Duration::from_secs(5);

/// Why the connection is down, if it is.
pub type Trouble = watch::Sender<Option<String>>;

/// `address` is what the feed connects to.
pub async fn report(source: &str, address: &str, trouble: &Trouble, faults: &Faults) -> Infallible {
    let fault = Fault::Socket { source: Name::new(source), address: Name::new(address) };
    let mut changes = trouble.subscribe();
    let mut grace = if faults.was_warned_of(fault) { INHERITED_GRACE } else { GRACE };
    loop {
        // Waiting cannot fail, since we borrow the sender.
        let _ = changes.wait_for(Option::is_some).await;
        if timeout(grace, changes.wait_for(Option::is_none)).await.is_err() {
            let why = trouble.borrow().clone().unwrap_or_default();
            let text = format!(
                "Feed {source} from {address} is down: {why}. Check that device and the network."
            );
            faults.raise_as(fault, Priority::Warning, text);
            let _ = changes.wait_for(Option::is_none).await;
        }
        faults.clear(fault);
        grace = GRACE;
    }
}
