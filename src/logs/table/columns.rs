//! Finds an iceberg table's columns by their usual names.

use super::Header;

const FOOT_M: f64 = 0.3048;

const ID: &[&str] = &[
    "icebergid",
    "icebergnumber",
    "icebergno",
    "icebergname",
    "iceberg",
    "bergid",
    "bergnumber",
    "berg",
    "beaconid",
    "beacon",
    "trackid",
    "targetid",
    "buoyid",
    "platformid",
    "imei",
    "ptt",
    "id",
    "name",
    "track",
    "target",
    "number",
];
const SEASON: &[&str] = &["icebergyear", "season"];
const DATE: &[&str] = &[
    "datetimedata",
    "datetime",
    "timestamp",
    "fixtime",
    "date",
    "time",
    "t",
    "utc",
    "datetimetransmit",
];
const LENGTH: &[(&str, f64)] = &[
    ("lengthm", 1.0),
    ("length", 1.0),
    ("waterlinelengthm", 1.0),
    ("waterlinelength", 1.0),
    ("lengthkm", 1000.0),
    ("lengthft", FOOT_M),
];
const SIZE: &[&str] = &["size", "sizeclass", "sizecategory", "icebergsize"];
const ACCURACY: &[&str] = &["accuracym", "accuracy"];
const ARGOS_CLASS: &[&str] = &["locaccuracy", "locationclass", "argosclass", "lc"];

#[derive(Debug)]
pub struct Columns {
    pub delimiter: u8,
    pub names: Vec<String>,
    pub id: Option<usize>,
    /// The Ice Patrol numbers its icebergs anew each season.
    pub season: Option<usize>,
    /// Holds the time too, unless there is a column for that.
    pub date: usize,
    pub time: Option<usize>,
    pub latitude: usize,
    pub longitude: usize,
    /// The header says that longitudes count westward.
    pub is_west: bool,
    /// With its unit in metres.
    pub length: Option<(usize, f64)>,
    pub size: Option<usize>,
    pub accuracy: Option<usize>,
    pub argos_class: Option<usize>,
}

impl Columns {
    /// By its name in the header, or `none`.
    pub fn choose_id(&mut self, name: &str) -> Result<(), String> {
        self.id = self.names.iter().position(|known| known.eq_ignore_ascii_case(name));
        if self.id.is_some() || name.eq_ignore_ascii_case("none") {
            return Ok(());
        }
        let known = self.names.iter().map(String::as_str).chain(["none"]);
        Err(format!(
            "--id-column: it has no column `{name}`; {}",
            leadtime_base::did_you_mean(name, known)
        ))
    }

    /// The error says what is lacking, if the line looks like a header at all.
    pub fn find(line: &str) -> Result<Columns, Option<String>> {
        let lower = line.to_lowercase();
        if !lower.contains("lat") && !lower.contains("lon") {
            return Err(None);
        }
        let header = Header::read(line).ok_or(None)?;
        let named = |usual: &[&str]| header.named(usual);
        let (latitude, longitude, date) =
            (header.latitude(), header.longitude(), header.date(DATE));
        let (Some(latitude), Some((longitude, is_west)), Some(date)) = (latitude, longitude, date)
        else {
            let found = [latitude.is_some(), longitude.is_some(), date.is_some()];
            return Err((found[0] || found[1]).then(|| Header::lack(line, found)));
        };
        Ok(Columns {
            delimiter: header.delimiter,
            id: named(ID),
            season: named(SEASON),
            date,
            time: header.time(date),
            latitude,
            longitude,
            is_west,
            length: LENGTH.iter().find_map(|(name, unit_m)| Some((named(&[name])?, *unit_m))),
            size: named(SIZE),
            accuracy: named(ACCURACY),
            argos_class: named(ARGOS_CLASS),
            names: header.names,
        })
    }
}
