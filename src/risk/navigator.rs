//! Whether a navigator responds correctly and in time (Guze and Smolarek).
//!
//! ```text
//! no response by t (HCR, equations 4 and 5) = exp(-((t/T - delay) / scale)^shape), and 1 before the delay
//! T                                         = median time x (1 + K) for each factor
//! correct (Rasch, equations 2 and 3)        = sum over classes of share / (1 + exp(difficulty - ability))
//! ```

use leadtime_base::number::Probability;
use leadtime_base::{Span, checked_number};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

checked_number!(Logit(f64), -50, 50, "a number from -50 to 50");

/// The kind of thinking that the task calls for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Processing {
    Skill,
    #[default]
    Rule,
    Knowledge,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Experience {
    Expert,
    #[default]
    Average,
    Beginner,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Stress {
    Extreme,
    /// Potential danger.
    High,
    #[default]
    Normal,
    LowVigilance,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Ergonomics {
    Excellent,
    #[default]
    Good,
    Fair,
    Poor,
    VeryPoor,
}

/// A share of the ships met, and how hard the situation is for them.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct LatentClass {
    pub share: Probability,
    pub difficulty: Logit,
}

/// A table in a model file. Call [`Navigator::check`] after reading one.
#[derive(Clone, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Navigator {
    /// To notice, decide and act, before the factors.
    pub median_time: Span,
    pub processing: Processing,
    pub experience: Experience,
    pub stress: Stress,
    pub ergonomics: Ergonomics,
    /// On the scale of the classes' difficulty.
    pub ability: Logit,
    pub classes: Vec<LatentClass>,
}

impl Default for Navigator {
    /// Illustrative: the paper gives neither a median time nor classes.
    fn default() -> Navigator {
        let class = |share, difficulty| LatentClass {
            share: Probability(share),
            difficulty: Logit(difficulty),
        };
        Navigator {
            median_time: Span::from_seconds(60.0),
            processing: Processing::default(),
            experience: Experience::default(),
            stress: Stress::default(),
            ergonomics: Ergonomics::default(),
            ability: Logit(0.0),
            classes: vec![class(0.97, -5.0), class(0.03, 0.0)],
        }
    }
}

impl Navigator {
    /// The key at fault, and the mend.
    pub fn check(&self) -> Result<(), &'static str> {
        let shares: f64 = self.classes.iter().map(|class| class.share.0).sum();
        if self.median_time.seconds() < 1.0 {
            Err("median_time: must be at least 1s")
        } else if (shares - 1.0).abs() > 1e-6 {
            Err("classes: the shares must add up to 1")
        } else {
            Ok(())
        }
    }

    /// With the factors of the paper's Table 1.
    pub fn median_s(&self) -> f64 {
        let experience = match self.experience {
            Experience::Expert => -0.22,
            Experience::Average => 0.0,
            Experience::Beginner => 0.44,
        };
        let stress = match self.stress {
            Stress::Extreme => 0.44,
            Stress::High | Stress::LowVigilance => 0.28,
            Stress::Normal => 0.0,
        };
        let ergonomics = match self.ergonomics {
            Ergonomics::Excellent => -0.22,
            Ergonomics::Good => 0.0,
            Ergonomics::Fair => 0.44,
            Ergonomics::Poor => 0.78,
            Ergonomics::VeryPoor => 0.92,
        };
        self.median_time.seconds() * (1.0 + experience) * (1.0 + stress) * (1.0 + ergonomics)
    }

    /// The chance of not having responded after this long.
    pub fn non_response(&self, after_s: f64) -> f64 {
        let (delay, scale, shape) = self.processing.weibull();
        let spare = (after_s / self.median_s() - delay).max(0.0);
        libm::exp(-libm::pow(spare / scale, shape))
    }

    /// The inverse of [`Navigator::non_response`]: with a uniform draw, a response time.
    pub fn response_time_s(&self, non_response: f64) -> f64 {
        let (delay, scale, shape) = self.processing.weibull();
        self.median_s() * (delay + scale * libm::pow(-libm::log(non_response), 1.0 / shape))
    }

    /// The chance that the response is the right one, however long it takes.
    pub fn correct(&self) -> f64 {
        let of = |class: &LatentClass| {
            class.share.0 / (1.0 + libm::exp(class.difficulty.0 - self.ability.0))
        };
        self.classes.iter().map(of).sum()
    }

    /// The chance that a ship which has held a collision course for `held_s` since it should have
    /// begun to decide still responds correctly within `left_s`. The longer it has held on, the
    /// likelier it is one of those that never will.
    pub fn still_responds(&self, held_s: f64, left_s: f64) -> f64 {
        let (correct, so_far) = (self.correct(), self.non_response(held_s));
        let in_time = correct * (so_far - self.non_response(held_s + left_s.max(0.0)));
        if in_time > 0.0 { in_time / (1.0 - correct + correct * so_far) } else { 0.0 }
    }
}

impl Processing {
    /// Delay and scale as shares of the median time, and shape. The paper omits them; these are the usual ones.
    fn weibull(self) -> (f64, f64, f64) {
        match self {
            Processing::Skill => (0.7, 0.407, 1.2),
            Processing::Rule => (0.6, 0.601, 0.9),
            Processing::Knowledge => (0.5, 0.791, 0.8),
        }
    }
}
