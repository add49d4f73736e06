//! Estimates a full hull file from main particulars.
//!
//! A ship's added mass in sway is Clarke's regression, and in yaw that mass spread evenly along her. Her
//! drag coefficients and levers are those of DNV-ST-0111 level 1. All else is in the proportions of the
//! shipped hulls.

use leadtime_base::particulars::{HullShape, MainParticulars, SEA_WATER_T_PER_M3};
use leadtime_base::{FileError, Source};

/// The radius of gyration of a ship's own mass in yaw, in lengths.
const SHIP_GYRATION: f64 = 0.25;
/// That of a semi-submersible with her added mass.
const SEMI_GYRATION: f64 = 0.32;

/// What depends on the shape alone. Pairs are from ahead and from abeam.
struct ShapeRatios {
    /// In surge, sway and yaw: the seconds in which linear damping takes off the way, for each metre of length.
    coasting_s_per_m: [f64; 3],
    wind_drag: [f64; 2],
    current_drag: [f64; 2],
    wave_shares: [f64; 2],
    /// Of wind and current, and of waves.
    travel: [f64; 2],
}

const SHIP: ShapeRatios = ShapeRatios {
    coasting_s_per_m: [3.1, 1.85, 0.55],
    wind_drag: [0.7, 0.9],
    current_drag: [0.07, 0.6],
    wave_shares: [0.7, 1.0],
    travel: [0.3, 0.07],
};

const SEMI: ShapeRatios = ShapeRatios {
    coasting_s_per_m: [3.4, 6.9, 2.4],
    wind_drag: [0.9, 0.9],
    current_drag: [0.8, 0.8],
    wave_shares: [0.4, 0.4],
    travel: [0.08, 0.03],
};

/// The file itself, if it is a full one.
pub fn full_hull(source: &Source) -> Result<Source, FileError> {
    if !MainParticulars::are_in(source) {
        return Ok(source.clone());
    }
    let text = estimate(&MainParticulars::parse(source)?);
    Ok(Source::new(format!("{}, as estimated", source.name), text))
}

/// With added mass: in surge, sway and yaw.
fn inertias(hull: &MainParticulars) -> [f64; 3] {
    let (length, beam, draught) = (hull.length_m.0, hull.beam_m.0, hull.draught_m.0);
    let mass = 1000.0 * hull.displacement_t.0;
    if hull.shape() == HullShape::SemiSubmersible {
        let sway = 2.5 * mass;
        return [1.6 * mass, sway, sway * (SEMI_GYRATION * length).powi(2)];
    }
    let plate =
        1000.0 * SEA_WATER_T_PER_M3 * std::f64::consts::FRAC_PI_2 * draught * draught * length;
    let fullness =
        1.0 + 0.16 * hull.block_coefficient() * beam / draught - 5.1 * (beam / length).powi(2);
    // The regression was fitted to slender ships, and falls below nothing for a barge.
    let added = plate * fullness.max(0.7);
    [
        1.1 * mass,
        mass + added,
        (mass * SHIP_GYRATION * SHIP_GYRATION + added / 12.0) * length * length,
    ]
}

fn estimate(hull: &MainParticulars) -> String {
    /// Keeps a small craft's turn slow enough for the forecast's steps.
    const LEAST_COASTING_S: f64 = 10.0;
    let ShapeRatios { coasting_s_per_m, wind_drag, current_drag, wave_shares, travel } =
        if hull.shape() == HullShape::Ship { SHIP } else { SEMI };
    let (length, beam) = (hull.length_m.0, hull.beam_m.0);
    let [surge, sway, yaw] = inertias(hull);
    let coasting_s = coasting_s_per_m.map(|seconds| (seconds * length).max(LEAST_COASTING_S));
    let exposure = |name: &str, [front, side]: [f64; 2], [front_drag, side_drag]: [f64; 2]| {
        format!(
            "[{name}]\nfront_m2 = {front:.0}\nside_m2 = {side:.0}\nfront_drag = {front_drag}\n\
             side_drag = {side_drag}\ncentre_m = 0\ntravel = {}\n",
            travel[0]
        )
    };
    [
        format!("# Estimated from main particulars.\n\nlength_m = {length}\nbeam_m = {beam}\n"),
        format!(
            "[mass]\nsurge_kg = {surge:.3e}\nsway_kg = {sway:.3e}\nyaw_kg_m2 = {yaw:.3e}\n\
             sway_yaw_kg_m = 0\ncentripetal = 0.7\n"
        ),
        format!(
            "[damping]\nsurge_kg_per_s = {:.2e}\nsway_kg_per_s = {:.2e}\nyaw_kg_m2_per_s = {:.2e}\n\
             sway_from_yaw_kg_m_per_s = 0\nyaw_from_sway_kg_m_per_s = 0\n",
            surge / coasting_s[0],
            sway / coasting_s[1],
            yaw / coasting_s[2]
        ),
        exposure("wind", [hull.front_area_m2.0, hull.side_area_m2.0], wind_drag),
        exposure("current", hull.underwater_areas_m2(), current_drag),
        format!(
            "[waves]\nfront_share = {}\nside_share = {}\ncentre_m = 0\ntravel = {}\n",
            wave_shares[0], wave_shares[1], travel[1]
        ),
    ]
    .join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_masses_of_a_supply_vessel_are_near_those_that_fossen_gives() {
        let text = "length_m = 76.2\nbeam_m = 18.8\ndraught_m = 6\ndisplacement_t = 6000\nfront_area_m2 = 340\nside_area_m2 = 780";
        let hull = MainParticulars::parse(&Source::new("hull", text)).unwrap();
        for (estimated, published) in
            inertias(&hull).into_iter().zip([6.7644e6, 1.13412e7, 4.452378e9])
        {
            assert!((estimated / published - 1.0).abs() < 0.1, "{estimated} against {published}");
        }
    }
}
