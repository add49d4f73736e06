//! The numbers that shape the tracks of ships, their forecast and the chance of a collision.
//!
//! Each value gives its unit and its source. "Tuned" means that it was chosen with the named data
//! in view; docs/validation.md has the results. "Judgement" means that no source or measurement
//! stands behind it. What a user may change is in `settings`.

mod advice;
mod attending;
mod drift;
mod encounter;
mod forecast;
mod hazard;
mod helm;
mod identity;
mod motion;
mod routes;
mod screen;
mod track;
mod twins;

pub use advice::AdviceTuning;
pub use attending::AttendingTuning;
pub use drift::DriftTuning;
pub use encounter::EncounterTuning;
pub use forecast::ForecastTuning;
pub use hazard::HazardTuning;
pub use helm::HelmTuning;
pub use identity::IdentityTuning;
pub use motion::MotionTuning;
pub use routes::RouteTuning;
pub use screen::ScreenTuning;
pub use track::TrackTuning;
pub use twins::TwinTuning;

#[derive(Clone, Debug)]
pub struct Tuning {
    /// Which reports of a ship are believed, and what is assumed where they are silent.
    pub track: TrackTuning,
    /// Which track a report belongs to, and when ships that jump mean spoofing.
    pub identity: IdentityTuning,
    /// When a radar echo and an AIS target are one ship.
    pub twins: TwinTuning,
    /// How a ship's steadiness is learnt.
    pub motion: MotionTuning,
    /// The routes of earlier ships.
    pub routes: RouteTuning,
    /// How far a ship may stray from the way that she is expected to sail.
    pub forecast: ForecastTuning,
    /// How much attention a ship gets, and how often.
    pub screen: ScreenTuning,
    /// Own ship under way: how she lies, and her duty to each target.
    pub encounter: EncounterTuning,
    /// The chance and the cost of a collision.
    pub hazard: HazardTuning,
    /// When the advice changes, and how much time its deadline keeps in hand.
    pub advice: AdviceTuning,
    /// The one manoeuvre: which are tried, and when one gives way to another.
    pub helm: HelmTuning,
    /// A vessel that comes close on purpose.
    pub attending: AttendingTuning,
    /// Net movement: whether a slow ship goes anywhere, and whether she is adrift.
    pub drift: DriftTuning,
}

/// A reference, so that using one value does not copy the whole.
pub const TUNING: &Tuning = &Tuning {
    track: track::TRACK,
    identity: identity::IDENTITY,
    twins: twins::TWINS,
    motion: motion::MOTION,
    routes: routes::ROUTES,
    forecast: forecast::FORECAST,
    screen: screen::SCREEN,
    encounter: encounter::ENCOUNTER,
    hazard: hazard::HAZARD,
    advice: advice::ADVICE,
    helm: helm::HELM,
    attending: attending::ATTENDING,
    drift: drift::DRIFT,
};
