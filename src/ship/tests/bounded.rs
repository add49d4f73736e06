//! Memory, allocation and saved state.

use leadtime_advice::watch::{Findings, Watch};
use leadtime_base::{Id, Ne};
use leadtime_feed::ActionStatus;
use leadtime_ship::watch::MOST_TARGETS;
use leadtime_ship::{ShipDetail, ShipThreat};
use leadtime_simulators::ship::{Number, ShipPlan, SimulatedShip, Traffic, TrafficPlan};

use crate::bridge::{Bridge, ID, Line, NORTH_SEA, warns};
use crate::simulated::play;

#[derive(Default)]
struct Warnings(u32);

impl Findings<ShipDetail> for Warnings {
    fn assessed(&mut self, threat: ShipThreat) {
        self.0 += u32::from(warns(&threat));
    }

    fn ended(&mut self, _: &Id) {}
}

#[test]
fn steady_state_allocates_nothing() {
    for (profile, own_mps) in [("production", 0.0), ("vessel", 2.0)] {
        let mut bridge = Bridge::<Warnings>::new(profile, NORTH_SEA, "");
        bridge.own_velocity = Ne::new(own_mps, 0.0);
        let lane = |mmsi: u32| Line {
            mmsi,
            ..Line::inbound(8000.0 + 100.0 * f64::from(mmsi), 150.0 * f64::from(mmsi), 14.0)
        };
        let lines: Vec<Line> = (0..20).map(lane).collect();
        bridge.follow(&lines, 100);
        let counted = allocation_counter::measure(|| bridge.follow(&lines, 1300));
        assert_eq!(counted.count_total, 0, "{profile}");
        assert!(bridge.record.0 > 50);
    }
}

#[test]
fn a_saved_and_restored_watch_goes_on_identically() {
    let run = |restoring: bool| {
        let mut bridge = Bridge::installation();
        let mut traffic =
            Traffic::new(&TrafficPlan { ships: Number(15), ..TrafficPlan::default() }, 3);
        play(&mut bridge, &mut traffic, 900);
        let mut ship = SimulatedShip::new(
            &ShipPlan { radar_number: Some(Number(7)), ..ShipPlan::default() },
            3,
        );
        for round in 0..17 {
            if restoring {
                let mut bytes = Vec::new();
                ciborium::into_writer(&bridge.watch, &mut bytes).unwrap();
                bridge.watch = ciborium::from_reader(&bytes[..]).unwrap();
            }
            play(&mut bridge, &mut ship, 97);
            if round == 11 {
                bridge.act("call-vhf", ActionStatus::Started).unwrap();
            }
        }
        bridge.record
    };
    let unbroken = run(false);
    assert!(unbroken.first_warning().is_some() && unbroken == run(true));
}

#[test]
fn past_the_limit_the_least_threatening_targets_go_first() {
    let mut bridge = Bridge::installation();
    bridge.follow(
        &[
            Line::inbound(2500.0, 0.0, 14.0),
            Line { mmsi: 1, ..Line::inbound(3000.0, 6000.0, 14.0) },
        ],
        30,
    );
    let flood = MOST_TARGETS as u32 + 1000;
    for mmsi in 2..flood {
        bridge.hear(bridge.report(mmsi, Ne::toward(f64::from(mmsi), 40_000.0), Ne::new(3.0, 0.0)));
    }
    let kept: Vec<Id> = bridge.watch.targets(bridge.now).map(|target| target.id).collect();
    assert!(kept.len() <= MOST_TARGETS);
    assert_eq!(bridge.watch.dropped(), u64::from(flood) - kept.len() as u64);
    assert!([ID, "ship-000000001"].iter().all(|id| kept.contains(&Id::new(id))));
}

#[test]
fn a_ship_that_is_heard_no_more_is_forgotten() {
    let mut bridge = Bridge::installation();
    bridge.follow(&[Line::inbound(9000.0, 5000.0, 14.0)], 10);
    bridge.wait(1900);
    let mut bytes = Vec::new();
    ciborium::into_writer(&bridge.watch, &mut bytes).unwrap();
    assert!(bridge.watch.targets(bridge.now).count() == 0 && bytes.len() < 1000);
}
