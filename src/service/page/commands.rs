//! `POST /api/<topic>`: a command or an operator's report, answered as the engine answers it.

use std::time::Duration;

use axum::body::Bytes;
use axum::extract::{Path, State};
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use leadtime_engine::message::EVENT_TOPIC;
use serde_json::{Map, Value};
use tokio::sync::broadcast::Receiver;

use crate::{Handle, Publication, random_word};

/// An acknowledgement waits for the disk, which may be slow.
const PATIENCE: Duration = Duration::from_secs(10);

pub async fn submit(
    State(handle): State<Handle>,
    Path(topic): Path<String>,
    body: Bytes,
) -> Response {
    let Ok(mut request) = serde_json::from_slice::<Map<String, Value>>(&body) else {
        return (
            StatusCode::BAD_REQUEST,
            "send a JSON object, as on the MQTT topic of this name\n",
        )
            .into_response();
    };
    let Ok(made_up) = random_word() else {
        return StatusCode::INTERNAL_SERVER_ERROR.into_response();
    };
    // As text, since it is held while we wait and a parsed value can take a hundred times as much.
    let request_id = request.entry("request_id").or_insert(made_up.into()).to_string();
    let published = handle.subscribe();
    if let Err(why) = handle.submit(&topic, Value::Object(request).to_string().as_bytes()) {
        return (StatusCode::BAD_REQUEST, why).into_response();
    }
    match tokio::time::timeout(PATIENCE, answer_to(&request_id, published)).await {
        Ok(response) => response,
        Err(_) => (StatusCode::GATEWAY_TIMEOUT, "the engine has not answered\n").into_response(),
    }
}

async fn answer_to(request_id: &str, mut published: Receiver<Publication>) -> Response {
    loop {
        // The channel cannot close while the caller holds its handle; a lag may yet leave the answer to come.
        let Some(message) =
            published.recv().await.ok().filter(|message| &*message.topic == EVENT_TOPIC)
        else {
            continue;
        };
        let event: Value = serde_json::from_slice(&message.payload).unwrap_or_default();
        let answered_id = event["request_id"].to_string();
        if event["event"] == "answer" && answered_id == request_id {
            return super::json(
                if event["accepted"] == true { StatusCode::OK } else { StatusCode::CONFLICT },
                message.payload,
            );
        }
    }
}
