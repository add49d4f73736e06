//! The simulators' sentences, through the decoder, to advice.

use leadtime_base::number::{Metres, Speed};
use leadtime_feed::{ActionStatus, Decoded, Decoder, Message};
use leadtime_simulators::Actor;
use leadtime_simulators::ship::{
    Degrees, Number, Reporting, ShipPlan, Signed, SimulatedShip, Traffic, TrafficPlan,
};

use crate::bridge::{Bridge, ID, warns};

pub fn play(bridge: &mut Bridge, actor: &mut dyn Actor, seconds: u32) {
    let (mut decoder, site) = (Decoder::default(), bridge.site);
    for _ in 0..seconds {
        bridge.wait(1);
        actor.step(bridge.now, &site, &mut |topic, payload| {
            let message =
                Message { time: bridge.now, topic, payload: payload.as_bytes(), retained: false };
            decoder.decode(&message, Default::default(), &mut |decoded| match decoded {
                Decoded::Observed { time, observation, .. } => {
                    bridge.observe_at(time, &observation)
                }
                other => panic!("{payload}: {other:?}"),
            });
        });
    }
}

#[test]
fn a_ship_with_nobody_on_watch_is_warned_of_once_and_in_time_to_act() {
    for seed in 0..20 {
        let speed_mps = 3.0 + 0.4 * seed as f64;
        let plan = ShipPlan {
            range_m: Metres(1200.0 * speed_mps),
            bearing_deg: Degrees(18.0 * seed as f64),
            speed_mps: Speed(speed_mps),
            yaw_deg: Degrees(0.5 + 0.5 * (seed % 4) as f64),
            radar_number: (seed % 3 == 0).then_some(Number(7)),
            reporting: if seed % 5 == 0 { Reporting::ClassB } else { Reporting::ClassA },
            ..ShipPlan::default()
        };
        let mut bridge = Bridge::installation();
        play(&mut bridge, &mut SimulatedShip::new(&plan, seed), 1100);
        // The call, and then the standby vessel, need this long to have half their chance.
        let first = bridge.record.first_warning().unwrap();
        assert!(first.tcpa_s.unwrap() >= 90.0 + 340.0, "seed {seed}: {:?}", first.tcpa_s);
        assert!(
            first.id == ID && warns(bridge.threat()) && bridge.record.warnings() == 1,
            "seed {seed}"
        );
        assert_eq!((first.name.as_str(), first.detail.length_m), ("SIMULATED", Some(140.0)));
    }
}

#[test]
fn nobody_is_told_to_muster_or_shut_down_for_a_small_craft() {
    for seed in 0..20 {
        let plan = ShipPlan {
            length_m: Metres(15.0),
            ship_type: 30,
            range_m: Metres(3600.0),
            speed_mps: Speed(4.0),
            miss_m: Signed(8.0 * seed as f64),
            yaw_deg: Degrees(4.0),
            ..ShipPlan::default()
        };
        let (mut bridge, mut ship) = (Bridge::installation(), SimulatedShip::new(&plan, seed));
        let mut ordered = Vec::new();
        for _ in 0..88 {
            play(&mut bridge, &mut ship, 10);
            let warning = bridge.record.standing(ID).filter(|threat| warns(threat));
            let Some(action) = warning.and_then(|threat| threat.advice.action) else { continue };
            if action != "protect-people" {
                bridge.act(&action, ActionStatus::Failed).unwrap();
                ordered.push(action.to_string());
            }
        }
        // The model gives both no chance against a craft under 25 m.
        let useless = ordered.iter().any(|action| action == "muster" || action == "shut-down");
        assert!(ordered[0] == "call-vhf" && !useless, "seed {seed}: {ordered:?}");
    }
}

#[test]
fn a_busy_quiet_day_raises_no_warning() {
    let mut published = 0;
    for seed in 0..20 {
        let mut bridge = Bridge::installation();
        play(&mut bridge, &mut Traffic::new(&TrafficPlan::default(), seed), 2400);
        assert_eq!(bridge.record.first_warning(), None, "seed {seed}");
        published += bridge.record.threats.len();
    }
    assert!(published > 1000, "the traffic came near enough to be assessed");
}
