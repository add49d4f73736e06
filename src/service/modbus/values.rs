//! From registers to the payloads of `in/dp`, `in/weather` and `in/plant`.

use std::collections::BTreeMap;

use leadtime_config::service::{ModbusSettings, NumberType, Point, Target, WordOrder};
use serde_json::{Map, Value};

use super::requests::Readings;

/// Every field that the table names, by topic. One that is not known is `null`.
///
/// Several points may give one field, such as a trip bit and then a fault bit: the first with a value counts.
pub fn fields<'a>(
    server: &'a ModbusSettings,
    readings: &Readings,
) -> BTreeMap<&'a str, Map<String, Value>> {
    let mut topics = BTreeMap::<&str, Map<String, Value>>::new();
    let mut unread = Vec::new();
    for point in &server.read {
        let Target::Field { topic, name } = &point.to else { continue };
        let field = topics.entry(topic).or_default().entry(name).or_insert(Value::Null);
        if !field.is_null() || unread.contains(&&point.to) {
            continue;
        }
        match number(point, server.word_order, readings) {
            Some(number) => *field = value(point, number),
            // A trip bit that cannot be read must not let a later point say that all is well.
            None if !point.states.is_empty() => unread.push(&point.to),
            None => {}
        }
    }
    topics
}

/// What the point's registers hold, before any scale.
pub fn number(point: &Point, usual_order: WordOrder, readings: &Readings) -> Option<f64> {
    let (table, first) = point.address();
    let words = (0..point.length()).map(|index| readings.get(&(table, first + index)).copied());
    let mut words: Vec<u16> = words.collect::<Option<_>>()?;
    if point.word_order.unwrap_or(usual_order) == WordOrder::LowFirst {
        words.reverse();
    }
    let bits = words.iter().fold(0, |bits, word| bits << 16 | u64::from(*word));
    let whole = match point.number_type.unwrap_or_default() {
        NumberType::U16 | NumberType::U32 => bits as f64,
        NumberType::I16 => f64::from(bits as i16),
        NumberType::I32 => f64::from(bits as i32),
        NumberType::F32 => f64::from(f32::from_bits(bits as u32)),
        NumberType::F64 => f64::from_bits(bits),
    };
    // The settings may give more digits than the register holds.
    let is_unknown = point.unknown.is_some_and(|unknown| match point.number_type {
        Some(NumberType::F32) => unknown.0 as f32 == whole as f32,
        _ => unknown.0 == whole,
    });
    let number = point.bit.map_or(whole, |bit| (bits >> bit.0 & 1) as f64);
    (whole.is_finite() && !is_unknown).then_some(number)
}

fn value(point: &Point, number: f64) -> Value {
    if point.states.is_empty() {
        let scaled = number * point.scale.map_or(1.0, |scale| scale.0);
        return (scaled + point.offset.map_or(0.0, |offset| offset.0)).into();
    }
    let state = point.states.iter().find(|(value, _)| value.parse() == Ok(number));
    state.map_or(Value::Null, |(_, word)| word.as_str().into())
}

#[cfg(test)]
mod tests {
    use leadtime_config::Settings;
    use leadtime_config::service::ModbusTable;
    use serde_json::json;

    use super::*;

    /// `words` lie in the holding registers from 0.
    fn read(points: &str, words: &[u16]) -> Value {
        let text =
            format!("site.name = 'a'\n[[modbus]]\nsource = 'a'\ntcp = 'a:1'\nread = [{points}]");
        let settings = Settings::from_toml(&text).unwrap();
        let readings =
            (0..).map(|address| (ModbusTable::Holding, address)).zip(words.iter().copied());
        let mut topics = fields(&settings.modbus[0], &readings.collect());
        topics.pop_first().unwrap().1.into_iter().next().unwrap().1
    }

    /// The words are those of Python's `struct.pack`.
    #[test]
    fn each_type_is_read_in_either_word_order() {
        for (keys, words, expected) in [
            ("scale = 0.5, offset = -1", &[0xffff][..], json!(32766.5)),
            ("type = 'i16'", &[0xff85], json!(-123.0)),
            ("type = 'u32'", &[0x8001, 0x0002], json!(2_147_549_186.0)),
            ("type = 'i32', word_order = 'low-first'", &[0x1dc0, 0xfffe], json!(-123_456.0)),
            ("type = 'f32'", &[0x4148, 0x0000], json!(12.5)),
            (
                "type = 'f64', word_order = 'low-first'",
                &[0x2d18, 0x5444, 0x21fb, 0x4009],
                json!(std::f64::consts::PI),
            ),
            ("type = 'u32', bit = 17", &[0x0002, 0x0000], json!(1.0)),
            ("type = 'f32'", &[0x7fc0, 0x0000], Value::Null),
            ("type = 'f32', unknown = -999.9", &[0xc479, 0xf99a], Value::Null),
            ("type = 'i16', unknown = -32768", &[0x8000], Value::Null),
            ("type = 'u32'", &[1], Value::Null),
        ] {
            let point = format!("{{ to = 'weather.wave_height_m', holding = 0, {keys} }}");
            assert_eq!(read(&point, words), expected, "{keys}");
        }
    }

    #[test]
    fn the_first_point_with_a_state_decides_and_one_that_is_unread_leaves_it_unknown() {
        let points = "{ to = 'plant.ups', holding = 1, bit = 3, states = { 1 = 'failed' } },
                      { to = 'plant.ups', holding = 0, states = { 0 = 'ok', 1 = 'degraded' } }";
        let states =
            [&[0, 0][..], &[1, 0], &[1, 8], &[7, 0], &[0]].map(|words| read(points, words));
        assert_eq!(json!(states), json!(["ok", "degraded", "failed", null, null]));
    }
}
