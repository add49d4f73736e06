//! The ids in an iceberg table, as spreadsheets and data frames leave them.

use super::row::SightingRow;
use crate::dates::WrittenTime;

/// Fewer rows than these show no pattern.
const LEAST_ROWS: usize = 3;

/// A column with a gap in it has its whole numbers written as `22.0`.
pub fn tidied(cell: &str) -> &str {
    let is_whole = |(whole, zeros): &(&str, &str)| {
        whole.parse::<u64>().is_ok()
            && !zeros.is_empty()
            && zeros.len() < 3
            && zeros.bytes().all(|digit| digit == b'0')
    };
    cell.split_once(['.', ',']).filter(is_whole).map_or(cell, |(whole, _)| whole)
}

/// What the ids seem to be, if they seem not to name icebergs. Each row of a census, taken at one time, is
/// rightly another iceberg.
pub fn other_meaning(sightings: &[SightingRow]) -> Option<&'static str> {
    if sightings.len() < LEAST_ROWS || sightings.windows(2).all(|pair| pair[0].time == pair[1].time)
    {
        return None;
    }
    let is_date = |sighting: &SightingRow| {
        // Five digits may be a spreadsheet's day, but far more often a beacon's number.
        let written = WrittenTime::parse(&sighting.id).filter(|_| sighting.id.len() > 5);
        let orders = [crate::DateOrder::DayFirst, crate::DateOrder::MonthFirst];
        orders
            .into_iter()
            .filter_map(|order| written?.time(order))
            .any(|time| time.midnight() == sighting.time.midnight())
    };
    if sightings.iter().all(is_date) {
        return Some("holds the date");
    }
    let mut numbers: Vec<u64> =
        sightings.iter().map(|sighting| sighting.id.parse().ok()).collect::<Option<_>>()?;
    numbers.sort_unstable();
    // Some rows may have been dropped.
    let is_dense = numbers[numbers.len() - 1] - numbers[0] < 2 * numbers.len() as u64;
    (is_dense && numbers.windows(2).all(|pair| pair[0] != pair[1]))
        .then_some("only counts the rows")
}
