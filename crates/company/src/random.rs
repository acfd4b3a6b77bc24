//! A generator of our own (SplitMix64), so that the files do not change with a library's version.

pub struct Random(pub u64);

impl Random {
    /// From `low` to `high`, both included.
    pub fn between(&mut self, low: i64, high: i64) -> i64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        low + ((mixed ^ mixed >> 31) % (high - low + 1) as u64) as i64
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.between(0, items.len() as i64 - 1) as usize]
    }

    /// One of a list that is parted by commas.
    pub fn word(&mut self, list: &'static str) -> &'static str {
        self.pick(&list.split(',').map(str::trim).collect::<Vec<_>>())
    }

    /// An index, each as likely as its weight.
    pub fn weighted(&mut self, weights: &[i64]) -> usize {
        let mut left = self.between(1, weights.iter().sum());
        let reached = |weight: &i64| {
            left -= weight;
            left <= 0
        };
        weights.iter().position(reached).unwrap_or(0)
    }

    /// Puts a digit for each `#` and a letter for each `@`.
    pub fn fill(&mut self, pattern: &str) -> String {
        let fill = |mark: char| match mark {
            '#' => char::from(self.pick(b"123456789")),
            '@' => char::from(self.pick(b"ABEGHJLNPRSTWX")),
            other => other,
        };
        pattern.chars().map(fill).collect()
    }
}
