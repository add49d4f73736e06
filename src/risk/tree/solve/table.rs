//! The nodes of a decision diagram, each stored once, with a memory of recent results and a limit on work.

/// The diagram would pass its limit.
#[derive(Clone, Copy, Debug)]
pub struct DiagramTooLarge;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct DiagramNode {
    /// Higher levels are nearer the root. The terminals are at 0.
    pub level: u32,
    pub high: u32,
    pub low: u32,
}

const FIRST_SLOTS: usize = 64;
/// Results that are worked out without making a node take time too.
const STEPS_PER_NODE: usize = 8;
/// The memory of results grows with the work done, up to one for so many of the nodes allowed.
const NODES_PER_RESULT: usize = 4;

pub(super) struct NodeTable {
    pub nodes: Vec<DiagramNode>,
    /// Open addressing; 0 is free, since the first node is a terminal. The bits that a node's index does
    /// not need hold those of its hash, which spares a look at most nodes that do not match.
    slots: Vec<u32>,
    /// Two operands and their result. A newer result takes an older one's place.
    results: Vec<[u32; 3]>,
    steps: usize,
    pub most_nodes: usize,
}

impl NodeTable {
    pub fn new(terminals: usize, most_nodes: usize) -> NodeTable {
        NodeTable {
            nodes: vec![DiagramNode { level: 0, high: 0, low: 0 }; terminals],
            slots: vec![0; FIRST_SLOTS],
            results: vec![[0; 3]; FIRST_SLOTS],
            steps: 0,
            most_nodes,
        }
    }

    /// The work so far, in nodes.
    pub fn spent(&self) -> usize {
        self.nodes.len().max(self.steps / STEPS_PER_NODE)
    }

    #[inline]
    pub fn intern(&mut self, node: DiagramNode) -> u32 {
        let (hash, mask) = (hash(node.level, node.high, node.low), self.slots.len() - 1);
        let mut slot = hash & mask;
        while self.slots[slot] != 0 {
            let index = self.slots[slot] as usize ^ (hash & !mask);
            if index <= mask && self.nodes[index] == node {
                return index as u32;
            }
            slot = (slot + 1) & mask;
        }
        let index = self.nodes.len() as u32;
        self.slots[slot] = index | (hash & !mask) as u32;
        self.nodes.push(node);
        if self.nodes.len() * 2 > self.slots.len() {
            self.grow();
        }
        index
    }

    /// The operands may not both be 0.
    #[inline]
    pub fn recall(&self, a: u32, b: u32) -> Option<u32> {
        let [first, second, result] = self.results[hash(0, a, b) & (self.results.len() - 1)];
        (first == a && second == b).then_some(result)
    }

    #[inline]
    pub fn remember(&mut self, a: u32, b: u32, result: u32) -> Result<(), DiagramTooLarge> {
        let slot = hash(0, a, b) & (self.results.len() - 1);
        self.results[slot] = [a, b, result];
        self.steps += 1;
        if self.results.len() < (self.steps / 2).min(self.most_nodes / NODES_PER_RESULT) {
            // With one more bit of the hash in use, a result belongs in one of its two copies.
            self.results.extend_from_within(..);
        }
        if self.spent() > self.most_nodes { Err(DiagramTooLarge) } else { Ok(()) }
    }

    /// Frees all but the nodes. No more can be made after it.
    pub fn finish(&mut self) {
        self.slots = Vec::new();
        self.results = Vec::new();
    }

    #[cold]
    fn grow(&mut self) {
        // The old slots go first: they are not needed, and both together would be the peak.
        let count = 2 * std::mem::take(&mut self.slots).len();
        self.slots = vec![0; count];
        let mask = self.slots.len() - 1;
        for (index, node) in self.nodes.iter().enumerate().filter(|(_, node)| node.level > 0) {
            let hash = hash(node.level, node.high, node.low);
            let mut slot = hash & mask;
            while self.slots[slot] != 0 {
                slot = (slot + 1) & mask;
            }
            self.slots[slot] = (index | (hash & !mask)) as u32;
        }
    }
}

#[inline]
fn hash(level: u32, a: u32, b: u32) -> usize {
    const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;
    let mixed = (u64::from(a) << 32 | u64::from(b)).wrapping_mul(GOLDEN);
    ((mixed ^ mixed >> 32 ^ u64::from(level)).wrapping_mul(GOLDEN) >> 32) as usize
}
