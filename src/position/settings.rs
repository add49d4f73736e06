//! `[position]`: watch circles and disconnection, or clearance and pulling off.

use leadtime_base::number::{Amount, Metres, Probability};
use leadtime_base::{Conflict, Span, require};
use leadtime_picture::Profile;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::advice::Duty;

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct PositionSettings {
    /// The hull: `semi-submersible`, `supply`, `drillship`, or a file.
    pub vessel: String,
    /// The crew's event sequence and its costs: a file. By default `position-loss`, or `alongside` in that profile.
    pub sequence: Option<String>,
    /// Offset from the site at which to prepare, in metres.
    pub yellow_m: Metres,
    /// Offset at which disconnection must start at the latest, in metres: more than `yellow_m`.
    pub red_m: Metres,
    /// Offset by which disconnection must have ended, in metres: at least `red_m`, which is the default.
    pub riser_limit_m: Option<Metres>,
    /// How long the emergency disconnect sequence takes: 1s to 5min.
    pub disconnect_time: Span,
    /// Alongside: the hull is too close within this many metres of a structure.
    pub least_clearance_m: Metres,
    /// Alongside: from taking manual control until the vessel has stopped closing: 1s to 5min.
    pub pull_off_time: Span,
    /// The advice accepts no greater chance of damage where a safer choice exists, whatever the costs say.
    pub never_tolerated: Probability,
    /// How often the unit loses position with a sound plant. It scales the plant's rates; left out, they stand.
    pub losses_per_year: Option<Amount>,
}

impl Default for PositionSettings {
    fn default() -> Self {
        PositionSettings {
            vessel: "semi-submersible".into(),
            sequence: None,
            least_clearance_m: Metres(5.0),
            pull_off_time: Span::from_seconds(20.0),
            yellow_m: Metres(25.0),
            red_m: Metres(50.0),
            riser_limit_m: None,
            disconnect_time: Span::from_seconds(40.0),
            never_tolerated: Probability(0.1),
            losses_per_year: None,
        }
    }
}

impl PositionSettings {
    pub fn riser_limit_m(&self) -> f64 {
        self.riser_limit_m.unwrap_or(self.red_m).0
    }

    pub fn sequence(&self, profile: Profile) -> &str {
        let usual = match Duty::of(profile) {
            Duty::Well => "position-loss",
            Duty::Alongside => "alongside",
        };
        self.sequence.as_deref().unwrap_or(usual)
    }

    pub fn check(&self) -> Result<(), Conflict> {
        require(self.red_m > self.yellow_m, "position.red_m", "must be larger than yellow_m")?;
        require(
            self.riser_limit_m() >= self.red_m.0,
            "position.riser_limit_m",
            "must be at least red_m, where the disconnection starts",
        )?;
        let is_short = |time: Span| (1.0..=300.0).contains(&time.seconds());
        require(is_short(self.disconnect_time), "position.disconnect_time", "use 1s to 5min")?;
        require(is_short(self.pull_off_time), "position.pull_off_time", "use 1s to 5min")
    }
}
