//! Scores the ship alerts on real traffic, beside fixed rules that hear the same reports.

mod bridge;
pub mod findings;
mod passes;
mod planted;
mod rules;
pub mod scene;
mod vantage;

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::Result;
use leadtime_base::limits::Limit;
use leadtime_base::units::NAUTICAL_MILE_M;
use leadtime_base::{Time, seeded};
use leadtime_config::Loaded;
use leadtime_logs::Record;
use leadtime_picture::Profile;

use self::bridge::{Bridge, heard};
use self::findings::{Counts, ENGINE, Leads, Pass, Planted, Warning, Watch, Whose};
use self::planted::PlantedShip;
use self::rules::FIXED_RULES;
use self::scene::{Scene, Ship};
pub use self::vantage::Role;
use self::vantage::{MAKING_WAY_MPS, OwnFix, RECORD_BYTES, Vantage, closest_in_s, fix_at};

/// The engine hears the ships that dead reckoning ever brings within this distance, beyond twice the zone.
/// Farther ones bear neither on a warning nor on a manoeuvre.
const HEARD_WITHIN_M: f64 = 2.0 * NAUTICAL_MILE_M;
/// The engine runs for this long before a planted ship appears, to know own ship and the traffic.
const WARMING_UP_S: f64 = 120.0;
/// For the watches that are played at the same time.
const WATCHES_BYTES: Limit = Limit::bytes(256 << 20);
/// About what an engine takes, with its models.
const ENGINE_BYTES: usize = 16 << 20;

/// The start and end of each warning of one ship, for the engine and then for each fixed rule.
type Spans = Vec<Vec<(Time, Time)>>;

pub struct AlertHindcast {
    pub loaded: Loaded,
    pub roles: Vec<Role>,
    /// If there are any, only these ships are own ship.
    pub own: Vec<u32>,
    /// Imagined installations in each log.
    pub sites: usize,
    /// Ships to plant in each watch.
    pub planted: usize,
    pub seed: u64,
    /// What the engine is told as each watch begins, such as a command. Their times do not count.
    pub opening: Vec<Record>,
    /// A folder for a recording of each run.
    pub recordings: Option<PathBuf>,
}

impl AlertHindcast {
    /// The engine, and then the fixed rules.
    pub fn names(&self) -> Vec<String> {
        let rules = FIXED_RULES.iter().map(|rule| rule.name(self.zone_m()));
        std::iter::once(ENGINE.into()).chain(rules).collect()
    }

    pub fn zone_m(&self) -> f64 {
        self.loaded.settings.ship.zone_m.0
    }

    fn horizon_s(&self) -> f64 {
        self.loaded.settings.ship.horizon.seconds()
    }

    /// Every watch of one log. They are shared among the cores, and come in the same order on any number.
    pub fn watches(&self, log: &str, scene: &Scene) -> Result<Vec<Watch>> {
        let vantages = self.vantages(scene);
        let next = AtomicUsize::new(0);
        let work = || {
            let mut bridge = Bridge::new(&self.loaded);
            let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            let mine = indices.map_while(|index| Some((index, vantages.get(index)?)));
            mine.map(|(index, vantage)| Ok((index, self.watch(log, scene, vantage, &mut bridge)?)))
                .collect::<Result<Vec<_>>>()
        };
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let longest_bytes = vantages.iter().map(Vantage::bytes).max().unwrap_or(0);
        let watch_bytes = ENGINE_BYTES + longest_bytes + scene.reports * RECORD_BYTES;
        let cores = cores.min(WATCHES_BYTES.get() / watch_bytes).max(1);
        let parts = std::thread::scope(|scope| {
            let workers: Vec<_> = (0..cores).map(|_| scope.spawn(work)).collect();
            let parts = workers.into_iter().map(|worker| {
                worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            });
            parts.collect::<Result<Vec<_>>>()
        })?;
        let mut watches: Vec<(usize, Watch)> = parts.into_iter().flatten().collect();
        watches.sort_by_key(|(index, _)| *index);
        Ok(watches.into_iter().map(|(_, watch)| watch).collect())
    }

