//! The rows that OpenCPN's data monitor logs: `received_at,protocol,source,msg_type,raw_data`.

pub const HEADER: &str = "received_at,protocol,source,msg_type,raw_data";

/// The delta in a Signal K row, given what follows its stamp. As in any CSV, its quotes are doubled.
pub fn signalk_delta(row: &str) -> Option<String> {
    let (_, quoted) = row.strip_prefix("SignalK,")?.split_once(",\"{")?;
    Some(format!("{{{}", quoted.strip_suffix('"')?.replace("\"\"", "\"")))
}
