//! What the officer and own transponder say of how own ship is navigating.

use leadtime_feed::{OwnTransponder, Visibility, Waters};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Navigation {
    pub waters: Waters,
    pub visibility: Visibility,
    pub transponder: OwnTransponder,
}
