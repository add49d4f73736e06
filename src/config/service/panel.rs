//! `[[panel]]`: a bridge alert panel, which gets alert sentences and may send ACN.

use std::collections::BTreeMap;
use std::net::SocketAddr;
use std::path::PathBuf;

use leadtime_base::topic::{TOPIC_LEVEL_MEND, is_topic_level};
use leadtime_base::{Conflict, require};
use leadtime_feed::feed_settings::{Baud, FeedSettings, has_port};
use schemars::JsonSchema;
use serde::Deserialize;

/// Give one of `serial`, `tcp`, `tcp_listen` and `udp`.
#[derive(Clone, Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct PanelSettings {
    /// The name that the panel has in status, alerts and recordings.
    pub name: String,
    /// A serial port, such as `/dev/ttyS1`.
    pub serial: Option<PathBuf>,
    /// The serial port's speed; 4800 by default.
    pub baud: Option<Baud>,
    /// `host:port` of a panel or serial server to connect to.
    pub tcp: Option<String>,
    /// `address:port` on which panels connect to us.
    pub tcp_listen: Option<SocketAddr>,
    /// `address:port` to send datagrams to. It may be a broadcast address or a multicast group.
    pub udp: Option<SocketAddr>,
    /// `address:port` to receive ACN on. Without it, only replies from the `udp` address are taken.
    pub udp_listen: Option<SocketAddr>,
    /// The network of a multicast group: an interface's IPv4 address.
    pub interface: Option<std::net::Ipv4Addr>,
    /// Allows listening beyond loopback, where anybody on the network can then acknowledge.
    #[serde(default)]
    pub open: bool,
}

pub(crate) fn check_panels(
    panels: &[PanelSettings],
    feeds: &[FeedSettings],
) -> Result<(), Conflict> {
    for (index, panel) in panels.iter().enumerate() {
        let whole = format!("panel[{index}]");
        let key = |name: &str| format!("{whole}.{name}");
        require(is_topic_level(&panel.name), &key("name"), TOPIC_LEVEL_MEND)?;
        let is_first = panels[..index].iter().all(|other| other.name != panel.name);
        require(is_first, &key("name"), "another panel has this name")?;
        let ways = [
            panel.serial.is_some(),
            panel.tcp.is_some(),
            panel.tcp_listen.is_some(),
            panel.udp.is_some(),
        ];
        let mend = "give exactly one of serial, tcp, tcp_listen and udp";
        require(ways.iter().filter(|given| **given).count() == 1, &whole, mend)?;
        let mend = "must be a host and a port, such as \"192.168.1.30:4001\"";
        require(panel.tcp.as_deref().is_none_or(has_port), &key("tcp"), mend)?;
        let mend = "is for a port in serial; give one, or remove it";
        require(panel.baud.is_none() || panel.serial.is_some(), &key("baud"), mend)?;
        let mend = "goes with udp, which says where to send";
        require(panel.udp_listen.is_none() || panel.udp.is_some(), &key("udp_listen"), mend)?;
        let has_group = panel.udp.iter().chain(&panel.udp_listen).any(|it| it.ip().is_multicast());
        let mend = "is for a multicast group; give one, or remove it";
        require(panel.interface.is_none() || has_group, &key("interface"), mend)?;
        let is_local = |address: SocketAddr| {
            let on_loopback = panel.interface.is_some_and(|interface| interface.is_loopback());
            address.ip().is_loopback() || (address.ip().is_multicast() && on_loopback)
        };
        for (name, address) in [("tcp_listen", panel.tcp_listen), ("udp_listen", panel.udp_listen)]
        {
            let mend =
                "anybody on the network could acknowledge there; set open = true to allow that";
            require(panel.open || address.is_none_or(is_local), &key(name), mend)?;
        }
    }
    check_serial_ports(panels, feeds)
}

/// Two readers of one port would each get half of its characters.
fn check_serial_ports(panels: &[PanelSettings], feeds: &[FeedSettings]) -> Result<(), Conflict> {
    let of_feeds = feeds.iter().map(|feed| ("feed", &feed.serial)).enumerate();
    let of_panels = panels.iter().map(|panel| ("panel", &panel.serial)).enumerate();
    let mut users = BTreeMap::new();
    for (index, (section, port)) in of_feeds.chain(of_panels) {
        let user = format!("{section}[{index}]");
        let Some(other) = port.as_ref().and_then(|port| users.insert(port, user.clone())) else {
            continue;
        };
        require(
            false,
            &format!("{user}.serial"),
            format_args!("{other} uses this port; give each its own"),
        )?;
    }
    Ok(())
}
