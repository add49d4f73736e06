//! One row of an AIS table.

use std::borrow::Cow;

use leadtime_base::units::KNOT_MPS;
use leadtime_base::{LatLon, Name, Time, wrap_180};
use leadtime_feed::{AisClass, Cause, HullSize, ShipDetails, ShipReport, StationKind};

use super::columns::{FixColumns, ShipColumns};
use super::words;
use crate::table::cells;

/// AIS has no speed from here on.
const UNKNOWN_SPEED_MPS: f64 = 102.25 * KNOT_MPS;
/// Some years of NOAA's read the 12 bits of a course as a signed number, which takes this off.
const COURSE_OVERFLOW_DEG: f64 = 409.6;
const FASTEST_TURN_DEG_PER_MIN: f64 = 709.0;

/// The cause, and the column at fault.
pub type RowFault = (Cause, usize);

pub struct ShipRow<'a> {
    columns: &'a ShipColumns,
    cells: Vec<Cow<'a, str>>,
}

impl<'a> ShipRow<'a> {
    pub fn split(line: &'a str, columns: &'a ShipColumns) -> ShipRow<'a> {
        ShipRow { columns, cells: columns.header.split(line) }
    }

    /// Tables that were joined repeat their header.
    pub fn is_no_data(&self) -> bool {
        self.cells.iter().all(|cell| cell.is_empty())
            || self.cell(Some(self.columns.mmsi))
                == Some(&self.columns.header.names[self.columns.mmsi])
    }

    pub fn cell(&self, column: Option<usize>) -> Option<&str> {
        self.cells.get(column?).map(|cell| &**cell).filter(|cell| !cells::is_blank(cell))
    }

    pub fn required(&self, column: usize) -> Result<&str, RowFault> {
        self.cell(Some(column)).ok_or((Cause::MissingField, column))
    }

    fn number(&self, column: Option<usize>) -> Option<f64> {
        cells::number(self.cell(column)?)
    }

    pub fn mmsi(&self) -> Result<u32, RowFault> {
        let ShipColumns { header, mmsi: column, .. } = self.columns;
        // More cells than names: a decimal comma or the like has shifted the columns.
        if self.cells.iter().skip(header.names.len()).any(|cell| !cell.is_empty()) {
            return Err((Cause::BadRecord, header.names.len()));
        }
        let cell = self.required(*column)?;
        // A spreadsheet's 2.19E+08 has lost the digits that tell ships apart.
        let is_rounded = cell.split_once(['e', 'E']).is_some_and(|(digits, _)| digits.len() < 10);
        let number =
            cells::number(cell).filter(|_| !is_rounded).ok_or((Cause::BadRecord, *column))?;
        let is_sound = number.fract() == 0.0 && (0.0..f64::from(1 << 30)).contains(&number);
        is_sound.then_some(number as u32).ok_or((Cause::OutOfRange, *column))
    }

    /// `None` where she said that she has none.
    pub fn position(&self, fix: &FixColumns) -> Result<Option<LatLon>, RowFault> {
        let angle = |column, sides| {
            cells::angle_deg(self.required(column)?, sides).ok_or((Cause::BadRecord, column))
        };
        let lat = angle(fix.latitude, ['N', 'S'])?;
        let lon = angle(fix.longitude, ['E', 'W'])?;
        let lon = if fix.is_west { -lon.abs() } else { lon };
        match (lat, lon) {
            (91.0, _) | (_, 181.0) => Ok(None),
            (-90.0..=90.0, -180.0..=180.0) => Ok(Some(LatLon { lat, lon })),
            (-90.0..=90.0, 180.0..=360.0) => Ok(Some(LatLon { lat, lon: wrap_180(lon) })),
            (-90.0..=90.0, _) => Err((Cause::OutOfRange, fix.longitude)),
            _ => Err((Cause::OutOfRange, fix.latitude)),
        }
    }

    /// Whether it has a place for her speed and status, and neither.
    pub fn is_bare(&self) -> bool {
        let is_empty = |column: Option<usize>| column.is_some() && self.cell(column).is_none();
        is_empty(self.columns.speed) && is_empty(self.columns.status)
    }

    pub fn station_kind(&self) -> Option<StationKind> {
        let class = self.cell(self.columns.class).filter(|class| !class.starts_with("Class"))?;
        let kinds = [
            ("base", StationKind::Base),
            ("aton", StationKind::AidToNavigation),
            ("airborne", StationKind::Aircraft),
        ];
        kinds.into_iter().find(|(word, _)| words::holds(class, word)).map(|(_, kind)| kind)
    }

    pub fn report(&self, mmsi: u32, time: Time, position: Option<LatLon>) -> ShipReport {
        let columns = self.columns;
        let is_direction = |angle_deg: &f64| (0.0..360.0).contains(angle_deg);
        let course_deg = self.number(columns.course).map(|course| match course {
            -204.85..-49.65 => course + COURSE_OVERFLOW_DEG,
            _ => course,
        });
        let status = self.code(columns.status, words::status).filter(|status| *status < 15);
        // NOAA marks as class B many ships that give a status, which only class A can send.
        let is_class_b = self.cell(columns.class).is_some_and(|class| class.ends_with(['B', 'b']));
        ShipReport {
            source: Name::default(),
            mmsi,
            class: if is_class_b && status.is_none() { AisClass::B } else { AisClass::A },
            position,
            speed_mps: self
                .number(columns.speed)
                .map(|speed| speed * columns.speed_unit_mps)
                .filter(|speed_mps| (0.0..UNKNOWN_SPEED_MPS).contains(speed_mps)),
            course_deg: course_deg.filter(is_direction),
            heading_deg: self.number(columns.heading).filter(is_direction),
            // Only the Danish form is known to give degrees a minute. Others may hold the raw indicator.
            turn_deg_per_s: self
                .number(columns.turn)
                .filter(|rate| columns.is_danish && rate.abs() < FASTEST_TURN_DEG_PER_MIN)
                .map(|rate| rate / 60.0),
            status,
            second: Some((time.millis() / 1000 % 60) as u8),
            precise: false,
        }
    }

    pub fn details(&self, mmsi: u32) -> ShipDetails {
        let columns = self.columns;
        let name = |column| {
            let is_known = |cell: &&str| !cell.eq_ignore_ascii_case("unknown") && *cell != "-99";
            self.cell(column).filter(is_known).map(Name::new)
        };
        ShipDetails {
            mmsi,
            name: name(columns.name),
            call_sign: name(columns.call_sign),
            ship_type: self
                .code(columns.ship_type, words::ship_type)
                .filter(|code| (1..100).contains(code)),
            hull: self.hull(),
        }
    }

    /// Without the antenna's place, it is taken to stand amidships.
    fn hull(&self) -> Option<HullSize> {
        let metres = |column| self.number(column).filter(|metres| *metres > 0.0).unwrap_or(0.0);
        let pair = |one, other, whole| match (metres(one), metres(other)) {
            (0.0, 0.0) => ((metres(whole) / 2.0).ceil(), (metres(whole) / 2.0).floor()),
            given => given,
        };
        let [bow, stern, port, starboard] = self.columns.sides;
        let (to_bow_m, to_stern_m) = pair(bow, stern, self.columns.length);
        let (to_port_m, to_starboard_m) = pair(port, starboard, self.columns.beam);
        Some(HullSize { to_bow_m, to_stern_m, to_port_m, to_starboard_m })
            .filter(|hull| *hull != HullSize::default())
    }

    fn code(&self, column: Option<usize>, by_name: fn(&str) -> Option<u8>) -> Option<u8> {
        let cell = self.cell(column)?;
        match cells::number(cell) {
            Some(code) => (0.0..256.0).contains(&code).then_some(code as u8),
            None => by_name(cell),
        }
    }

    pub fn explain(&self, column: usize) -> String {
        let Some(name) = self.columns.header.names.get(column) else {
            return "the row has more cells than the header; quote any cell that holds the delimiter".into();
        };
        let Some(cell) = self.cell(Some(column)) else { return format!("{name} is empty") };
        let example = match self.columns.fix {
            _ if column == self.columns.mmsi => "all its digits, as 219000001",
            Some(fix) if column == fix.date => "2026-03-29T01:45:00Z",
            Some(fix) if Some(column) == fix.time => "01:45:00",
            _ => "decimal degrees, as -48.014",
        };
        format!("{name} \"{cell:.60}\" cannot be used; write {example}")
    }
}
