//! Fixed limits, one for towing and one for disconnecting, tuned together over a grid.

use std::fmt;

use leadtime_base::Ne;
use leadtime_base::units::HOUR_S;
use leadtime_simulators::iceberg::IceReport;

use super::world::{Attempt, Response, World};

const RANGES_KM: [f64; 15] =
    [0.3, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0, 4.0, 6.0, 8.0, 10.0, 13.0, 16.0, 20.0, 100.0];
const HOURS: [f64; 15] =
    [1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 6.0, 8.0, 10.0, 12.0, 15.0, 18.0, 24.0, 32.0, 48.0];
const CLOSEST_KM: [f64; 10] = [0.2, 0.35, 0.5, 0.75, 1.0, 2.0, 3.0, 4.5, 6.0, 9.0];
/// The drift is the mean over one of these.
const SMOOTHING_H: [f64; 2] = [1.5, 6.0];

#[derive(Clone, Copy)]
enum Limit {
    Never,
    Range {
        km: f64,
    },
    /// Range over drift speed: the time that it would take if it turned straight in.
    Time {
        hours: f64,
        smoothing: usize,
    },
    /// A radar's alarm: closest approach and the time to it, on a straight line.
    Approach {
        km: f64,
        hours: f64,
        smoothing: usize,
    },
}

/// What a plotter shows at one fix.
struct Plot {
    at_s: f64,
    offset: Ne,
    drifts: [Option<Ne>; SMOOTHING_H.len()],
}

fn plots(world: &World<'_>) -> Vec<Plot> {
    let mut plots: Vec<Plot> = Vec::new();
    for report in &world.reports {
        let IceReport::Fix { at_s, offset, .. } = *report else { continue };
        let drifts = SMOOTHING_H.map(|hours| {
            let from = plots
                .iter()
                .rev()
                .find(|plot| at_s - plot.at_s >= hours * HOUR_S)
                .or(plots.first())?;
            Some((offset - from.offset) / (at_s - from.at_s))
        });
        plots.push(Plot { at_s, offset, drifts });
    }
    plots
}

impl Limit {
    fn all() -> Vec<Limit> {
        let mut all = vec![Limit::Never];
        all.extend(RANGES_KM.map(|km| Limit::Range { km }));
        for smoothing in 0..SMOOTHING_H.len() {
            for hours in HOURS {
                all.push(Limit::Time { hours, smoothing });
                all.extend(CLOSEST_KM.map(|km| Limit::Approach { km, hours, smoothing }));
            }
        }
        all
    }

    fn is_crossed(self, plot: &Plot) -> bool {
        let range_m = plot.offset.length();
        match self {
            Limit::Never => false,
            Limit::Range { km } => range_m <= 1000.0 * km,
            Limit::Time { hours, smoothing } => plot.drifts[smoothing]
                .is_some_and(|drift| range_m <= drift.length() * hours * HOUR_S),
            Limit::Approach { km, hours, smoothing } => {
                plot.drifts[smoothing].is_some_and(|drift| {
                    let in_s = -plot.offset.dot(drift) / drift.dot(drift);
                    (0.0..=hours * HOUR_S).contains(&in_s)
                        && (plot.offset + drift * in_s).length() <= 1000.0 * km
                })
            }
        }
    }

    fn crossed_s(self, plots: &[Plot]) -> Option<f64> {
        plots.iter().find(|plot| self.is_crossed(plot)).map(|plot| plot.at_s)
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Limit::Never => write!(f, "never"),
            Limit::Range { km } => write!(f, "within {km} km"),
            Limit::Time { hours, smoothing } => {
                write!(f, "within {hours} h of drift (mean of {} h)", SMOOTHING_H[smoothing])
            }
            Limit::Approach { km, hours, smoothing } => write!(
                f,
                "at a closest approach under {km} km within {hours} h (drift of {} h)",
                SMOOTHING_H[smoothing]
            ),
        }
    }
}

pub struct Limits {
    tow: Limit,
    disconnect: Limit,
}

impl Limits {
    /// The cheapest pair of all.
    pub fn tuned<'a>(worlds: impl Iterator<Item = World<'a>>) -> Limits {
        let all = Limit::all();
        let mut costs = vec![0.0; all.len() * all.len()];
        for world in worlds {
            let plots = plots(&world);
            let crossed: Vec<_> = all.iter().map(|limit| limit.crossed_s(&plots)).collect();
            let attempts = |action| {
                crossed.iter().map(|at_s| world.attempt(action, *at_s)).collect::<Vec<Attempt>>()
            };
            let (tows, disconnections) = (attempts(world.tow), attempts(world.disconnect));
            for (row, tow) in costs.chunks_mut(all.len()).zip(tows) {
                for (cost, disconnect) in row.iter_mut().zip(&disconnections) {
                    *cost += world.outcome(tow, *disconnect).cost;
                }
            }
        }
        let best = (0..costs.len())
            .min_by(|a, b| costs[*a].total_cmp(&costs[*b]))
            .expect("there are limits");
        Limits { tow: all[best / all.len()], disconnect: all[best % all.len()] }
    }

    pub fn respond(&self, world: &World<'_>) -> Response {
        let plots = plots(world);
        Response {
            tow_s: self.tow.crossed_s(&plots),
            disconnect_s: self.disconnect.crossed_s(&plots),
        }
    }
}

impl fmt::Display for Limits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "tow {}, disconnect {}", self.tow, self.disconnect)
    }
}
