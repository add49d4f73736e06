//! The web server: the page, `/healthz` and `/metrics`.

mod client;
mod connections;
mod guard;
mod metrics;

use std::net::{SocketAddr, TcpListener};

use axum::extract::State;
use axum::http::StatusCode;
use axum::routing::get;

use axum::{Router, middleware};
use tokio::runtime::Runtime;

pub use client::local_snapshot;
pub(super) use guard::Guard;

use leadtime_config::Loaded;

use self::connections::Connections;
use crate::{Handle, page, sockets};

const HEALTH_PATH: &str = "/healthz";

/// Serves on a thread of its own until it is dropped, so that no browser can hold up a message.
pub struct WebServer {
    address: SocketAddr,
    runtime: Option<Runtime>,
}

impl WebServer {
    /// Listens where `[web]` says. With `or_any_port`, a free port stands in for a taken one.
    pub fn start(loaded: &Loaded, handle: Handle, or_any_port: bool) -> anyhow::Result<WebServer> {
        let (guard, wanted) = (Guard::new(loaded)?, loaded.settings.web.address());
        let listener = TcpListener::bind(wanted)
            .or_else(
                |error| if or_any_port { TcpListener::bind((wanted.ip(), 0)) } else { Err(error) },
            )
            .map_err(|error| sockets::cannot_listen("web.listen", wanted, error.into()))?;
        listener.set_nonblocking(true)?;
        let (address, runtime) = (listener.local_addr()?, super::threads::server_runtime("web")?);
        let _inside = runtime.enter();
        let routes = Router::new()
            .route(HEALTH_PATH, get(health))
            .route("/metrics", get(metrics::serve))
            .with_state(handle.clone())
            .merge(page::router(handle))
            .layer(middleware::from_fn_with_state(std::sync::Arc::new(guard), guard::check));
        let listener = Connections::new(tokio::net::TcpListener::from_std(listener)?);
        runtime.spawn(axum::serve(listener, routes).into_future());
        Ok(WebServer { address, runtime: Some(runtime) })
    }

    pub fn address(&self) -> SocketAddr {
        self.address
    }
}

impl Drop for WebServer {
    fn drop(&mut self) {
        self.runtime.take().into_iter().for_each(Runtime::shutdown_background);
    }
}

async fn health(State(handle): State<Handle>) -> (StatusCode, &'static str) {
    let snapshot = handle.snapshot().filter(|snapshot| !snapshot.is_stale());
    match snapshot.as_ref().and_then(|snapshot| snapshot.status.running.as_ref()) {
        None => (StatusCode::SERVICE_UNAVAILABLE, "the engine is not running\n"),
        Some(running) if running.access_denied => {
            (StatusCode::SERVICE_UNAVAILABLE, "the broker denies reading or writing\n")
        }
        Some(running) if running.connected == Some(false) => {
            (StatusCode::SERVICE_UNAVAILABLE, "the broker is out of reach\n")
        }
        Some(_) => (StatusCode::OK, "ok\n"),
    }
}
