//! Where a broker is and how to get in.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};

use leadtime_config::Loaded;
use leadtime_config::service::{BrokerUrl, Secret};
use rumqttc::{
    AsyncClient, ConnectReturnCode, ConnectionError, EventLoop, LastWill, MqttOptions,
    NetworkOptions, StateError, Transport,
};

use crate::secrets;

/// A dead link is noticed, and the last will sent, within about twice this many seconds.
const KEEP_ALIVE_S: u16 = 5;
/// The most that MQTT allows. With less, one large retained message would end every connection.
const LARGEST_PACKET: usize = 256 << 20;
const WAITING_REQUESTS: usize = 256;
const REQUESTS_IN_A_WRITE: usize = 32;

#[derive(Clone)]
pub struct Endpoint {
    pub url: BrokerUrl,
    login: Option<(String, Option<Secret>)>,
    transport: Transport,
}

impl Endpoint {
    /// The broker of the settings. On an embedded one, it takes the account that may do most.
    pub fn of(loaded: &Loaded) -> anyhow::Result<Endpoint> {
        let (mqtt, folder) = (&loaded.settings.mqtt, &loaded.folder);
        let url = mqtt
            .served()
            .map_or_else(|| mqtt.url(), |address| BrokerUrl::plain(reachable(address)));
        let transport =
            if url.tls { super::tls::transport(mqtt, folder)? } else { Transport::tcp() };
        let password =
            secrets::resolve("mqtt.password", &mqtt.password, &mqtt.password_file, folder)?;
        let may_use = |name: &String| mqtt.username.as_ref().is_none_or(|chosen| chosen == name);
        let accounts = mqtt.account.iter().filter(|(name, _)| password.is_none() && may_use(name));
        let login = match accounts.max_by_key(|(_, account)| account.role) {
            Some((name, account)) => {
                let key = format!("mqtt.account.{name}.password");
                let password =
                    secrets::resolve(&key, &account.password, &account.password_file, folder)?;
                Some((name.clone(), password))
            }
            None => mqtt.username.clone().map(|name| (name, password)),
        };
        Ok(Endpoint { url, login, transport })
    }

    /// A broker without TLS on this computer.
    pub fn local(address: SocketAddr, login: Option<(&str, Secret)>) -> Endpoint {
        let login = login.map(|(name, password)| (name.into(), Some(password)));
        Endpoint { url: BrokerUrl::plain(reachable(address)), login, transport: Transport::tcp() }
    }

    /// A client with a clean session. It connects when its event loop is first polled.
    pub(super) fn client(&self, id: String, will: Option<LastWill>) -> (AsyncClient, EventLoop) {
        let mut options = MqttOptions::new(id, self.host_and_port());
        options
            .set_transport(self.transport.clone())
            .set_keep_alive(KEEP_ALIVE_S)
            .set_max_packet_size(LARGEST_PACKET, LARGEST_PACKET)
            .set_max_request_batch(REQUESTS_IN_A_WRITE);
        match &self.login {
            Some((name, Some(password))) => {
                options.set_credentials(name, password.expose().to_owned())
            }
            Some((name, None)) => options.set_username(name),
            None => &mut options,
        };
        if let Some(will) = will {
            options.set_last_will(will);
        }
        let (client, mut events) = AsyncClient::builder(options).capacity(WAITING_REQUESTS).build();
        let mut network = NetworkOptions::new();
        // Without it, a small message waits 40 ms for the acknowledgement of the one before.
        network.set_tcp_nodelay(true);
        events.set_network_options(network);
        (client, events)
    }

    /// The same in MQTT 5, for a client that only publishes a little.
    pub(super) fn client_v5(&self, id: String) -> (rumqttc_v5::AsyncClient, rumqttc_v5::EventLoop) {
        let mut options = rumqttc_v5::MqttOptions::new(id, self.host_and_port());
        if let Transport::Tls(tls) = &self.transport {
            options.set_transport(rumqttc_v5::Transport::Tls(tls.clone()));
        }
        if let Some((name, password)) = &self.login {
            options.set_username(name);
            if let Some(password) = password {
                options.set_password(password.expose().to_owned());
            }
        }
        rumqttc_v5::AsyncClient::builder(options).capacity(1).build()
    }

    /// A client joins them with a colon, so an IPv6 address needs its brackets.
    fn host_and_port(&self) -> (String, u16) {
        let BrokerUrl { host, port, .. } = &self.url;
        (if host.contains(':') { format!("[{host}]") } else { host.clone() }, *port)
    }

    /// A failed connection in an integrator's words.
    pub(super) fn explain(&self, error: &ConnectionError) -> String {
        use ConnectReturnCode::{BadUserNamePassword, NotAuthorized};
        let url = &self.url;
        match error {
            ConnectionError::ConnectionRefused(BadUserNamePassword | NotAuthorized) => {
                format!("{url} refuses our account; check mqtt.username and its password")
            }
            ConnectionError::Io(error) => format!("{url} cannot be reached: {error}"),
            ConnectionError::Tls(error) => {
                format!("{url}: {error}; check mqtt.ca_file and the host name")
            }
            ConnectionError::NetworkTimeout
            | ConnectionError::FlushTimeout
            | ConnectionError::MqttState(StateError::AwaitPingResp) => {
                format!("{url} does not answer")
            }
            ConnectionError::MqttState(error) => format!("{url}: {error}"),
            error => format!("{url}: {error}"),
        }
    }
}

/// What listens on every address is reached on loopback.
pub fn reachable(address: SocketAddr) -> SocketAddr {
    match address.ip() {
        IpAddr::V4(Ipv4Addr::UNSPECIFIED) => (Ipv4Addr::LOCALHOST, address.port()).into(),
        IpAddr::V6(Ipv6Addr::UNSPECIFIED) => (Ipv6Addr::LOCALHOST, address.port()).into(),
        _ => address,
    }
}
