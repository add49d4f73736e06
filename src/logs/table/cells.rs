//! Numbers and angles as spreadsheets and people write them.

/// What stands in a cell for "not known".
#[inline]
pub fn is_blank(cell: &str) -> bool {
    const MARKS: [&str; 12] =
        ["-", "--", "?", "na", "n/a", "#n/a", "nan", "nat", "null", "none", "\u{2013}", "\u{2014}"];
    match cell.as_bytes() {
        [] => true,
        [b'0'..=b'9', ..] | [_, _, _, _, _, ..] => false,
        _ => MARKS.iter().any(|mark| cell.eq_ignore_ascii_case(mark)),
    }
}

/// With a decimal point or a decimal comma.
pub fn number(cell: &str) -> Option<f64> {
    let respelt = || cell.replace(',', ".").replace('\u{2212}', "-").parse().ok();
    let in_any_form = || cell.parse().ok().or_else(respelt).filter(|it: &f64| it.is_finite());
    short_decimal(cell.as_bytes()).or_else(in_any_form)
}

/// Such as `-74.07157`, which is nearly every cell. Up to 15 digits and their power of ten are exact as
/// floats, so their quotient is the nearest float, as `parse` would give it.
fn short_decimal(cell: &[u8]) -> Option<f64> {
    let (sign, unsigned) = cell.strip_prefix(b"-").map_or((1.0, cell), |rest| (-1.0, rest));
    if unsigned.len() > 15 || !unsigned.first()?.is_ascii_digit() {
        return None;
    }
    let (mut digits, mut power, mut base) = (0, 1, 1);
    for byte in unsigned {
        match byte {
            b'0'..=b'9' => (digits, power) = (10 * digits + i64::from(byte - b'0'), base * power),
            b'.' if base == 1 => base = 10_i64,
            _ => return None,
        }
    }
    Some(sign * digits as f64 / power as f64)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_has_the_very_bits_that_the_standard_library_reads() {
        let numbers = (1..20_000_u64).map(|step| step.pow(3) * 97).map(|digits| digits.to_string());
        let pointed = numbers.flat_map(|digits| {
            (0..=digits.len()).map(move |at| format!("-{}.{}", &digits[..at], &digits[at..]))
        });
        let odd = ["0", "-0", "007", "1.2.3", "-", ".", "1e3", "--1", "1-", ""].map(String::from);
        for cell in pointed.chain(odd) {
            assert_eq!(
                number(&cell).map(f64::to_bits),
                cell.parse().ok().map(f64::to_bits),
                "{cell}"
            );
        }
    }
}
