//! Reads files on a thread of their own, a little ahead of whoever uses the records.

use std::sync::mpsc;

use anyhow::Result;
use leadtime_feed::Message;

use crate::{Logs, Record};

const BATCH_BYTES: usize = 64 << 10;

/// Records, with their topics and payloads end to end.
#[derive(Default)]
struct Batch {
    /// Each with empty text, and with the lengths of its topic and payload.
    records: Vec<(Record, usize, usize)>,
    topics: String,
    payloads: Vec<u8>,
}

impl Batch {
    /// Returns whether the logs go on.
    fn fill(&mut self, logs: &mut Logs) -> Result<bool> {
        while self.topics.len() + self.payloads.len() < BATCH_BYTES {
            let Some(Record { time, topic, payload, retained }) = logs.next()? else {
                return Ok(false);
            };
            let bare = Record { time: *time, retained: *retained, ..Record::default() };
            self.records.push((bare, topic.len(), payload.len()));
            self.topics.push_str(topic);
            self.payloads.extend_from_slice(payload);
        }
        Ok(true)
    }

    fn each(&self, take: &mut dyn FnMut(&Message<'_>) -> Result<()>) -> Result<()> {
        let (mut topics, mut payloads) = (self.topics.as_str(), self.payloads.as_slice());
        for (bare, topic_length, payload_length) in &self.records {
            let (topic, payload);
            (topic, topics) = topics.split_at(*topic_length);
            (payload, payloads) = payloads.split_at(*payload_length);
            take(&Message { topic, payload, ..bare.message() })?;
        }
        Ok(())
    }
}

impl Logs {
    /// Gives every record that [`Logs::next`] would. Those of a pipe are given as they come.
    pub fn each(&mut self, take: &mut dyn FnMut(&Message<'_>) -> Result<()>) -> Result<()> {
        if !self.are_files {
            while let Some(record) = self.next()? {
                take(&record.message())?;
            }
            return Ok(());
        }
        std::thread::scope(|scope| {
            // No batch waits, since one line of a recording can be tens of megabytes.
            let (sender, batches) = mpsc::sync_channel(0);
            let read = move || {
                loop {
                    let mut batch = Batch::default();
                    let goes_on = batch.fill(self);
                    // What came before a fault is still given.
                    if sender.send(batch).is_err() || !goes_on? {
                        return Ok(());
                    }
                }
            };
            let reader =
                std::thread::Builder::new().name("reader".into()).spawn_scoped(scope, read)?;
            batches.into_iter().try_for_each(|batch: Batch| batch.each(take))?;
            reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }
}
