//! What the engine gives out.

use leadtime_advice::alert::{Alert, AlertList, Change};
use leadtime_base::{Id, Sentence, Time};
use leadtime_feed::{Cause, Request};
use leadtime_ship::helm::Manoeuvre;

use crate::network::beliefs::Beliefs;
use crate::plant::view::PlantView;
use crate::threats::AnyThreat;

/// Events borrow from the engine: an [`Output`] encodes or copies what it wants to keep.
#[derive(Clone, Copy)]
pub enum Event<'a> {
    Threat(&'a AnyThreat),
    ThreatEnded(&'a Id),
    /// `None` when it is over.
    Manoeuvre(Option<&'a Manoeuvre>),
    Alert(&'a Change),
    Answer(&'a Answer<'a>),
    Network(&'a Beliefs<'a>),
    /// A reload took away the network of this name.
    NetworkEnded(&'a str),
    /// The plant has changed, or a reload took it away.
    Plant(Option<PlantView<'a>>),
    /// The list of all alerts falls due for the bridge alert panel.
    RollCall(&'a AlertList),
    /// The panel asked for this alert again.
    Repeat(&'a Alert),
    /// Part or all of a message was counted and dropped.
    Rejected {
        topic: &'a str,
        cause: Cause,
    },
}

/// The outcome of a command. It follows the changes that the command made.
#[derive(Clone, Copy, Debug)]
pub struct Answer<'a> {
    pub request: &'a Request,
    /// The alert or threat that it was about.
    pub about: Option<Id>,
    /// Why it was refused, if it was.
    pub refusal: Option<Sentence>,
}

pub trait Output {
    fn emit(&mut self, time: Time, event: Event<'_>);
}

impl<F: FnMut(Time, Event<'_>)> Output for F {
    fn emit(&mut self, time: Time, event: Event<'_>) {
        self(time, event);
    }
}
