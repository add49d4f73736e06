//! The words that some tables have in place of AIS codes.

/// Each code by a part of its name. The first that fits counts.
const STATUSES: [(&str, u8); 13] = [
    ("engine", 0),
    ("anchor", 1),
    ("command", 2),
    ("restricted", 3),
    ("constrained", 4),
    ("moored", 5),
    ("aground", 6),
    ("fishing", 7),
    ("sailing", 8),
    ("[hsc]", 9),
    ("astern", 11),
    ("pushing", 12),
    ("sart", 14),
];
const SHIP_TYPES: [(&str, u8); 24] = [
    ("fishing", 30),
    ("long/wide", 32),
    ("towing", 31),
    ("dredg", 33),
    ("diving", 34),
    ("military", 35),
    ("sailing", 36),
    ("pleasure", 37),
    ("hsc", 40),
    ("high speed", 40),
    ("high-speed", 40),
    ("pilot", 50),
    ("sar", 51),
    ("rescue", 51),
    ("tug", 52),
    ("tender", 53),
    ("pollution", 54),
    ("law", 55),
    ("medical", 58),
    ("passenger", 60),
    ("cargo", 70),
    ("tanker", 80),
    ("other", 90),
    ("wig", 20),
];

pub fn status(cell: &str) -> Option<u8> {
    code(cell, &STATUSES)
}

pub fn ship_type(cell: &str) -> Option<u8> {
    code(cell, &SHIP_TYPES)
}

pub fn holds(cell: &str, word: &str) -> bool {
    cell.as_bytes().windows(word.len()).any(|part| part.eq_ignore_ascii_case(word.as_bytes()))
}

fn code(cell: &str, codes: &[(&str, u8)]) -> Option<u8> {
    codes.iter().find(|(word, _)| holds(cell, word)).map(|(_, code)| *code)
}
