//! Recognises the logs of an NMEA 2000 network, which are not read.

pub const ADVICE: &str = "this is an NMEA 2000 log, which leadtime does not read; let a Signal K server play it and log its deltas, or convert it with canboat's analyzer and n2k-signalk, and give those deltas";

/// Whether the line is as canboat, candump, or a gateway by Actisense, Yacht Devices or Digital Yacht
/// writes it. `$PCDIN` and `$MXPGN` count too, though they can stand among NMEA 0183.
pub fn is_line(line: &str) -> bool {
    let is_hex = |word: &str, length: usize| {
        word.len() == length && word.bytes().all(|byte| byte.is_ascii_hexdigit())
    };
    let is_pgn = |word: &str| word.parse().is_ok_and(|pgn: u32| (59_392..=131_071).contains(&pgn));
    let words: Vec<&str> =
        line.split([',', ';', ' ', '\t', '#']).filter(|word| !word.is_empty()).take(16).collect();
    let has_frame = words.array_windows().any(|[before, id]| {
        is_hex(id, 8) && (matches!(*before, "R" | "T") || before.contains("can"))
    });
    let is_canboat = words.iter().position(|word| is_pgn(word)).is_some_and(|at| {
        words.len() > at + 4 && words[at + 4..].iter().all(|byte| is_hex(byte, 2))
    });
    let is_actisense = matches!(words[..], [time, route, pgn, _] if time.starts_with('A') && is_hex(route, 5) && is_hex(pgn, 5));
    has_frame
        || is_canboat
        || is_actisense
        || is_wrapped(line)
        || line.contains("\"pgn\"")
        || line.contains(",NMEA2000,")
}

/// Whether it is an NMEA 2000 message in the shape of a sentence.
pub fn is_wrapped(line: &str) -> bool {
    ["$PCDIN,", "$MXPGN,", "!PDGY,", "$PDGY,"].iter().any(|start| line.contains(start))
}
