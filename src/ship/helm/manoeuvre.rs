//! The one manoeuvre as it is published, and in words.

use std::fmt::{self, Display};

use arrayvec::ArrayVec;
use leadtime_base::units::{distance, speed};
use leadtime_base::{Id, Sentence, Time};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::encounter::Alteration;

/// The most ships that a manoeuvre names. It clears the others all the same.
pub const MOST_CAUSES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Phase {
    /// Keep course and speed: she must give way.
    StandOn,
    Act,
    /// Own ship has acted, and must not go back yet.
    Hold,
    Resume,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Manoeuvre {
    pub time: Time,
    pub phase: Phase,
    #[serde(flatten)]
    pub alteration: Alteration,
    pub speed_mps: f64,
    /// About when the old course and speed will be clear.
    pub resume_at: Option<Time>,
    /// The ids of the ships that it is for.
    pub threats: ArrayVec<Id, MOST_CAUSES>,
    pub text: Sentence,
}

impl Manoeuvre {
    pub(super) fn sentence(&self) -> Sentence {
        let (order, cpa) = (self.order(), passing(self.alteration.cpa_m));
        let mut text = match self.phase {
            Phase::StandOn => return Sentence::of(format_args!("Stand on: {order}.")),
            _ if self.alteration.clears => {
                Sentence::of(format_args!("{order}: the nearest ship will pass {cpa} off."))
            }
            _ => Sentence::of(format_args!("{order}: a ship will still pass only {cpa} off.")),
        };
        if let Some(time) = self.resume_at {
            text.append(format_args!(" Expect to resume at {} UTC.", time.clock()));
        }
        capitalised(&text)
    }

    /// Such as "alter 30° to starboard (steer 030°)".
    pub fn order(&self) -> impl Display {
        let Alteration { turn_deg, course_deg, speed_share, .. } = self.alteration;
        let (phase, knots) = (self.phase, speed(self.speed_mps));
        fmt::from_fn(move |f| {
            let side = if turn_deg > 0.0 { "starboard" } else { "port" };
            let turn =
                format_args!("alter {:.0}° to {side} (steer {course_deg:03.0}°)", turn_deg.abs());
            match phase {
                Phase::StandOn => write!(f, "keep {course_deg:03.0}° and {knots}"),
                Phase::Hold if speed_share == 0.0 => f.write_str("stay stopped"),
                Phase::Hold => write!(f, "hold {course_deg:03.0}° and {knots}"),
                Phase::Resume => write!(f, "resume {course_deg:03.0}° and {knots}"),
                Phase::Act if speed_share == 0.0 => f.write_str("take all way off"),
                Phase::Act if turn_deg == 0.0 => write!(f, "reduce to half speed ({knots})"),
                Phase::Act if speed_share < 1.0 => write!(f, "{turn} at half speed"),
                Phase::Act => f.write_fmt(turn),
            }
        })
    }
}

/// A passing distance, rounded down so that it is not overstated and does not flicker.
pub fn passing(metres: f64) -> impl Display {
    distance((metres / 10.0).floor() * 10.0)
}

pub fn capitalised(sentence: &str) -> Sentence {
    let mut letters = sentence.chars();
    let first = letters.next().unwrap_or(' ').to_ascii_uppercase();
    Sentence::of(format_args!("{first}{}", letters.as_str()))
}
