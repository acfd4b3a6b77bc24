//! Little-endian fields. Past the end, each is zero.

use beryl_model::Color;

pub(crate) type Coordinates = [f64; 2];

#[derive(Clone, Copy)]
pub(crate) struct ByteCursor<'a>(pub &'a [u8]);

impl<'a> ByteCursor<'a> {
    pub fn take(&mut self, count: usize) -> &'a [u8] {
        let taken;
        (taken, self.0) = self.0.split_at(count.min(self.0.len()));
        taken
    }

    pub fn skip(&mut self, count: usize) -> &mut Self {
        self.take(count);
        self
    }

    fn array<const N: usize>(&mut self) -> [u8; N] {
        self.take(N).try_into().unwrap_or([0; N])
    }

    pub fn word(&mut self) -> u16 {
        u16::from_le_bytes(self.array())
    }

    pub fn long(&mut self) -> u32 {
        u32::from_le_bytes(self.array())
    }

    pub fn float(&mut self) -> f64 {
        f32::from_le_bytes(self.array()).into()
    }

    /// Signed, in 32 bits or else 16.
    pub fn number(&mut self, is_long: bool) -> f64 {
        if is_long { (self.long() as i32).into() } else { (self.word() as i16).into() }
    }

    pub fn place(&mut self, is_long: bool) -> Coordinates {
        [self.number(is_long), self.number(is_long)]
    }

    /// Most of a WMF's records have y before x.
    pub fn turned(&mut self) -> Coordinates {
        let [y, x] = self.place(false);
        [x, y]
    }

    /// No more than there are.
    pub fn places(&mut self, count: usize, is_long: bool) -> Vec<Coordinates> {
        (0..count.min(self.0.len() / if is_long { 8 } else { 4 }))
            .map(|_| self.place(is_long))
            .collect()
    }

    pub fn color(&mut self) -> Color {
        let [red, green, blue, _] = self.array();
        Color(red, green, blue)
    }
}
