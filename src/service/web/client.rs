//! Asks the daemon on this computer through its page, which works when its broker does not.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use leadtime_config::Loaded;
use serde_json::Value;

use crate::mqtt::reachable;
use crate::secrets;

const PATIENCE: Duration = Duration::from_secs(3);
const LARGEST_BYTES: u64 = 64 << 20;

/// `/api/snapshot` at the address in the settings, if a daemon of this site answers there.
pub fn local_snapshot(loaded: &Loaded) -> Option<Value> {
    let web = &loaded.settings.web;
    let address = web.enabled.then(|| reachable(web.address()))?;
    let needs_token = !web.address().ip().is_loopback() && !web.open;
    let token = secrets::resolve("web.token", &web.token, &web.token_file, &loaded.folder);
    let token = token.ok().flatten().filter(|_| needs_token);
    let login = token.map(|token| format!("Authorization: Bearer {}\r\n", token.expose()));
    let request = format!(
        "GET /api/snapshot HTTP/1.0\r\nHost: {address}\r\n{}\r\n",
        login.unwrap_or_default()
    );
    let mut stream = TcpStream::connect_timeout(&address, PATIENCE).ok()?;
    stream.set_read_timeout(Some(PATIENCE)).ok()?;
    stream.write_all(request.as_bytes()).ok()?;
    let mut response = String::new();
    stream.take(LARGEST_BYTES).read_to_string(&mut response).ok()?;
    let snapshot: Value = serde_json::from_str(response.split_once("\r\n\r\n")?.1).ok()?;
    (snapshot["picture"]["site"]["name"] == *loaded.settings.site.name).then_some(snapshot)
}
