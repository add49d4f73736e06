//! `[[modbus]]`: a Modbus TCP server, and what its registers and bits mean.

use std::collections::BTreeMap;

use leadtime_base::topic::{TOPIC_LEVEL_MEND, is_topic_level};
use leadtime_base::{Conflict, Span, checked_number, did_you_mean, require};
use leadtime_feed::feed_settings::has_port;
use schemars::JsonSchema;
use serde::Deserialize;

checked_number!(Address(u16), 0, 65_535, "an address from 0 to 65,535");
checked_number!(UnitId(u8), 0, 255, "a unit from 0 to 255");
checked_number!(Bit(u8), 0, 31, "a bit from 0 to 31");
checked_number!(Number(f64), -1e15, 1e15, "a number");

const PLANT_STATES: [&str; 3] = ["ok", "degraded", "failed"];
const DP_STATES: [&str; 4] = ["normal", "degraded", "blackout", "drive-off"];
/// Fields that the adapter fills in itself, or leaves to the time of arrival.
const NOT_READ: [&str; 2] = ["time", "for"];

#[derive(Clone, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ModbusSettings {
    /// The name that the server has in status, alerts, recordings and `[source.<name>]`.
    pub source: String,
    /// `host:port`; the usual port is 502.
    pub tcp: String,
    /// The unit identifier; 1 by default.
    #[serde(default = "first_unit")]
    pub unit: UnitId,
    /// How often to read: 0.1s to 1min, and 1s by default.
    #[serde(default = "every_second")]
    pub every: Span,
    /// Of numbers that take several registers.
    #[serde(default)]
    pub word_order: WordOrder,
    #[serde(default)]
    pub read: Vec<Point>,
    /// A coil that is set while a warning or an alarm sounds. Without it, none is written.
    pub horn_coil: Option<Address>,
    /// A coil that changes every second while the daemon keeps watch. Without it, none is written.
    pub heartbeat_coil: Option<Address>,
}

/// One value. Give its address, counted from 0, in one of `holding`, `input`, `coil` and `discrete`.
#[derive(Clone, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Point {
    /// `dp.<field>`, `weather.<field>`, `plant.<component>`, or `alive` for a counter that must keep changing.
    pub to: Target,
    pub holding: Option<Address>,
    pub input: Option<Address>,
    pub coil: Option<Address>,
    pub discrete: Option<Address>,
    /// Of a register; `u16` by default.
    #[serde(rename = "type")]
    pub number_type: Option<NumberType>,
    /// In place of the server's.
    pub word_order: Option<WordOrder>,
    /// Takes one bit of a register. Bit 0 is the lowest.
    pub bit: Option<Bit>,
    /// The value is the register times `scale`, plus `offset`.
    pub scale: Option<Number>,
    pub offset: Option<Number>,
    /// What the register holds when the server itself has no value.
    pub unknown: Option<Number>,
    /// For a state: the word for each value, such as `{ 0 = "ok", 1 = "failed" }`.
    #[serde(default)]
    pub states: BTreeMap<String, String>,
}

