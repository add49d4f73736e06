//! The bridge display.

use super::Handle;

/// Its routes. They lie behind the web server's checks of Host, Origin and token.
pub(super) fn router(_: Handle) -> axum::Router {
    axum::Router::new()
}
