//! From the fleet to what is stored of it, and back.

use leadtime_base::Ne;
use leadtime_feed::HullSize;

use super::fleet::{Fleet, TrackedShip};
use super::key::TargetKey;
use crate::advice::ShipAdviser;
use crate::stored::{StoredShip, StoredShips};
use crate::track::{NetMovement, Particulars, Plot, ShipTrack, Status};

pub(super) fn store(fleet: &Fleet) -> StoredShips {
    fleet.ships.iter().filter_map(|ship| store_ship(fleet, ship)).collect()
}

fn store_ship(fleet: &Fleet, ship: &TrackedShip) -> Option<StoredShip> {
    let adviser = ship.adviser.clone().or(ship.is_marked_attending.then(ShipAdviser::default))?;
    let track = fleet.best_track(ship, ship.heard)?;
    let Particulars { name, call_sign, ship_type, size } = ship.particulars;
    let velocity =
        track.motion.map(|it| if track.is_adrift { track.net.velocity } else { it.recent });
    Some(StoredShip {
        id: ship.key.id(),
        radar: ship.radar,
        name,
        call_sign,
        ship_type,
        hull_m: size
            .map(|size| [size.to_bow_m, size.to_stern_m, size.to_port_m, size.to_starboard_m]),
        sensor: track.sensor,
        fix_time: track.time,
        position: track.frame.origin(),
        accuracy_m: track.accuracy_m,
        velocity_mps: velocity.map(|velocity| [velocity.north, velocity.east]),
        status: track.status.code(),
        adrift: track.is_adrift,
        attending: ship.is_marked_attending,
        heading_deg: track.heading_deg,
        response: adviser.store(),
    })
}

pub(super) fn restore(stored: StoredShips) -> Fleet {
    let mut fleet = Fleet::default();
    for stored in stored {
        let place =
            TargetKey::from_id(&stored.id).and_then(|key| fleet.admit(key, stored.fix_time));
        let Some(place) = place else { continue };
        let size = stored.hull_m.map(|[to_bow_m, to_stern_m, to_port_m, to_starboard_m]| {
            HullSize { to_bow_m, to_stern_m, to_port_m, to_starboard_m }
        });
        let ship = &mut fleet.ships[place];
        ship.radar = stored.radar;
        ship.particulars = Particulars {
            name: stored.name,
            call_sign: stored.call_sign,
            ship_type: stored.ship_type,
            size,
        };
        ship.is_marked_attending = stored.attending;
        let velocity = stored.velocity_mps.map(|[north, east]| Ne::new(north, east));
        let track = ship.track.insert(ShipTrack::new(&Plot {
            time: stored.fix_time,
            position: stored.position,
            accuracy_m: stored.accuracy_m,
            velocity,
            heading_deg: stored.heading_deg,
            turn_deg_per_s: None,
            status: Status::of(stored.status),
            sensor: stored.sensor,
        }));
        if let Some(velocity) = velocity.filter(|_| stored.adrift) {
            track.net = NetMovement::drifting(velocity);
            track.is_adrift = true;
        }
        ship.adviser = Some(ShipAdviser::restore(&stored.response));
    }
    fleet
}
