//! What a message costs in the broker's memory.

use rmqtt::codec::v5::PublishProperties;
use rmqtt::types::{ClientId, From, Id, Publish};

/// A message's boxes and its place in a queue.
const OVERHEAD_BYTES: usize = 512;
/// The same for each user property of MQTT 5.
const PROPERTY_BYTES: usize = 192;

pub fn weight(message: &Publish) -> usize {
    let properties = message.properties.as_ref().map_or(0, weight_of_properties);
    OVERHEAD_BYTES + message.topic.len() + message.payload.len() + properties
}

fn weight_of_properties(properties: &PublishProperties) -> usize {
    let pairs = properties.user_properties.iter();
    let pairs: usize = pairs.map(|(key, value)| PROPERTY_BYTES + key.len() + value.len()).sum();
    let texts = [&properties.content_type, &properties.response_topic].into_iter().flatten();
    let texts: usize = texts.map(|text| text.len()).sum();
    pairs + texts + properties.correlation_data.as_ref().map_or(0, |data| data.len())
}

/// As it came, each part is a slice that keeps its sender's whole receive buffer alive.
pub fn detach(message: &mut Publish) {
    message.topic = message.topic.to_string().into();
    message.payload = message.payload.to_vec().into();
    let Some(properties) = &mut message.properties else { return };
    let pairs = properties.user_properties.iter_mut().flat_map(|(key, value)| [key, value]);
    let texts = [&mut properties.content_type, &mut properties.response_topic];
    for text in pairs.chain(texts.into_iter().flatten()) {
        *text = text.to_string().into();
    }
    if let Some(data) = &mut properties.correlation_data {
        *data = data.to_vec().into();
    }
}

/// Stands for the sender of a message that is kept. Its true name is a slice of its buffer too.
pub fn nobody() -> From {
    From::from_custom(Id::from(0, ClientId::default()))
}
