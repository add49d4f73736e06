//! What every request must pass: an expected Host, and for a command its own origin and the token.

use std::net::IpAddr;
use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::header::{AUTHORIZATION, HOST, ORIGIN, WWW_AUTHENTICATE};
use axum::http::uri::Authority;
use axum::http::{HeaderMap, HeaderValue, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use leadtime_config::Loaded;
use leadtime_config::service::Secret;

use crate::secrets;

/// No other site may frame the page and have its buttons pressed.
const ALWAYS: [(&str, &str); 2] =
    [("x-frame-options", "DENY"), ("x-content-type-options", "nosniff")];

pub struct Guard {
    token: Option<Secret>,
    hosts: Vec<String>,
    on_loopback: bool,
    open: bool,
}

impl Guard {
    pub fn new(loaded: &Loaded) -> anyhow::Result<Guard> {
        let web = &loaded.settings.web;
        let token = secrets::resolve("web.token", &web.token, &web.token_file, &loaded.folder)?;
        Ok(Guard {
            token,
            hosts: web.hosts.clone(),
            on_loopback: web.address().ip().is_loopback(),
            open: web.open,
        })
    }

    /// A strange name that resolves to us is how another site's script would pose as our own page.
    fn expects(&self, host: &str) -> bool {
        let Ok(authority) = host.parse::<Authority>() else { return false };
        let name = authority.host();
        let address = name.trim_matches(['[', ']']).parse::<IpAddr>();
        address.is_ok_and(|address| address.is_loopback() || !self.on_loopback)
            || name.eq_ignore_ascii_case("localhost")
            || self.hosts.iter().any(|known| known.eq_ignore_ascii_case(name))
    }

    /// As a bearer token, or as the password that a browser asks for.
    fn has_token(&self, headers: &HeaderMap) -> bool {
        let Some(token) = &self.token else { return true };
        match text(headers, AUTHORIZATION.as_str()).and_then(|value| value.split_once(' ')) {
            Some((scheme, offered)) if scheme.eq_ignore_ascii_case("bearer") => {
                token.is(offered.as_bytes())
            }
            Some((scheme, offered)) if scheme.eq_ignore_ascii_case("basic") => {
                let pair = BASE64.decode(offered).unwrap_or_default();
                pair.splitn(2, |byte| *byte == b':')
                    .nth(1)
                    .is_some_and(|password| token.is(password))
            }
            _ => false,
        }
    }

    fn refusal(&self, request: &Request) -> Option<Response> {
        let headers = request.headers();
        let Some(host) = text(headers, HOST.as_str()).filter(|host| self.expects(host)) else {
            return Some(
                (StatusCode::FORBIDDEN, "unexpected Host; add its name to web.hosts\n")
                    .into_response(),
            );
        };
        let commands = !request.method().is_safe();
        if commands && is_from_elsewhere(headers, host) {
            return Some(
                (StatusCode::FORBIDDEN, "commands from another origin are refused\n")
                    .into_response(),
            );
        }
        let may_look = self.on_loopback || self.open || request.uri().path() == super::HEALTH_PATH;
        if (may_look && !commands) || self.has_token(headers) {
            return None;
        }
        // `Basic` makes a browser ask, and then send the token with every request of the page.
        let challenge = if may_look { "Bearer" } else { "Basic realm=\"leadtime\"" };
        Some(
            (StatusCode::UNAUTHORIZED, [(WWW_AUTHENTICATE, challenge)], "the token is needed\n")
                .into_response(),
        )
    }
}

fn is_from_elsewhere(headers: &HeaderMap, host: &str) -> bool {
    let origin_host =
        text(headers, ORIGIN.as_str()).and_then(|origin| Some(origin.split_once("://")?.1));
    let other_origin = headers.contains_key(ORIGIN)
        && !origin_host.is_some_and(|name| name.eq_ignore_ascii_case(host));
    other_origin || matches!(text(headers, "sec-fetch-site"), Some("cross-site" | "same-site"))
}

fn text<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    headers.get(name)?.to_str().ok()
}

pub async fn check(State(guard): State<Arc<Guard>>, request: Request, next: Next) -> Response {
    let mut response = match guard.refusal(&request) {
        Some(refusal) => refusal,
        None => next.run(request).await,
    };
    for (name, value) in ALWAYS {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}
