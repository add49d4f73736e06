//! Finds an iceberg table's header, and its columns by their usual names.

use std::fmt::Write;

const DELIMITERS: [u8; 4] = [b',', b';', b'\t', b'|'];
const FOOT_M: f64 = 0.3048;

// Names are compared in lower case, with only their letters and digits. The first that is there wins.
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
const TIME: &[&str] = &["time", "hhmm", "utc"];
const LATITUDE: &[&str] = &["latitude", "lat"];
const LONGITUDE: &[&str] = &["longitude", "lon", "long", "lng"];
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
/// What may stand before and after the name of a position or a time.
const PREFIXES: [&str; 8] =
    ["", "sighting", "observation", "obs", "iceberg", "gps", "fix", "position"];
const SUFFIXES: [&str; 12] =
    ["", "utc", "gmt", "z", "deg", "degrees", "dd", "decimaldegrees", "n", "e", "degn", "dege"];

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

pub fn reader<R: std::io::Read>(delimiter: u8, text: R) -> csv::Reader<R> {
    let mut builder = csv::ReaderBuilder::new();
    builder
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .trim(csv::Trim::All)
        .from_reader(text)
}

impl Columns {
    /// The error says what is lacking, if the line looks like a header at all.
    pub fn find(line: &str) -> Result<Columns, Option<String>> {
        let lower = line.to_lowercase();
        if !lower.contains("lat") && !lower.contains("lon") {
            return Err(None);
        }
        let count = |delimiter: &u8| line.bytes().filter(|byte| byte == delimiter).count();
        let delimiter = DELIMITERS
            .into_iter()
            .max_by_key(count)
            .filter(|found| count(found) > 0)
            .ok_or(None)?;
        let header =
            reader(delimiter, line.as_bytes()).into_records().flatten().next().ok_or(None)?;
        let names: Vec<String> = header.iter().map(String::from).collect();
        let keys: Vec<String> = names
            .iter()
            .map(|name| {
                name.to_lowercase().replace(|letter: char| !letter.is_ascii_alphanumeric(), "")
            })
            .collect();
        let named =
            |usual: &[&str]| usual.iter().find_map(|name| keys.iter().position(|key| key == name));
        let decorated = |usual: &[&str], suffixes: &[&str], other_than: Option<usize>| {
            usual.iter().find_map(|name| {
                (0..keys.len()).filter(|index| Some(*index) != other_than).find(|index| {
                    let mut rests = PREFIXES
                        .iter()
                        .filter_map(|prefix| keys[*index].strip_prefix(prefix)?.strip_prefix(name));
                    rests.any(|rest| suffixes.contains(&rest))
                })
            })
        };
        let west = decorated(LONGITUDE, &["w", "degw", "west"], None);
        let (latitude, date) =
            (decorated(LATITUDE, &SUFFIXES, None), decorated(DATE, &SUFFIXES, None));
        let longitude = decorated(LONGITUDE, &SUFFIXES, None).or(west);
        let (Some(latitude), Some(longitude), Some(date)) = (latitude, longitude, date) else {
            let found = [(latitude, "latitude"), (longitude, "longitude"), (date, "time")];
            let mut lack = format!("the header \"{line:.200}\" lacks a column; name one");
            for (_, name) in found.iter().filter(|(column, _)| column.is_none()) {
                let _ = write!(lack, " `{name}`");
            }
            return Err(latitude.or(longitude).map(|_| lack));
        };
        Ok(Columns {
            delimiter,
            id: named(ID),
            season: named(SEASON),
            date,
            time: decorated(TIME, &SUFFIXES, Some(date)),
            latitude,
            longitude,
            is_west: west == Some(longitude),
            length: LENGTH.iter().find_map(|(name, unit_m)| Some((named(&[name])?, *unit_m))),
            size: named(SIZE),
            accuracy: named(ACCURACY),
            argos_class: named(ARGOS_CLASS),
            names,
        })
    }
}
