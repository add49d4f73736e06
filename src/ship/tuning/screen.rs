//! How much attention a ship gets, and how often.

#[derive(Clone, Debug)]
pub struct ScreenTuning {
    /// The screen allows for this many times a ship's speed. Judgement.
    pub faster: f64,
    /// It adds this to the speed of approach, in m/s. Judgement.
    pub faster_mps: f64,
    /// It passes a ship that could reach us by altering this much, as a share of her speed.
    /// Judgement.
    pub alteration: f64,
    /// A ship without an alert is published from this chance of reaching the zone. Judgement.
    pub published_from: f64,
    /// Between reports, a threat is published after this many seconds. Judgement.
    pub threat_every_s: f64,
    /// The same while it calls for action. Judgement.
    pub alert_every_s: f64,
    /// Between reports, another ship in reach is looked at after this many seconds. Judgement.
    pub in_reach_every_s: f64,
    /// The same for a ship out of reach. Judgement.
    pub out_of_reach_every_s: f64,
    /// A lost ship that has no alert is followed by dead reckoning for this many seconds.
    /// Judgement.
    pub reckoned_for_s: f64,
    /// A ship that is no threat is forgotten after this many seconds of silence. Judgement.
    pub remembered_for_s: f64,
    /// A distress beacon stays for this many seconds after its last report, and until it is
    /// acknowledged. Judgement.
    pub beacon_kept_s: f64,
    /// The work done before inputs get their turn, counted in looks at a ship out of reach. Measured
    /// to take about half a millisecond.
    pub work_in_a_slice: u32,
    /// What a ship with a forecast counts for. Measured.
    pub forecast_work: u32,
}

pub(super) const SCREEN: ScreenTuning = ScreenTuning {
    faster: 1.2,
    faster_mps: 0.1,
    alteration: 1.0,
    published_from: 0.01,
    threat_every_s: 10.0,
    alert_every_s: 5.0,
    in_reach_every_s: 15.0,
    out_of_reach_every_s: 60.0,
    reckoned_for_s: 600.0,
    remembered_for_s: 1800.0,
    beacon_kept_s: 3600.0,
    work_in_a_slice: 400,
    forecast_work: 100,
};
