//! Draws a scene: own unit, a ship that hits her, and the faults.

use std::fmt;

use leadtime_base::{Ne, seeded};
use rand::{Rng, RngExt};

use crate::sea::Way;

pub const PROFILES: [&str; 3] = ["drilling", "production", "vessel"];
pub const HITS_S: f64 = 420.0;
pub const ANTENNA_M: f64 = 55.0;
const WEEKS_1024_S: f64 = 1024.0 * 7.0 * 86_400.0;
/// Each fault is in a scene with this chance.
const CHANCE: f64 = 0.2;

/// A fault that lasts for a time.
#[derive(Clone, Copy, Debug)]
pub struct Spell<T> {
    pub from_s: f64,
    pub until_s: f64,
    pub what: T,
}

pub fn during<T: Copy>(spell: Option<Spell<T>>, second: f64) -> Option<T> {
    spell.filter(|spell| (spell.from_s..spell.until_s).contains(&second)).map(|spell| spell.what)
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SeenBy {
    Ais,
    Radar,
    Both,
}

#[derive(Clone, Copy, Debug)]
pub enum Jamming {
    Shifted(Ne),
    Scattered,
    ZeroZero,
}

#[derive(Clone, Copy, Debug)]
pub enum OwnFault {
    /// With or without the DTM sentence that says so.
    Datum {
        shift: Ne,
        announced: bool,
    },
    /// The receiver goes on by dead reckoning, which runs away, and own transponder repeats that.
    Reckoned,
    ZeroZero,
    Shifted(Ne),
    /// Own unit and every ship are put on one circle.
    Circle(Ne),
}

#[derive(Clone, Copy, Debug)]
pub struct Restart {
    pub at_s: f64,
    pub down_s: f64,
    pub clock_step_s: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Scene {
    pub profile: usize,
    pub own: Way,
    pub heading_deg: f64,
    pub hitter: Way,
    pub seen_by: SeenBy,

    pub bad_first_fix: Option<Ne>,
    /// How far it reads from the first.
    pub second_receiver: Option<Ne>,
    /// Whether it is the first that pauses. Only with a second receiver.
    pub receiver_pauses: Option<Spell<bool>>,
    pub gyro_stops: Option<Spell<()>>,
    pub own_fault: Option<Spell<OwnFault>>,
    /// Seconds that the receivers' clocks are ahead.
    pub own_clock_s: Option<f64>,
    pub restart: Option<Restart>,

    /// Seconds that the AIS receiver's stamps are ahead.
    pub sender_clock_s: Option<f64>,
    /// How late a second feed is, and whether it stamps its reports. Own receiver may hear her only later.
    pub late_copies: Option<(f64, bool)>,
    pub heard_from_s: f64,
    pub stray_vdo_s: Option<f64>,
    pub namesake: Option<Spell<Way>>,
    pub jamming: Option<Spell<Jamming>>,
    /// Another radar has her number for this ship.
    pub same_number: Option<Way>,
    pub second_echo: bool,
    pub number_was_iceberg: bool,
    pub empty_reference: bool,
}

struct Dice<R>(R);

impl<R: Rng> Dice<R> {
    fn flip(&mut self) -> bool {
        self.0.random_bool(0.5)
    }

    fn whole(&mut self, from: f64, to: f64) -> f64 {
        self.0.random_range(from..to).floor()
    }

    /// Every order of size is as likely.
    fn size(&mut self, from: f64, to: f64) -> f64 {
        self.0.random_range(from.ln()..to.ln()).exp().round()
    }

    fn signed(&mut self, from: f64, to: f64) -> f64 {
        self.size(from, to) * if self.flip() { 1.0 } else { -1.0 }
    }

    fn shift(&mut self, from_m: f64, to_m: f64) -> Ne {
        Ne::toward(self.whole(0.0, 360.0), self.size(from_m, to_m))
    }

    fn maybe<T>(&mut self, draw: impl FnOnce(&mut Self) -> T) -> Option<T> {
        self.0.random_bool(CHANCE).then(|| draw(self))
    }

    fn spell<T>(&mut self, earliest_s: f64, what: T) -> Spell<T> {
        let from_s = self.whole(earliest_s, 330.0);
        Spell { from_s, until_s: from_s + self.size(5.0, 1500.0), what }
    }

    /// Far off, and sailing away.
    fn stranger(&mut self) -> Way {
        let bearing_deg = self.whole(0.0, 360.0);
        Way::new(bearing_deg, self.size(9000.0, 40_000.0), bearing_deg, self.whole(6.0, 18.0))
    }

    fn own_fault(&mut self) -> Spell<OwnFault> {
        let what = match self.0.random_range(0..6) {
            0 | 1 => OwnFault::Datum { shift: self.shift(15.0, 400.0), announced: self.flip() },
            2 => OwnFault::Reckoned,
            3 => OwnFault::ZeroZero,
            4 => OwnFault::Shifted(self.shift(1000.0, 80_000.0)),
            _ => OwnFault::Circle(self.shift(1500.0, 80_000.0)),
        };
        self.spell(50.0, what)
    }

    fn jamming(&mut self) -> Spell<Jamming> {
        let what = match self.0.random_range(0..4) {
            0 => Jamming::Scattered,
            1 => Jamming::ZeroZero,
            _ => Jamming::Shifted(self.shift(1500.0, 300_000.0)),
        };
        self.spell(90.0, what)
    }
}

impl Scene {
    pub fn draw(seed: u64) -> Scene {
        let dice = &mut Dice(seeded(seed));
        let profile = [0, 0, 1, 2][dice.0.random_range(0..4)];
        let heading_deg = dice.whole(0.0, 360.0);
        let own = if profile == 2 {
            Way::new(0.0, 0.0, heading_deg, dice.whole(8.0, 16.0))
        } else {
            Way::AT_SITE
        };
        let second_receiver = dice.maybe(|dice| dice.shift(2.0, 80.0));
        let late_copies = dice.maybe(|dice| (dice.size(20.0, 400.0), dice.flip()));
        let first_pauses = dice.flip();
        let has_own_fault = dice.flip();
        let mut scene = Scene {
            profile,
            own,
            heading_deg,
            hitter: own.met_by(
                heading_deg + dice.whole(50.0, 310.0),
                dice.whole(8.0, 22.0),
                HITS_S,
            ),
            seen_by: [SeenBy::Ais, SeenBy::Ais, SeenBy::Radar, SeenBy::Both]
                [dice.0.random_range(0..4)],
            bad_first_fix: dice.maybe(|dice| dice.shift(10.0, 100_000.0)),
            second_receiver,
            receiver_pauses: second_receiver.map(|_| dice.spell(15.0, first_pauses)),
            gyro_stops: dice.maybe(|dice| dice.spell(0.0, ())),
            own_fault: has_own_fault.then(|| dice.own_fault()),
            own_clock_s: dice
                .maybe(|dice| if dice.flip() { -WEEKS_1024_S } else { dice.signed(40.0, 1e5) }),
            restart: dice.maybe(|dice| Restart {
                at_s: dice.whole(60.0, 330.0),
                down_s: dice.whole(1.0, 25.0),
                clock_step_s: if dice.flip() { 0.0 } else { dice.signed(100.0, 1e5) },
            }),
            sender_clock_s: dice.maybe(|dice| dice.signed(20.0, 1e6)),
            late_copies,
            heard_from_s: if late_copies.is_some() { dice.whole(0.0, 50.0) } else { 0.0 },
            stray_vdo_s: dice.maybe(|dice| 10.0 * dice.whole(0.0, 20.0)),
            namesake: dice.maybe(|dice| {
                let way = dice.stranger();
                let spell = dice.spell(0.0, way);
                if dice.flip() { Spell { from_s: 0.0, ..spell } } else { spell }
            }),
            jamming: dice.maybe(Dice::jamming),
            same_number: dice.maybe(Dice::stranger),
            second_echo: dice.maybe(|_| ()).is_some(),
            number_was_iceberg: dice.maybe(|_| ()).is_some(),
            empty_reference: dice.maybe(|_| ()).is_some(),
        };
        // A position that changes while nobody listens cannot be told from a real move.
        let changes = scene.own_fault.map_or([f64::NAN; 2], |spell| [spell.from_s, spell.until_s]);
        scene.restart.take_if(|restart| {
            changes.iter().any(|at_s| {
                (restart.at_s - 40.0..restart.at_s + restart.down_s + 40.0).contains(at_s)
            })
        });
        scene
    }

    pub fn is_under_way(&self) -> bool {
        PROFILES[self.profile] == "vessel"
    }
}

/// Only the faults that it has.
impl fmt::Display for Scene {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let all = format!("{self:?}");
        let has = |part: &&str| !part.ends_with(": None") && !part.ends_with(": false");
        f.write_str(&all.split(", ").filter(has).collect::<Vec<_>>().join(", "))
    }
}
