//! Finds an AIS table's columns by the names that its publishers use.

use super::words;
use crate::table::Header;

const MMSI: &[&str] = &[
    "mmsi",
    "mmsinumber",
    "mmsino",
    "mmsinr",
    "mmsiid",
    "shipmmsi",
    "vesselmmsi",
    "sourcemmsi",
    "aismmsi",
    "userid",
    "ssvid",
];
const DATE: &[&str] = &[
    "basedatetime",
    "datetime",
    "timestamp",
    "msgtime",
    "dtpos",
    "tstamp",
    "receivetime",
    "rxtime",
    "date",
    "time",
    "epoch",
    "unixtime",
    "ts",
    "t",
    "utc",
];
const SPEED: &[&str] = &["sog", "speedoverground", "speed"];
const KNOTS: &[&str] = &["", "kn", "kt", "kts", "knots"];
const DEGREES: &[&str] = &["", "deg", "degrees"];
const METRES: &[&str] = &["", "m"];
const STATUS: &[&str] =
    &["navigationalstatus", "navigationstatus", "navstatus", "navstat", "status"];
const SHIP_TYPE: &[&str] = &["shiptype", "vesseltype", "shipandcargotype", "typeofship", "type"];
/// NOAA has published the last of these.
const CLASS: &[&str] =
    &["typeofmobile", "aisclass", "transceiverclass", "transceiver", "transcieverclass"];
/// From the antenna to bow, stern, port and starboard.
const SIDES: [&[&str]; 4] = [
    &["a", "sizea", "dima", "tobow", "dimensiontobow"],
    &["b", "sizeb", "dimb", "tostern", "dimensiontostern"],
    &["c", "sizec", "dimc", "toport", "dimensiontoport"],
    &["d", "sized", "dimd", "tostarboard", "dimensiontostarboard"],
];

pub struct ShipColumns {
    pub header: Header,
    pub mmsi: usize,
    /// `None` in a register, which lists ships and not their positions.
    pub fix: Option<FixColumns>,
    pub speed: Option<usize>,
    /// Metres a second in the speed's unit.
    pub speed_unit_mps: f64,
    pub course: Option<usize>,
    pub heading: Option<usize>,
    pub turn: Option<usize>,
    pub status: Option<usize>,
    pub class: Option<usize>,
    pub name: Option<usize>,
    pub call_sign: Option<usize>,
    pub ship_type: Option<usize>,
    pub length: Option<usize>,
    pub beam: Option<usize>,
    pub sides: [Option<usize>; 4],
    /// Tells apart the scenes of a table whose times start anew in each.
    pub scene: Option<usize>,
    /// The Danish Maritime Authority's form, whose dates begin with the day.
    pub is_danish: bool,
}

#[derive(Clone, Copy)]
pub struct FixColumns {
    /// Holds the time too, unless there is a column for that.
    pub date: usize,
    pub time: Option<usize>,
    pub latitude: usize,
    pub longitude: usize,
    pub is_west: bool,
}

impl ShipColumns {
    /// `None` unless the line is a header with an MMSI column. The error says what else it lacks.
    pub fn find(line: &str) -> Option<Result<ShipColumns, String>> {
        // A cheap look first, since every line before a log's first record comes here.
        if !["mmsi", "user", "ssvid"].iter().any(|word| words::holds(line, word)) {
            return None;
        }
        let header = Header::read(line)?;
        let is_mmsi = |key: &String| key.starts_with("mmsi") || key.ends_with("mmsi");
        let mmsi = header.named(MMSI).or_else(|| header.keys.iter().position(is_mmsi))?;
        let metric_speed = header.decorated(SPEED, &["mps", "ms"], None);
        let speed = header.decorated(SPEED, KNOTS, None);
        let mut columns = ShipColumns {
            mmsi,
            fix: None,
            speed: speed.or(metric_speed),
            speed_unit_mps: if speed.is_some() { leadtime_base::units::KNOT_MPS } else { 1.0 },
            course: header.decorated(&["cog", "courseoverground", "course"], DEGREES, None),
            heading: header.decorated(&["trueheading", "heading", "hdg"], DEGREES, None),
            turn: header.named(&["rot", "rateofturn"]),
            status: header.named(STATUS),
            class: header.named(CLASS),
            name: header.named(&["vesselname", "shipname", "name"]),
            call_sign: header.named(&["callsign"]),
            ship_type: header.named(SHIP_TYPE),
            length: header.decorated(&["length", "loa", "shiplength"], METRES, None),
            beam: header.decorated(&["width", "beam", "breadth"], METRES, None),
            sides: SIDES.map(|names| header.named(names)),
            scene: header.named(&["encounterid", "encounter", "sceneid", "scene", "scenarioid"]),
            is_danish: header.named(&["typeofmobile"]).is_some(),
            header,
        };
        let header = &columns.header;
        let (latitude, longitude) = (header.latitude(), header.longitude());
        let has_particulars = columns.name.or(columns.length).or(columns.ship_type).is_some();
        if latitude.is_none() && longitude.is_none() && columns.speed.is_none() && has_particulars {
            return Some(Ok(columns));
        }
        let date = header.date(DATE);
        let (Some(latitude), Some((longitude, is_west)), Some(date)) = (latitude, longitude, date)
        else {
            return Some(Err(Header::lack(
                line,
                [latitude.is_some(), longitude.is_some(), date.is_some()],
            )));
        };
        columns.fix =
            Some(FixColumns { date, time: header.time(date), latitude, longitude, is_west });
        Some(Ok(columns))
    }
}
