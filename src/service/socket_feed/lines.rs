//! Cuts a stream of bytes into lines.

pub struct LineSplitter {
    line: Vec<u8>,
    longest: usize,
}

impl LineSplitter {
    pub fn new(longest: usize) -> LineSplitter {
        LineSplitter { line: Vec::new(), longest }
    }

    /// Gives each line that is not empty, without its end.
    pub fn take(&mut self, chunk: &[u8], mut offer: impl FnMut(&[u8])) {
        let ends_line = |byte: &u8| matches!(byte, b'\n' | b'\r');
        for piece in chunk.split_inclusive(ends_line) {
            // An endless line is kept only as far as it takes to be counted as too long.
            if self.line.len() <= self.longest {
                self.line.extend_from_slice(piece);
            }
            if piece.last().is_some_and(ends_line) {
                if !self.line.trim_ascii().is_empty() {
                    offer(self.line.trim_ascii());
                }
                self.line.clear();
            }
        }
    }
}
