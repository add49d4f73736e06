//! `/api/snapshot` and `/api/events`: the whole picture, once or as it changes.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use axum::extract::State;
use axum::http::StatusCode;
use axum::response::sse::{Event, Sse};
use axum::response::{IntoResponse, Response};
use bytes::Bytes;
use futures_util::stream;
use leadtime_engine::message::{EVENT_TOPIC, MANOEUVRE_TOPIC, PLANT_TOPIC, write_json};
use leadtime_picture::chart::Chart;
use tokio::sync::Mutex;
use tokio::sync::broadcast::Receiver;
use tokio::time::{Interval, MissedTickBehavior};

use crate::{Handle, Publication, Snapshot};

/// How often a stream looks for a newer snapshot, and so the most that it sends.
const LOOK_EVERY: Duration = Duration::from_millis(100);

pub async fn serve(State(handle): State<Handle>) -> Response {
    match handle.snapshot().filter(|snapshot| !snapshot.is_stale()) {
        Some(snapshot) => super::json(StatusCode::OK, to_json(&snapshot)),
        None => (StatusCode::SERVICE_UNAVAILABLE, "the engine is not running\n").into_response(),
    }
}

/// The chart that was last asked for, and its JSON. All readers share that, since it may be megabytes.
type WrittenChart = Arc<Mutex<Option<(Arc<Chart>, Bytes)>>>;

/// `/api/chart`: the polygons of the land.
pub async fn chart(State((handle, written)): State<(Handle, WrittenChart)>) -> Response {
    let Some(chart) = handle.snapshot().map(|snapshot| Arc::clone(&snapshot.picture.chart)) else {
        return StatusCode::SERVICE_UNAVAILABLE.into_response();
    };
    let mut written = written.lock().await;
    if written.as_ref().is_none_or(|(known, _)| !Arc::ptr_eq(known, &chart)) {
        // A large chart takes long enough to hold up the network thread.
        let write = move || serde_json::to_vec(chart.polygons()).map(|json| (chart, json.into()));
        *written = tokio::task::spawn_blocking(write).await.ok().and_then(Result::ok);
    }
    match &*written {
        Some((_, json)) => super::json(StatusCode::OK, json.clone()),
        None => StatusCode::INTERNAL_SERVER_ERROR.into_response(),
    }
}

/// A slow reader is skipped ahead to the latest snapshot; nothing queues up for it.
pub async fn stream(State(handle): State<Handle>) -> Response {
    let mut looks = tokio::time::interval(LOOK_EVERY);
    looks.set_missed_tick_behavior(MissedTickBehavior::Delay);
    let follower = Follower { published: handle.subscribe(), handle, looks, sent: None };
    let events = stream::unfold(follower, async |mut follower| {
        Some((Ok::<_, Infallible>(follower.next().await), follower))
    });
    Sse::new(events).into_response()
}

struct Follower {
    handle: Handle,
    published: Receiver<Publication>,
    looks: Interval,
    sent: Option<Arc<Snapshot>>,
}

impl Follower {
    async fn next(&mut self) -> Event {
        loop {
            tokio::select! {
                message = self.published.recv() => {
                    if let Some(message) = message.ok().filter(|message| &*message.topic == EVENT_TOPIC) {
                        return Event::default().event("event").data(String::from_utf8_lossy(&message.payload));
                    }
                }
                _ = self.looks.tick() => {
                    let is_new = |latest: &Arc<Snapshot>| self.sent.as_ref().is_none_or(|sent| !Arc::ptr_eq(sent, latest));
                    if let Some(latest) = self.handle.snapshot().filter(|latest| is_new(latest) && !latest.is_stale()) {
                        let json = to_json(self.sent.insert(latest));
                        return Event::default().event("snapshot").data(String::from_utf8_lossy(&json));
                    }
                }
            }
        }
    }
}

/// Threats, alerts, networks and the plant are passed on byte for byte as they were published.
fn to_json(snapshot: &Snapshot) -> Vec<u8> {
    let mut json = b"{\"status\":".to_vec();
    write_json(&mut json, &*snapshot.status);
    json.extend(b",\"picture\":");
    write_json(&mut json, &*snapshot.picture);
    for (key, prefix) in
        [("threats", "out/threat/"), ("alerts", "out/alert/"), ("networks", "out/network/")]
    {
        let payloads: Vec<&[u8]> = snapshot
            .retained
            .iter()
            .filter(|(topic, _)| topic.starts_with(prefix))
            .map(|(_, payload)| &**payload)
            .collect();
        json.extend(format!(",\"{key}\":[").bytes().chain(payloads.join(&b',')).chain(*b"]"));
    }
    for (key, topic) in [("manoeuvre", MANOEUVRE_TOPIC), ("plant", PLANT_TOPIC)] {
        json.extend(format!(",\"{key}\":").bytes());
        json.extend(snapshot.retained.get(topic).map_or(b"null".as_slice(), |payload| payload));
    }
    json.push(b'}');
    json
}
