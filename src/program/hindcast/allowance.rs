//! A hindcast holds its log in memory, and scores as much of it as fits.

use leadtime_base::limits::{Limit, VARIABLE};

pub struct Allowance {
    limit: Limit,
    used_bytes: usize,
}

impl Allowance {
    pub fn new(limit: Limit) -> Allowance {
        Allowance { limit, used_bytes: 0 }
    }

    /// Whether there is room for this. After one refusal there is none, so that what is held has no gaps.
    pub fn take(&mut self, bytes: usize) -> bool {
        self.used_bytes = self.used_bytes.saturating_add(bytes);
        self.used_bytes <= self.limit.get()
    }

    /// What to tell the user if the log was cut, of which `held` reports were taken.
    pub fn note(&self, held: usize) -> Option<String> {
        let limit = self.limit;
        (self.used_bytes > limit.get()).then(|| {
            format!(
                "only the first {held} reports are scored, since they fill {limit}; split the log, or raise {VARIABLE}"
            )
        })
    }
}
