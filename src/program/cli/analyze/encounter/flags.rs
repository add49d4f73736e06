//! Reads the values of `--own`, `--target` and `--factor`.

use leadtime_base::units::{KNOT_MPS, NAUTICAL_MILE_M};
use leadtime_base::{Ne, did_you_mean};
use leadtime_risk::navigator::{Ergonomics, Experience, Processing, Stress};
use leadtime_ship::encounter::Motion;
use serde::de::DeserializeOwned;
use serde::de::value::{Error, StrDeserializer};

const DEGREES: (&str, f64) = ("degrees", 360.0);
const KNOTS: (&str, f64) = ("knots", 100.0);

#[derive(Clone, Copy)]
pub(super) enum NavigatorFactor {
    Experience(Experience),
    Stress(Stress),
    Ergonomics(Ergonomics),
    Processing(Processing),
}

pub(super) fn own(text: &str) -> Result<Motion, String> {
    let [course_deg, knots] = numbers(text, [DEGREES, KNOTS])?;
    Ok(Motion::along(course_deg, knots * KNOT_MPS))
}

pub(super) fn target(text: &str) -> Result<(Ne, Motion), String> {
    let [bearing_deg, miles, course_deg, knots] =
        numbers(text, [DEGREES, ("NM", 100.0), DEGREES, KNOTS])?;
    Ok((
        Ne::toward(bearing_deg, miles * NAUTICAL_MILE_M),
        Motion::along(course_deg, knots * KNOT_MPS),
    ))
}

/// Numbers between commas, each from zero to the most that its unit allows.
fn numbers<const N: usize>(text: &str, units: [(&str, f64); N]) -> Result<[f64; N], String> {
    let parts: Vec<&str> = text.split(',').collect();
    if parts.len() != N {
        return Err(format!("give {N} numbers with commas between them"));
    }
    let mut values = [0.0; N];
    for ((value, part), (unit, most)) in values.iter_mut().zip(parts).zip(units) {
        let number = part.trim().parse().ok().filter(|number| (0.0..=most).contains(number));
        *value = number.ok_or(format!("{part:?} is not from 0 to {most} {unit}"))?;
    }
    Ok(values)
}

pub(super) fn factor(text: &str) -> Result<NavigatorFactor, String> {
    fn named<T: DeserializeOwned>(level: &str) -> Result<T, String> {
        T::deserialize(StrDeserializer::<Error>::new(level))
            .map_err(|error| error.to_string().replace("variant", "level"))
    }
    match text.split_once('=').ok_or("write a factor and its level, such as stress=high")? {
        ("experience", level) => named(level).map(NavigatorFactor::Experience),
        ("stress", level) => named(level).map(NavigatorFactor::Stress),
        ("ergonomics", level) => named(level).map(NavigatorFactor::Ergonomics),
        ("processing", level) => named(level).map(NavigatorFactor::Processing),
        (other, _) => Err(format!(
            "unknown factor; {}",
            did_you_mean(other, ["experience", "stress", "ergonomics", "processing"])
        )),
    }
}
