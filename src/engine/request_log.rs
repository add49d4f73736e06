//! The latest request ids, so that a command that is delivered twice is obeyed once.

use std::collections::VecDeque;

use leadtime_feed::RequestId;
use serde::{Deserialize, Serialize};

const REMEMBERED_REQUESTS: usize = 1024;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct RequestLog(VecDeque<RequestId>);

impl RequestLog {
    pub fn ids(&self) -> impl Iterator<Item = RequestId> {
        self.0.iter().copied()
    }

    /// Remembers it too.
    pub fn is_new(&mut self, id: RequestId) -> bool {
        if self.0.contains(&id) {
            return false;
        }
        if self.0.len() == REMEMBERED_REQUESTS {
            self.0.pop_front();
        }
        self.0.reserve_exact(REMEMBERED_REQUESTS.saturating_sub(self.0.len()));
        self.0.push_back(id);
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_id_is_refused_until_it_is_the_oldest_of_too_many() {
        let mut log = RequestLog::default();
        let id = |number: usize| RequestId::of(number);
        assert!((0..REMEMBERED_REQUESTS).all(|number| log.is_new(id(number))));
        assert!(!log.is_new(id(0)));
        assert!(log.is_new(id(REMEMBERED_REQUESTS)) && log.is_new(id(0)));
    }
}
