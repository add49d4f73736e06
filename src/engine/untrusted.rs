//! The one warning that positions cannot be trusted. `GnssTrust` weighs the evidence for it.

use leadtime_advice::alert::{AlertList, AlertState, Description};
use leadtime_base::Time;
use leadtime_base::units::distance;
use leadtime_picture::Surroundings;
use leadtime_picture::own::{Doubt, TrafficEvidence};

pub(crate) const ID: &str = "gnss-untrusted";
pub(crate) const TITLE: &str = "GNSS not trusted";

pub(crate) fn follow(
    now: Time,
    surroundings: &mut Surroundings,
    traffic: TrafficEvidence,
    alerts: &AlertList,
) {
    let acknowledged = alerts.get(ID).is_some_and(|alert| alert.state == AlertState::Acknowledged);
    surroundings.trust.follow(now, &mut surroundings.own, traffic, acknowledged);
}

pub(crate) fn text(doubt: Doubt) -> Description {
    let mut text = Description::new("Positions cannot be trusted: ");
    match doubt {
        Doubt::OwnJump { length_m } => {
            text.append(format_args!("own position jumped by {}", distance(length_m)))
        }
        Doubt::ShipsJumped => text.append("several ships jumped at the same time"),
        Doubt::Radar => text.append("the radar does not find ships where AIS puts them"),
        Doubt::Gyro => text.append("the GNSS course does not agree with the gyro"),
        Doubt::Log => text.append("the GNSS speed does not agree with the log"),
    }
    text.append(". GNSS may be jammed or spoofed, and a ship may come with no warning. Keep watch by radar and by eye.");
    text
}
