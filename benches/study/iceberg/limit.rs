//! Fixed limits for towing and for disconnecting, a pair for each of three classes of size, all tuned together.

use std::fmt;
use std::ops::Range;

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
const SMOOTHING_H: [f64; 4] = [1.5, 3.0, 6.0, 12.5];
/// The classes part at two of these lengths.
const CLASS_EDGES_M: [f64; 7] = [25.0, 35.0, 50.0, 65.0, 85.0, 110.0, 150.0];
const BANDS: usize = CLASS_EDGES_M.len() + 1;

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

    /// The number of plots if it is never crossed.
    fn crossed_at(self, plots: &[Plot]) -> usize {
        plots.iter().position(|plot| self.is_crossed(plot)).unwrap_or(plots.len())
    }

    fn crossed_s(self, plots: &[Plot]) -> Option<f64> {
        plots.get(self.crossed_at(plots)).map(|plot| plot.at_s)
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

fn band(world: &World<'_>) -> usize {
    CLASS_EDGES_M.partition_point(|edge_m| *edge_m <= world.plan.length_m.0)
}

/// What every pair of limits came to on the tuning seeds.
pub struct Trials {
    limits: Vec<Limit>,
    /// The cost and the accidents, by band of size, towing limit and disconnecting limit.
    totals: [Vec<[f64; 2]>; BANDS],
}

impl Trials {
    pub fn run<'a>(worlds: impl Iterator<Item = World<'a>>) -> Trials {
        let limits = Limit::all();
        let mut totals = std::array::from_fn(|_| vec![[0.0; 2]; limits.len() * limits.len()]);
        for world in worlds {
            let plots = plots(&world);
            let crossed: Vec<_> = limits.iter().map(|limit| limit.crossed_at(&plots)).collect();
            let times = || plots.iter().map(|plot| Some(plot.at_s)).chain([None]);
            let disconnections: Vec<Attempt> =
                times().map(|at_s| world.attempt(world.disconnect, at_s)).collect();
            // Many limits are crossed at the same plot, and so share a row.
            let row = |tow_s| {
                let tow = world.attempt(world.tow, tow_s);
                let outcomes = crossed.iter().map(|at| world.outcome(tow, disconnections[*at]));
                outcomes.map(|outcome| [outcome.cost, outcome.accidents]).collect::<Vec<_>>()
            };
            let rows: Vec<_> = times().map(row).collect();
            for (totals, at) in totals[band(&world)].chunks_mut(limits.len()).zip(&crossed) {
                let pairs = totals.as_flattened_mut().iter_mut().zip(rows[*at].as_flattened());
                pairs.for_each(|(total, own)| *total += own);
            }
        }
        Trials { limits, totals }
    }

    /// The cheapest classes and limits, if each accident is charged this much on top of its loss.
    pub fn best(&self, surcharge: f64) -> Limits {
        let class = |bands: Range<usize>| {
            let cost = |pair: usize| {
                let each = self.totals[bands.clone()].iter().map(|totals| totals[pair]);
                each.map(|[cost, accidents]| cost + surcharge * accidents).sum::<f64>()
            };
            let count = self.limits.len();
            let costs = (0..count * count).map(|pair| (cost(pair), pair));
            let (cost, pair) = costs.min_by(|a, b| a.0.total_cmp(&b.0)).expect("there are limits");
            (
                cost,
                SizeClass {
                    bands,
                    tow: self.limits[pair / count],
                    disconnect: self.limits[pair % count],
                },
            )
        };
        let partings = (1..BANDS).flat_map(|low| (low + 1..BANDS).map(move |high| (low, high)));
        let choices = partings.map(|(low, high)| [0..low, low..high, high..BANDS].map(class));
        let total = |classes: &[(f64, SizeClass); 3]| classes.iter().map(|it| it.0).sum::<f64>();
        let best = choices.min_by(|a, b| total(a).total_cmp(&total(b))).expect("there are classes");
        Limits(best.map(|(_, class)| class))
    }
}

struct SizeClass {
    bands: Range<usize>,
    tow: Limit,
    disconnect: Limit,
}

pub struct Limits([SizeClass; 3]);

impl Limits {
    pub fn respond(&self, world: &World<'_>) -> Response {
        let class = self.0.iter().find(|class| class.bands.contains(&band(world)));
        let (class, plots) = (class.expect("the classes cover every size"), plots(world));
        Response {
            tow_s: class.tow.crossed_s(&plots),
            disconnect_s: class.disconnect.crossed_s(&plots),
        }
    }
}

impl fmt::Display for Limits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for SizeClass { bands, tow, disconnect } in &self.0 {
            let from_m = bands.start.checked_sub(1).map_or(0.0, |edge| CLASS_EDGES_M[edge]);
            write!(f, "\n- from {from_m} m: tow {tow}, disconnect {disconnect}")?;
        }
        Ok(())
    }
}
