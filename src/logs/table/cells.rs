//! Numbers and angles as spreadsheets and people write them.

/// What stands in a cell for "not known".
pub fn is_blank(cell: &str) -> bool {
    let marks = [
        "", "-", "--", "?", "na", "n/a", "#n/a", "nan", "nat", "null", "none", "\u{2013}",
        "\u{2014}",
    ];
    cell.len() <= 4
        && !cell.starts_with(|first: char| first.is_ascii_digit())
        && marks.iter().any(|mark| cell.eq_ignore_ascii_case(mark))
}

/// With a decimal point or a decimal comma.
pub fn number(cell: &str) -> Option<f64> {
    let respelt = || cell.replace(',', ".").replace('\u{2212}', "-").parse().ok();
    cell.parse().ok().or_else(respelt).filter(|number: &f64| number.is_finite())
}

/// `1,200` and `1.200` are each twelve hundred to some, and 1.2 to others.
pub fn may_group_thousands(cell: &str, mark: char) -> bool {
    cell.split_once(mark).is_some_and(|(whole, rest)| {
        (1..=3).contains(&whole.len()) && !whole.starts_with('0') && rest.len() == 3
    })
}

/// Decimal degrees, or degrees, minutes and seconds, with a sign or one of the `sides`, of which the
/// second is the negative one.
pub fn angle_deg(cell: &str, sides: [char; 2]) -> Option<f64> {
    if let Some(plain) = number(cell) {
        return Some(plain);
    }
    let cell = cell.to_ascii_uppercase().replace('\u{2212}', "-");
    let without = |side: char| cell.strip_suffix(side).or(cell.strip_prefix(side));
    let (sign, unsigned) = match (without(sides[0]), without(sides[1]), cell.strip_prefix('-')) {
        (Some(rest), None, None) => (1.0, rest),
        (None, Some(rest), None) | (None, None, Some(rest)) => (-1.0, rest),
        (None, None, None) => (1.0, cell.as_str()),
        _ => return None,
    };
    let is_mark = |mark: char| mark.is_whitespace() || "°º'\"′″’”:-".contains(mark);
    let parts: Vec<f64> = unsigned
        .split(is_mark)
        .filter(|part| !part.is_empty())
        .map(number)
        .collect::<Option<_>>()?;
    let is_sound = |larger: f64, smaller: f64| larger.fract() == 0.0 && smaller < 60.0;
    let degrees = match parts[..] {
        _ if unsigned.trim().starts_with('-') || unsigned.trim().ends_with('-') => return None,
        [degrees] => degrees,
        [degrees, minutes] if is_sound(degrees, minutes) => degrees + minutes / 60.0,
        [degrees, minutes, seconds] if is_sound(degrees, minutes) && is_sound(minutes, seconds) => {
            degrees + minutes / 60.0 + seconds / 3600.0
        }
        _ => return None,
    };
    Some(sign * degrees)
}
