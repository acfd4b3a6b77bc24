//! Where the next section goes when Details print in columns.

use beryl_model::{ColumnOrder, Columns, Rect, Twips};

/// A stretch of the page that is set in columns. A section that prints across the page ends it.
pub(crate) struct Grid {
    columns: Columns,
    body: Rect,
    index: i32,
    /// Where columns begin or, going across, where this row does.
    top: Twips,
    /// The lowest edge in the columns that have been left.
    pub lowest: Twips,
}

impl Grid {
    pub fn new(columns: Columns, body: Rect, top: Twips) -> Grid {
        Grid { columns, body, index: 0, top, lowest: top }
    }

    pub fn lane(&self) -> Rect {
        let left = self.body.left + (self.columns.width + self.columns.gap_across) * self.index;
        Rect { left, width: self.columns.width, ..self.body }
    }

    pub fn goes_down(&self) -> bool {
        self.columns.order == ColumnOrder::DownThenAcross
    }

    fn is_last(&self) -> bool {
        self.index + 1 >= self.columns.count(self.body.width)
    }

    /// Whether what does not fit in this column can go on in another.
    pub fn has_another(&self) -> bool {
        self.goes_down() && !self.is_last()
    }

    /// Leaves a column that reached `y`, and gives the top of the next.
    pub fn next_column(&mut self, y: Twips) -> Twips {
        self.lowest = self.lowest.max(y);
        if self.is_last() {
            (self.index, self.top) = (0, self.lowest + self.columns.gap_down);
        } else {
            self.index += 1;
        }
        self.top
    }

    /// Where a record begins, after one that reached `y`.
    pub fn next_record(&mut self, y: Twips) -> Twips {
        match self.goes_down() {
            true if y > self.top => y + self.columns.gap_down,
            true => y,
            false => self.next_column(y),
        }
    }
}
