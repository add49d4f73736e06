//! MQTT on a blocking socket: the least that can stand between the broker and the stopwatch.

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpStream};

use anyhow::{Result, ensure};
use bytes::BytesMut;
use rumqttc::{Connect, Packet, Publish, QoS, Subscribe};

const LARGEST_PACKET: usize = 1 << 20;

pub struct Wire {
    stream: TcpStream,
    outgoing: BytesMut,
    incoming: BytesMut,
    chunk: Vec<u8>,
}

impl Wire {
    pub fn connect(broker: SocketAddr, id: &str, filters: &[String]) -> Result<Wire> {
        let stream = TcpStream::connect(broker)?;
        stream.set_nodelay(true)?;
        let mut wire = Wire {
            stream,
            outgoing: BytesMut::new(),
            incoming: BytesMut::new(),
            chunk: vec![0; 1 << 16],
        };
        Connect { keep_alive: 3600, ..Connect::new(id) }.write(&mut wire.outgoing)?;
        wire.flush()?;
        wire.read()?;
        for (pkid, filter) in (1..).zip(filters) {
            Subscribe { pkid, ..Subscribe::new(filter, QoS::AtMostOnce) }
                .write(&mut wire.outgoing)?;
        }
        wire.flush()?;
        Ok(wire)
    }

    /// Adds a message, at QoS 0, to the next write.
    pub fn queue(&mut self, prefix: &str, topic: &str, payload: &str) -> Result<()> {
        Publish::new([prefix, topic].concat(), QoS::AtMostOnce, payload)
            .write(&mut self.outgoing)?;
        Ok(())
    }

    pub fn flush(&mut self) -> Result<()> {
        self.stream.write_all(&self.outgoing)?;
        self.outgoing.clear();
        Ok(())
    }

    pub fn read(&mut self) -> Result<Packet> {
        loop {
            match Packet::read(&mut self.incoming, LARGEST_PACKET) {
                Err(rumqttc::Error::InsufficientBytes(_)) => {
                    let length = self.stream.read(&mut self.chunk)?;
                    ensure!(length > 0, "the broker hung up");
                    self.incoming.extend_from_slice(&self.chunk[..length]);
                }
                packet => return Ok(packet?),
            }
        }
    }
}