    fn vantages<'a>(&self, scene: &'a Scene) -> Vec<Vantage<'a>> {
        let is_chosen = |ship: &&Ship| {
            if self.own.is_empty() { is_a_ships(ship.mmsi) } else { self.own.contains(&ship.mmsi) }
        };
        let mut vantages: Vec<Vantage<'a>> =
            scene.ships.iter().filter(is_chosen).flat_map(Vantage::aboard).collect();
        if self.own.is_empty() {
            let site = &self.loaded.settings.site;
            let own_site = site.position().filter(|_| site.profile != Profile::Vessel);
            vantages.extend(Vantage::installations(scene, own_site, self.sites, self.seed));
        }
        vantages.retain(|vantage| self.roles.contains(&vantage.role));
        vantages.into_iter().flat_map(Vantage::in_parts).collect()
    }

    fn watch(
        &self,
        log: &str,
        scene: &Scene,
        vantage: &Vantage<'_>,
        bridge: &mut Bridge,
    ) -> Result<Watch> {
        let mut watch = Watch {
            whose: Whose { log: log.into(), own: vantage.name(), role: vantage.role },
            from: vantage.from,
            to: vantage.to,
            counts: Default::default(),
            warnings: Vec::new(),
            passes: Vec::new(),
            planted: Vec::new(),
        };
        let fixes = vantage.fixes(vantage.from, vantage.to);
        let targets = self.targets(scene, vantage, &fixes);
        if !targets.is_empty() {
            bridge.move_to(vantage)?;
            let records = heard(scene, vantage, &fixes, &targets, &self.opening);
            watch.warnings = self.play(bridge, &records, &watch, "")?;
            self.judge(&mut watch, &fixes, &targets);
        }
        let own = vantage.fix(vantage.from).frame.origin();
        let mut rng = seeded(self.seed ^ own.lat.to_bits() ^ own.lon.to_bits().rotate_left(32));
        for number in 1..=self.planted {
            bridge.move_to(vantage)?;
            let Some(planted) = PlantedShip::draw(vantage, bridge.chart(), &mut rng) else {
                continue;
            };
            let fixes =
                vantage.fixes(vantage.from.max(planted.appears.plus(-WARMING_UP_S)), planted.hits);
            let mut targets = self.targets(scene, vantage, &fixes);
            targets.push(&planted.ship);
            let records = heard(scene, vantage, &fixes, &targets, &self.opening);
            let warnings = self.play(bridge, &records, &watch, &format!("-planted-{number}"))?;
            watch.planted.push(Planted {
                hits: planted.hits,
                course_deg: planted.velocity.bearing_deg(),
                speed_mps: planted.velocity.length(),
                own_speed_mps: vantage.fix(planted.hits).velocity.length(),
                caught_by: self.leads(
                    &self.spans(&warnings, &fixes, &planted.ship),
                    planted.appears,
                    planted.hits,
                ),
            });
        }
        Ok(watch)
    }

    fn play(
        &self,
        bridge: &Bridge,
        records: &[Record],
        watch: &Watch,
        suffix: &str,
    ) -> Result<Vec<Warning>> {
        if let Some(folder) = &self.recordings {
            let Whose { log, own, .. } = &watch.whose;
            let log = log.rsplit('/').next().unwrap_or(log);
            let from = watch.from.civil().strftime("%Y%m%dT%H%M%SZ");
            bridge.save(records, &folder.join(format!("{log}-{own}-{from}{suffix}.jsonl")))?;
        }
        Ok(bridge.play(records))
    }

    /// The ships that come near enough to matter.
    fn targets<'a>(
        &self,
        scene: &'a Scene,
        vantage: &Vantage<'_>,
        fixes: &[OwnFix],
    ) -> Vec<&'a Ship> {
        let reach_m = HEARD_WITHIN_M + 2.0 * self.zone_m();
        let comes_near = |ship: &&Ship| {
            let first = ship.points.partition_point(|point| point.time < fixes[0].time);
            let end = ship.heard_by(fixes[fixes.len() - 1].time).map_or(0, |last| last + 1);
            (first..end).any(|index| {
                let (offset, velocity) = fix_at(fixes, ship.points[index].time).reckon(ship, index);
                let in_s = closest_in_s(offset, velocity).clamp(0.0, self.horizon_s());
                (offset + velocity * in_s).length() <= reach_m
            })
        };
        let own = vantage.ship().map(|ship| ship.mmsi);
        scene.ships.iter().filter(|ship| Some(ship.mmsi) != own).filter(comes_near).collect()
    }

    /// Counts everybody's warnings, and sets them beside the passes that followed.
    fn judge(&self, watch: &mut Watch, fixes: &[OwnFix], targets: &[&Ship]) {
        let spans: Vec<Spans> =
            targets.iter().map(|ship| self.spans(&watch.warnings, fixes, ship)).collect();
        for (who, name) in self.names().into_iter().enumerate() {
            let warned = targets
                .iter()
                .zip(&spans)
                .flat_map(|(ship, spans)| spans[who].iter().map(|_| ship.mmsi));
            watch.counts.insert(name, Counts::of(warned));
        }
        // A structure is none of the targets, and may be warned of too.
        watch
            .counts
            .insert(ENGINE.into(), Counts::of(watch.warnings.iter().map(|warning| warning.target)));
        for warning in &mut watch.warnings {
            warning.own_speed_mps = fix_at(fixes, warning.raised).velocity.length();
        }
        for (ship, spans) in targets.iter().zip(&spans) {
            for pass in passes::close_passes(fixes, ship, self.zone_m()) {
                let from = pass.clear_since.max(pass.closest.plus(-self.horizon_s()));
                let mut first = None;
                for warning in &mut watch.warnings {
                    if warning.target == ship.mmsi
                        && warning.ended >= from
                        && warning.raised <= pass.closest
                    {
                        warning.passed_m.get_or_insert(pass.distance_m);
                        first.get_or_insert((warning.action, warning.basis));
                    }
                }
                let own_fits =
                    watch.whose.role != Role::UnderWay || pass.own_speed_mps >= MAKING_WAY_MPS;
                watch.passes.push(Pass {
                    target: ship.mmsi,
                    entered: pass.entered,
                    closest: pass.closest,
                    distance_m: pass.distance_m,
                    own_speed_mps: pass.own_speed_mps,
                    speed_mps: pass.speed_mps,
                    scored: own_fits && pass.speed_mps >= MAKING_WAY_MPS,
                    action: first.and_then(|(action, _)| action),
                    basis: first.map(|(_, basis)| basis),
                    caught_by: self.leads(spans, from, pass.closest),
                });
            }
        }
    }

    fn spans(&self, warnings: &[Warning], fixes: &[OwnFix], ship: &Ship) -> Spans {
        let ours = warnings.iter().filter(|warning| warning.target == ship.mmsi);
        let ours = ours.map(|warning| (warning.raised, warning.ended)).collect();
        std::iter::once(ours).chain(rules::warnings(fixes, ship, self.zone_m())).collect()
    }

    /// How long before `to` each first had a warning standing, looking back as far as `from`.
    fn leads(&self, spans: &Spans, from: Time, to: Time) -> Leads {
        let lead = |(name, spans): (String, &Vec<(Time, Time)>)| {
            let (raised, _) =
                spans.iter().find(|(raised, ended)| *ended >= from && *raised <= to)?;
            Some((name, to.since(from.max(*raised))))
        };
        self.names().into_iter().zip(spans).filter_map(lead).collect()
    }
}

/// Other numbers are those of aircraft, beacons, buoys and boats of a mother ship, which keep no watch.
fn is_a_ships(mmsi: u32) -> bool {
    (200_000_000..800_000_000).contains(&mmsi)
}