#[derive(Clone, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(try_from = "String")]
#[schemars(inline, with = "String")]
pub enum Target {
    /// A field of the JSON on a topic such as `in/dp`.
    Field {
        topic: String,
        name: String,
    },
    Alive,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ModbusTable {
    Holding,
    Input,
    Coil,
    Discrete,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum NumberType {
    #[default]
    U16,
    I16,
    U32,
    I32,
    F32,
    F64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum WordOrder {
    /// The first register holds the highest bits.
    #[default]
    HighFirst,
    LowFirst,
}

fn first_unit() -> UnitId {
    UnitId(1)
}

fn every_second() -> Span {
    Span::from_seconds(1.0)
}

impl NumberType {
    pub fn registers(self) -> u16 {
        match self {
            NumberType::U16 | NumberType::I16 => 1,
            NumberType::U32 | NumberType::I32 | NumberType::F32 => 2,
            NumberType::F64 => 4,
        }
    }
}

impl TryFrom<String> for Target {
    type Error = String;

    fn try_from(text: String) -> Result<Target, String> {
        let mend = "write dp.<field>, weather.<field>, plant.<component> or alive";
        let (input, name) = match text.strip_prefix("in/").unwrap_or(&text).split_once('.') {
            None if text == "alive" => return Ok(Target::Alive),
            Some((input @ ("dp" | "weather" | "plant"), name)) if !name.is_empty() => (input, name),
            _ => return Err(mend.into()),
        };
        let topic = format!("in/{input}");
        let fields = fields_of(&topic);
        if input != "plant" && !fields.iter().any(|field| field == name) {
            let guess = did_you_mean(name, fields.iter().map(String::as_str));
            return Err(format!("{topic} has no field `{name}`; {guess}"));
        }
        Ok(Target::Field { topic, name: name.into() })
    }
}

/// From the payload's schema, so that a new field can be read as soon as it exists.
fn fields_of(topic: &str) -> Vec<String> {
    let schemas = leadtime_feed::schemas();
    let schema = schemas.iter().find(|(name, _)| *name == topic);
    let fields = schema.and_then(|(_, schema)| schema.get("properties")?.as_object());
    let names = fields.into_iter().flat_map(|fields| fields.keys());
    names.filter(|name| !NOT_READ.contains(&name.as_str())).cloned().collect()
}

impl Point {
    fn addresses(&self) -> impl Iterator<Item = (ModbusTable, u16)> {
        let all = [
            (ModbusTable::Holding, self.holding),
            (ModbusTable::Input, self.input),
            (ModbusTable::Coil, self.coil),
            (ModbusTable::Discrete, self.discrete),
        ];
        all.into_iter().filter_map(|(table, address)| Some((table, address?.0)))
    }

    pub fn address(&self) -> (ModbusTable, u16) {
        self.addresses().next().expect("the settings were checked")
    }

    /// How many registers or bits it takes.
    pub fn length(&self) -> u16 {
        self.number_type.unwrap_or_default().registers()
    }

    /// The words that its field takes. A number takes none.
    fn words(&self) -> &'static [&'static str] {
        match &self.to {
            Target::Field { topic, .. } if topic == "in/plant" => &PLANT_STATES,
            Target::Field { name, .. } if name == "state" => &DP_STATES,
            _ => &[],
        }
    }

    fn check(&self, whole: &str) -> Result<(), Conflict> {
        let key = |name: &str| format!("{whole}.{name}");
        let mend = "give exactly one of holding, input, coil and discrete";
        require(self.addresses().count() == 1, whole, mend)?;
        let (table, address) = self.address();
        let fits = address.checked_add(self.length() - 1).is_some();
        require(fits, whole, "the number ends beyond address 65,535")?;
        let is_register = matches!(table, ModbusTable::Holding | ModbusTable::Input);
        let is_plain = self.number_type.is_none() && self.bit.is_none();
        require(
            is_register || is_plain,
            whole,
            "a coil or a discrete input has no type and no bit",
        )?;
        let is_whole = !matches!(self.number_type, Some(NumberType::F32 | NumberType::F64));
        let has_bit = |bit: Bit| is_whole && u16::from(bit.0) < 16 * self.length();
        require(self.bit.is_none_or(has_bit), &key("bit"), "this type has no such bit")?;
        require(self.scale.is_none_or(|scale| scale.0 != 0.0), &key("scale"), "must not be 0")?;
        let words = self.words();
        if words.is_empty() {
            return require(
                self.states.is_empty(),
                &key("states"),
                "this field is a number; remove them",
            );
        }
        let mend = format!("say which value means what, as in {{ 0 = \"{}\" }}", words[0]);
        require(!self.states.is_empty(), &key("states"), mend)?;
        let is_scaled = self.scale.is_some() || self.offset.is_some();
        require(!is_scaled, whole, "a state has no scale and no offset")?;
        for (value, word) in &self.states {
            let mend = format!("`{value}` is no whole number");
            require(value.parse::<i64>().is_ok(), &key("states"), mend)?;
            let mend = format!("`{word}` is not one of {}", words.join(", "));
            require(words.contains(&word.as_str()), &key("states"), mend)?;
        }
        Ok(())
    }
}

impl ModbusSettings {
    fn reads(&self, input: &str, field: &str) -> bool {
        let target = Target::Field { topic: format!("in/{input}"), name: field.into() };
        self.read.iter().any(|point| point.to == target)
    }

    fn check(&self, whole: &str) -> Result<(), Conflict> {
        let key = |name: &str| format!("{whole}.{name}");
        require(is_topic_level(&self.source), &key("source"), TOPIC_LEVEL_MEND)?;
        let mend = "must be a host and a port, such as \"192.168.1.40:502\"";
        require(has_port(&self.tcp), &key("tcp"), mend)?;
        require((0.1..=60.0).contains(&self.every.seconds()), &key("every"), "use 0.1s to 1min")?;
        let writes = self.horn_coil.or(self.heartbeat_coil).is_some();
        require(writes || !self.read.is_empty(), whole, "give `read`, or a coil to write")?;
        let are_apart = self.horn_coil.is_none() || self.horn_coil != self.heartbeat_coil;
        require(are_apart, &key("heartbeat_coil"), "must differ from horn_coil")?;
        for (index, point) in self.read.iter().enumerate() {
            point.check(&key(&format!("read[{index}]")))?;
        }
        let is_dp =
            |point: &Point| matches!(&point.to, Target::Field { topic, .. } if topic == "in/dp");
        let has_position = [["lat", "lon"], ["north_m", "east_m"]]
            .iter()
            .any(|pair| pair.iter().all(|field| self.reads("dp", field)));
        let mend = "in/dp needs a position: read dp.north_m and dp.east_m, or dp.lat and dp.lon";
        require(has_position || !self.read.iter().any(is_dp), &key("read"), mend)?;
        for [speed, direction] in [["wind_mps", "wind_from_deg"], ["current_mps", "current_to_deg"]]
        {
            let is_paired = self.reads("weather", speed) == self.reads("weather", direction);
            let mend = format!("read both weather.{speed} and weather.{direction}, or neither");
            require(is_paired, &key("read"), mend)?;
        }
        Ok(())
    }
}

pub(crate) fn check_modbus(servers: &[ModbusSettings]) -> Result<(), Conflict> {
    for (index, server) in servers.iter().enumerate() {
        server.check(&format!("modbus[{index}]"))?;
        let is_first = servers[..index].iter().all(|other| other.source != server.source);
        require(is_first, &format!("modbus[{index}].source"), "another server has this name")?;
    }
    Ok(())
}
