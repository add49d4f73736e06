//! Memory that a computation reuses from call to call.

/// It is made on first use. It carries nothing over, so a copy of the state need not pay for it.
#[derive(Debug, Default)]
pub struct WorkingMemory<T>(Option<Box<T>>);

impl<T: Default> WorkingMemory<T> {
    pub fn get(&mut self) -> &mut T {
        self.0.get_or_insert_default()
    }
}

impl<T> Clone for WorkingMemory<T> {
    fn clone(&self) -> Self {
        WorkingMemory(None)
    }
}
