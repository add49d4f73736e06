//! Running totals over time, in cells that are narrowest near zero, where seconds matter most.

#[derive(Clone, Debug, Default)]
pub(super) struct TimeTable<const N: usize> {
    end_s: f64,
    cells_per_root_s: f64,
    /// At the edges of the cells, the first of which is at zero.
    totals: Vec<[f64; N]>,
}

impl<const N: usize> TimeTable<N> {
    /// Empties the curve, keeping its memory.
    pub fn reset(&mut self, cells: usize, end_s: f64) {
        (self.end_s, self.cells_per_root_s) = (end_s, cells as f64 / end_s.sqrt());
        self.totals.clear();
        self.totals.resize(cells + 1, [0.0; N]);
    }

    pub fn add(&mut self, at_s: f64, amounts: [f64; N]) {
        let (cell, _) = self.place(at_s);
        for (total, amount) in self.totals[cell + 1].iter_mut().zip(amounts) {
            *total += amount;
        }
    }

    /// Turns what was added into running totals.
    pub fn accumulate(&mut self) {
        for edge in 1..self.totals.len() {
            for column in 0..N {
                self.totals[edge][column] += self.totals[edge - 1][column];
            }
        }
    }

    pub fn by(&self, time_s: f64) -> [f64; N] {
        let (cell, fraction) = self.place(time_s);
        let (low, high) = (&self.totals[cell], &self.totals[cell + 1]);
        std::array::from_fn(|column| low[column] + fraction * (high[column] - low[column]))
    }

    pub fn end_s(&self) -> f64 {
        self.end_s
    }

    /// Each later edge's time and totals.
    pub fn edges_after(&self, time_s: f64) -> impl Iterator<Item = (f64, [f64; N])> {
        let first = if time_s < self.end_s { self.place(time_s).0 + 1 } else { self.totals.len() };
        (first..self.totals.len()).map(|edge| (self.edge_s(edge), self.totals[edge]))
    }

    /// The first edge by which the first column has reached a total, or else the end.
    pub fn time_to_reach(&self, total: f64) -> f64 {
        self.edge_s(self.totals.partition_point(|totals| totals[0] < total)).min(self.end_s)
    }

    fn edge_s(&self, edge: usize) -> f64 {
        let root = edge as f64 / self.cells_per_root_s;
        root * root
    }

    fn place(&self, time_s: f64) -> (usize, f64) {
        let cells = self.totals.len() - 1;
        let place = (time_s.max(0.0).sqrt() * self.cells_per_root_s).min(cells as f64);
        let cell = (place as u32 as usize).min(cells - 1);
        (cell, place - cell as f64)
    }
}
