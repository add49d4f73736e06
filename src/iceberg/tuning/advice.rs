//! The numbers of the advice.

#[derive(Clone, Debug)]
pub struct AdviceTuning {
    /// The chance of an accident from which waiting is a caution, and the iceberg counts as coming. Judgement.
    pub caution_from: f64,
    /// The chance below which that caution ends. Judgement.
    pub caution_until: f64,
    /// The chance of reaching the zone must be this many times as high to count the same. Judgement.
    pub zone_to_accident: f64,
    /// A chance of an accident that is never dismissed, whatever the costs say. Judgement.
    pub fair_chance: f64,
    /// A chance of reaching the zone that is taken as settled: more likely than not.
    pub likely: f64,
    /// The chance of reaching her zone below which a vessel has left an iceberg behind. Judgement.
    pub steamed_clear: f64,
    /// Seconds. A fix that arrives older than this may be part of a history. Judgement.
    pub late_s: f64,
    /// Seconds within which the rest of a history arrives. Judgement.
    pub burst_s: f64,
    /// The share of the time left that a deadline keeps in hand. Judgement.
    pub deadline_reserve: f64,
    /// Without a fix, a threat is assessed again after this share of the time to whatever comes next: a
    /// deadline, a result or the zone. Judgement.
    pub share_between_looks: f64,
    /// The fewest seconds that this may be. Judgement.
    pub threat_every_s: f64,
    /// Seconds between assessments of an iceberg that a vessel could come up with in `near_s`. Judgement.
    pub near_every_s: f64,
    /// Seconds. Judgement.
    pub near_s: f64,
    /// For a unit on station, which has hours.
    pub on_station: Tempo,
    /// For a vessel under way, which has minutes.
    pub under_way: Tempo,
}

/// How quickly things happen. All are seconds, and all judgement.
#[derive(Clone, Debug)]
pub struct Tempo {
    /// A step is ordered this long before its deadline.
    pub notice_s: f64,
    /// How long a lower level must last when the threat has only eased. It is also the least gain for
    /// which a deadline goes back.
    pub eased_s: f64,
    /// How long it must last when the threat has gone.
    pub gone_s: f64,
}

pub(super) const ADVICE: AdviceTuning = AdviceTuning {
    caution_from: 0.002,
    caution_until: 0.0005,
    zone_to_accident: 25.0,
    fair_chance: 0.01,
    likely: 0.5,
    steamed_clear: 0.001,
    late_s: 60.0,
    burst_s: 5.0,
    deadline_reserve: 0.2,
    share_between_looks: 0.05,
    threat_every_s: 60.0,
    near_every_s: 10.0,
    near_s: 3600.0,
    on_station: Tempo { notice_s: 600.0, eased_s: 3600.0, gone_s: 600.0 },
    under_way: Tempo { notice_s: 60.0, eased_s: 120.0, gone_s: 20.0 },
};
