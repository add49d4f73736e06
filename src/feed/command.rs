//! What people tell us: commands on alerts, actions taken, evidence, and the state of the operation.

use std::fmt;

use arrayvec::ArrayVec;
use leadtime_base::{Id, LatLon, Name, Ne, Sentence, Span, Text, Word};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub type RequestId = Text<64>;
/// The name of a network's node or state.
pub type Label = Text<96>;

/// A command and who gave it. Every one is answered on `out/event`.
#[derive(Clone, Debug, PartialEq)]
pub struct Request {
    pub command: Command,
    pub by: Option<Name>,
    pub request_id: Option<RequestId>,
}

#[derive(Clone, Debug, PartialEq)]
#[expect(clippy::large_enum_variant, reason = "a box would allocate on the hot path")]
pub enum Command {
    /// `cmd`.
    Alert { alert: Id, verb: AlertVerb, revision: Option<u64> },
    /// `cmd/nmea`: ACN. `letter` is A (acknowledge), Q (repeat), O (transfer) or S (silence).
    Panel { mnemonic: Text<3>, number: Option<u32>, instance: Option<u32>, letter: char },
    /// `cmd/operation`.
    Operation(OperationChange),
    /// `cmd/ship`: whether a ship comes close on purpose.
    Attending { ship: Id, attending: bool },
    /// `cmd/radar`: `{"number": 7, "iceberg": "A17"}` declares a radar target an iceberg; `null` undoes it.
    /// `radar` is the source, for a number that several radars use.
    Radar { number: u32, radar: Option<Name>, iceberg: Option<Name> },
    /// `cmd/move`: a move or a turn that is about to be made. `None` withdraws it.
    Move(Option<PlannedMove>),
    /// `in/action`.
    Action(ActionReport),
    /// `in/crew`: each factor with its level, or `None` to go back to the model's own.
    Crew(ArrayVec<(Word, Option<Word>), 16>),
    /// `in/plant`, as the engine answers it: what it changed, in words.
    Plant(Sentence),
    /// `in/evidence`, with `for` if it should expire sooner than the settings say.
    Evidence { network: Name, node: Label, finding: Finding, lasts: Option<Span> },
    /// On a command's topic, yet not understood. It is answered all the same.
    Unreadable { why: &'static str },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum AlertVerb {
    Ack,
    Silence,
    Shelve(Span),
    Unshelve,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Operation {
    #[default]
    Connected,
    Disconnected,
    Transit,
    Anchored,
    Moored,
}

/// How much room there is. `auto` goes by the chart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Waters {
    #[default]
    Auto,
    Open,
    Confined,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Visibility {
    #[default]
    Good,
    Restricted,
}

/// What is left out stays as it is.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct OperationChange {
    pub state: Option<Operation>,
    pub site: Option<LatLon>,
    pub waters: Option<Waters>,
    pub visibility: Option<Visibility>,
}

/// For the journal and the timeline.
impl fmt::Display for OperationChange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let state = self.state.map(|state| match state {
            Operation::Connected => "connected",
            Operation::Disconnected => "disconnected",
            Operation::Transit => "transit",
            Operation::Anchored => "anchored",
            Operation::Moored => "moored",
        });
        let waters = self.waters.map(|waters| match waters {
            Waters::Auto => "in waters as the chart shows them",
            Waters::Open => "in open water",
            Waters::Confined => "in confined water",
        });
        let visibility = self.visibility.map(|visibility| match visibility {
            Visibility::Good => "in good visibility",
            Visibility::Restricted => "in restricted visibility",
        });
        for (index, part) in [state, waters, visibility].into_iter().flatten().enumerate() {
            write!(f, "{}{part}", if index > 0 { ", " } else { "" })?;
        }
        self.site.map_or(Ok(()), |site| write!(f, " at {}, {}", site.lat, site.lon))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PlannedMove {
    /// `None` for a turn on the spot.
    pub end: Option<MoveEnd>,
    pub heading_deg: Option<f64>,
    pub speed_mps: Option<f64>,
}

impl fmt::Display for PlannedMove {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.end {
            Some(MoveEnd::FromSite(end)) => {
                write!(f, "to {:.1} m north and {:.1} m east of the site", end.north, end.east)?;
            }
            Some(MoveEnd::FromHere(step)) => {
                write!(f, "{:.1} m towards {:03.0}", step.length(), step.bearing_deg())?;
            }
            None => f.write_str("on the spot")?,
        }
        self.heading_deg.map_or(Ok(()), |heading_deg| write!(f, ", heading {heading_deg:03.0}"))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MoveEnd {
    FromSite(Ne),
    /// From where the unit keeps station now.
    FromHere(Ne),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ActionReport {
    pub threat: Id,
    pub action: Word,
    pub status: ActionStatus,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum ActionStatus {
    Started,
    Failed,
    Succeeded,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Finding {
    State(Label),
    /// One weight for each state, in the model's order.
    Likelihood(ArrayVec<f64, 32>),
    Withdrawn,
}
