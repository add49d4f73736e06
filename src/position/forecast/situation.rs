//! Where a forecast starts: what the unit's track hands to the ensemble.

use leadtime_base::Ne;
use leadtime_feed::Thrust;
use leadtime_picture::weather::Conditions;

/// The best guess at the present, in the earth's axes, and how far out it may be.
#[derive(Clone, Copy, Debug, Default)]
pub struct InitialState {
    pub offset: Ne,
    pub velocity: Ne,
    /// The lower Cholesky factor of the errors in offset, velocity and acceleration along either axis.
    pub errors: [[f64; 3]; 3],
    pub heading_deg: Option<f64>,
    /// In rad/s.
    pub turn: Guess,
    pub weather: Conditions,
    pub thrust: Thrust,
    /// In a partial loss: the most that the DP system can set against the weather, in any direction.
    pub thrust_left_n: f64,
    pub observed: Option<ObservedAcceleration>,
    /// One standard deviation of the change to come in the acceleration, in m/s².
    pub unrest: f64,
    /// A member that moves against this is taken to be under control again, and stays where it stopped.
    pub onward: Ne,
}

/// With one standard deviation of its error.
#[derive(Clone, Copy, Debug, Default)]
pub struct Guess {
    pub mean: f64,
    pub error: f64,
}

/// The accelerations that the fixes or the thrust show.
#[derive(Clone, Copy, Debug, Default)]
pub struct ObservedAcceleration {
    pub acceleration: Ne,
    /// From 0 to 1: how far to believe that over the hull's model.
    pub trust: f64,
    /// In rad/s².
    pub yaw: Guess,
    pub yaw_trust: f64,
    /// Whether the force that the model lacks turns with the hull, as thrust does.
    pub driven: bool,
    /// The way that an unmeasured wind probably blows; of any length.
    pub downwind: Option<Ne>,
}
