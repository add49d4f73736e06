//! The order in which to deal with simultaneous threats.

use leadtime_advice::alert::Rank;
use leadtime_advice::attention::{Demand, order_threats};
use leadtime_base::{Id, Time};
use leadtime_risk::navigator::Navigator;

use crate::threat_list::ThreatSummary;

/// By rank, and among peers as the best sharing of the officer's time has it.
pub(crate) fn most_urgent_first(threats: &[ThreatSummary], now: Time) -> Vec<Id> {
    let mut threats = threats.to_vec();
    let likelier = |a: &ThreatSummary, b: &ThreatSummary| {
        b.p_limit.unwrap_or(0.0).total_cmp(&a.p_limit.unwrap_or(0.0))
    };
    let rank =
        |threat: &ThreatSummary| Rank::new(threat.urgency, threat.time_is_short, threat.deadline);
    threats.sort_by(|a, b| rank(a).cmp(&rank(b)).then_with(|| likelier(a, b)));
    threats
        .chunk_by(|a, b| rank(a).is_peer_of(rank(b)))
        .flat_map(|peers| share_time(peers, now))
        .collect()
}

fn share_time(peers: &[ThreatSummary], now: Time) -> Vec<Id> {
    let demand = |threat: &ThreatSummary| {
        Some(Demand {
            loss: threat.stake,
            deadline_s: threat.urgency.and(threat.deadline)?.since(now),
        })
    };
    let demands: Vec<Demand> = peers.iter().map_while(demand).collect();
    let shares = if demands.len() > 1 {
        order_threats(&Navigator::default(), &demands).shares.to_vec()
    } else {
        Vec::new()
    };
    let unshared =
        (0..peers.len()).filter(|index| shares.iter().all(|share| share.threat != *index));
    shares.iter().map(|share| share.threat).chain(unshared).map(|index| peers[index].id).collect()
}
