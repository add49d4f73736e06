//! A queue without a lock, bounded in both items and bytes, that counts what it loses.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU64, AtomicUsize};

use crossbeam::queue::ArrayQueue;

pub struct Queue<T> {
    items: ArrayQueue<(T, usize)>,
    bytes: AtomicUsize,
    most_bytes: usize,
    lost: AtomicU64,
}

impl<T> Queue<T> {
    pub fn new(most_items: usize, most_bytes: usize) -> Queue<T> {
        let items = ArrayQueue::new(most_items);
        Queue { items, bytes: AtomicUsize::new(0), most_bytes, lost: AtomicU64::new(0) }
    }

    /// Gives the item back if there is no room.
    pub fn push(&self, item: T, bytes: usize) -> Result<(), T> {
        let fits = self.bytes.fetch_add(bytes, Relaxed) + bytes <= self.most_bytes;
        let pushed = if fits { self.items.push((item, bytes)) } else { Err((item, bytes)) };
        pushed.map_err(|(item, bytes)| {
            self.bytes.fetch_sub(bytes, Relaxed);
            item
        })
    }

    /// Makes room by dropping the oldest: a fresh report is worth more.
    pub fn push_out(&self, mut item: T, bytes: usize) {
        while let Err(refused) = self.push(item, bytes) {
            self.count_lost();
            if self.pop().is_none() {
                return;
            }
            item = refused;
        }
    }

    pub fn pop(&self) -> Option<T> {
        let (item, bytes) = self.items.pop()?;
        self.bytes.fetch_sub(bytes, Relaxed);
        Some(item)
    }

    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    pub fn count_lost(&self) {
        self.lost.fetch_add(1, Relaxed);
    }

    pub fn lost(&self) -> u64 {
        self.lost.load(Relaxed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn either_bound_pushes_out_the_oldest_and_counts_it() {
        let queue = Queue::new(3, 100);
        for (item, bytes) in [(1, 1), (2, 1), (3, 60), (4, 1), (5, 50), (6, 1)] {
            queue.push_out(item, bytes);
        }
        assert_eq!(std::iter::from_fn(|| queue.pop()).collect::<Vec<_>>(), [4, 5, 6]);
        assert_eq!(queue.lost(), 3);
    }
}
