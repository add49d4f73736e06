//! `/api/history/<id>`: how a threat has developed. It is kept here so that a page opened late has it too.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use axum::extract::{Path, State};
use axum::http::StatusCode;
use axum::response::Response;
use leadtime_advice::trace::{Sample, Trace};
use leadtime_engine::message::write_json;
use serde::Deserialize;
use tokio::sync::Mutex;

use crate::{Handle, Snapshot};

const SAMPLE_EVERY: Duration = Duration::from_millis(500);
/// The most urgent threats are followed; each trace takes some 50 kB.
const MOST_THREATS: usize = 64;

type Traces = BTreeMap<String, Trace<Sample>>;
type Shared = Arc<Mutex<Traces>>;

/// Samples the snapshots until the server lets go of the result.
pub fn keep(handle: Handle) -> Shared {
    let shared = Shared::default();
    let kept = Arc::downgrade(&shared);
    std::thread::spawn(move || {
        while let Some(traces) = kept.upgrade() {
            if let Some(snapshot) = handle.snapshot() {
                follow(&mut traces.blocking_lock(), &snapshot);
            }
            std::thread::sleep(SAMPLE_EVERY);
        }
    });
    shared
}

pub async fn serve(State(traces): State<Shared>, Path(id): Path<String>) -> Response {
    let (traces, mut json) = (traces.lock().await, Vec::new());
    let samples: Vec<&Sample> =
        traces.get(&id).into_iter().flat_map(Trace::points).map(|(_, sample)| sample).collect();
    write_json(&mut json, &samples);
    super::json(StatusCode::OK, json)
}

fn follow(traces: &mut Traces, snapshot: &Snapshot) {
    #[derive(Deserialize)]
    struct Published {
        #[serde(flatten)]
        sample: Sample,
        advice: Thresholds,
    }
    #[derive(Deserialize)]
    struct Thresholds {
        p_wait_from: Option<f64>,
        p_act_from: Option<f64>,
    }
    let mut before = std::mem::take(traces);
    for id in snapshot
        .status
        .running
        .iter()
        .flat_map(|running| &running.health.threats)
        .take(MOST_THREATS)
    {
        let trace =
            traces.entry(id.to_string()).or_insert(before.remove(id.as_str()).unwrap_or_default());
        let payload = snapshot.retained.get(format!("out/threat/{id}").as_str());
        if let Some(Ok(Published { sample, advice })) =
            payload.map(|payload| serde_json::from_slice(payload))
        {
            trace.note(Sample {
                p_wait_from: advice.p_wait_from,
                p_act_from: advice.p_act_from,
                ..sample
            });
        }
    }
}
