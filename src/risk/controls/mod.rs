//! Risk control options (Basnet, BahooToroody, Montewka, Chaal and Valdez Banda 2023).
//!
//! An option is any combination of measures. Its total expected benefit is the expected loss with no
//! measure, less the expected loss with these, less what they cost.

mod agreement;
mod model;
mod options;
mod uncertainty;

pub use agreement::{Agreement, concordance};
pub(crate) use model::Section;
pub use model::{Controls, Loss, Measure};
pub use options::{Combination, ControlOptions, OptionLimits};
pub use uncertainty::{Uncertainty, UncertaintyAssessment};
