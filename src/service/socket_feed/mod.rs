//! Feeds that come straight from a serial port, from a TCP server, or as UDP datagrams.

pub mod lines;
pub mod outage;
mod pieces;
pub mod serial;
pub mod tcp;
pub mod udp;

use std::convert::Infallible;
use std::io;
use std::sync::Arc;

use leadtime_feed::feed_settings::FeedSettings;

use crate::faults::Faults;
use crate::pipeline::Intake;

const READ_BYTES: usize = 1 << 16;

/// A `[[feed]]` that is not an MQTT topic.
pub struct SocketFeed {
    feed: FeedSettings,
    way: Transport,
}

enum Transport {
    Tcp { server: String },
    Udp(std::net::UdpSocket),
    Serial(std::path::PathBuf),
}

impl SocketFeed {
    /// Binds now, so that a taken port stops the start.
    pub fn open_all(feeds: &[FeedSettings]) -> anyhow::Result<Vec<SocketFeed>> {
        let mut opened = Vec::new();
        for (index, feed) in feeds.iter().enumerate() {
            let way = match (&feed.tcp, &feed.udp, &feed.serial) {
                (Some(server), ..) => Transport::Tcp { server: server.clone() },
                (_, Some(address), _) => {
                    Transport::Udp(udp::bind(&format!("feed[{index}]"), address, feed)?)
                }
                (.., Some(port)) => Transport::Serial(port.clone()),
                _ => continue,
            };
            opened.push(SocketFeed { feed: feed.clone(), way });
        }
        Ok(opened)
    }

    pub async fn run(self, intake: Arc<Intake>, faults: Faults) -> io::Result<Infallible> {
        match self.way {
            Transport::Tcp { server } => {
                Ok(tcp::follow(&server, &self.feed, &intake, &faults).await)
            }
            Transport::Serial(port) => {
                Ok(serial::follow(&port, &self.feed, &intake, &faults).await)
            }
            Transport::Udp(socket) => udp::receive(socket, &self.feed, &intake).await,
        }
    }
}
