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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_even_spread_gives_a_straight_line_and_is_flat_outside() {
        let mut table = TimeTable::<1>::default();
        table.reset(100, 100.0);
        for slice in 0..10_000 {
            table.add((f64::from(slice) + 0.5) / 100.0, [1e-4]);
        }
        table.accumulate();
        for (time_s, total) in [(-5.0, 0.0), (2.0, 0.02), (50.0, 0.5), (f64::INFINITY, 1.0)] {
            assert!((table.by(time_s)[0] - total).abs() < 1e-4, "{time_s}");
        }
        // The cell that holds 50 s ends at 7.1² s.
        assert!((table.time_to_reach(0.5) - 50.41).abs() < 1e-9);
        assert_eq!(table.time_to_reach(2.0), 100.0);
    }
}
