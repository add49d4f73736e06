//! The bridge display: its files, and the routes that it and other programs read.

mod commands;
mod history;
mod snapshot;

use axum::Router;
use axum::extract::{DefaultBodyLimit, Path};
use axum::http::StatusCode;
use axum::http::header::{CACHE_CONTROL, CONTENT_SECURITY_POLICY, CONTENT_TYPE};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use include_dir::{Dir, include_dir};

use crate::Handle;

static ASSETS: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/page/assets");

/// A command is a few hundred bytes, and the state of a whole plant a few thousand.
const COMMAND_BYTES: usize = 256 << 10;

/// Nothing loads from elsewhere, and no inline script runs, whatever a name may hold.
const POLICY: &str = "default-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

/// The routes lie behind the web server's checks of Host, Origin and token.
pub(super) fn router(handle: Handle) -> Router {
    let history = Router::new()
        .route("/api/history/{id}", get(history::serve))
        .with_state(history::keep(handle.clone()));
    let chart = Router::new()
        .route("/api/chart", get(snapshot::chart))
        .with_state((handle.clone(), Default::default()));
    Router::new()
        .route("/", get(|| asset(Path("index.html".into()))))
        .route("/{file}", get(asset))
        .route("/api/snapshot", get(snapshot::serve))
        .route("/api/events", get(snapshot::stream))
        .route("/api/{*topic}", post(commands::submit))
        .layer(DefaultBodyLimit::max(COMMAND_BYTES))
        .with_state(handle)
        .merge(history)
        .merge(chart)
}

async fn asset(Path(name): Path<String>) -> Response {
    let Some(file) = ASSETS.get_file(&name) else { return StatusCode::NOT_FOUND.into_response() };
    let kind = match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        _ => "text/javascript; charset=utf-8",
    };
    (
        [(CONTENT_TYPE, kind), (CONTENT_SECURITY_POLICY, POLICY), (CACHE_CONTROL, "no-cache")],
        file.contents(),
    )
        .into_response()
}

fn json(status: StatusCode, body: impl Into<axum::body::Body>) -> Response {
    (status, [(CONTENT_TYPE, "application/json"), (CACHE_CONTROL, "no-store")], body.into())
        .into_response()
}
