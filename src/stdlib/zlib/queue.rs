//! Bytes that are added at one end and used from the other.

#[derive(Clone, Default)]
pub struct Queue {
    bytes: Vec<u8>,
    /// How many have been used.
    start: usize,
}

impl Queue {
    pub fn bytes(&self) -> &[u8] {
        &self.bytes[self.start..]
    }

    pub fn len(&self) -> usize {
        self.bytes.len() - self.start
    }

    pub fn capacity(&self) -> usize {
        self.bytes.capacity()
    }

    pub fn spare(&self) -> usize {
        self.bytes.capacity() - self.bytes.len()
    }

    pub fn consume(&mut self, count: usize) {
        /// Room past this is given back when the queue empties.
        const KEPT: usize = 256 * 1024;
        self.start += count.min(self.len());
        if self.len() == 0 {
            self.bytes.clear();
            self.bytes.shrink_to(KEPT);
            self.start = 0;
        }
    }

    /// For adding to. The used bytes go once they outnumber the rest, so that moving the rest stays cheap.
    pub fn end(&mut self) -> &mut Vec<u8> {
        if self.start > self.len() {
            self.bytes.drain(..self.start);
            self.start = 0;
        }
        &mut self.bytes
    }

    pub fn push_front(&mut self, bytes: &[u8]) {
        let end = self.start;
        self.start = end.saturating_sub(bytes.len());
        self.bytes.splice(self.start..end, bytes.iter().copied());
    }
}
