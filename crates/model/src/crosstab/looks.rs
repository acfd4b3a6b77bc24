//! The ready-made styles of cross-tabs.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{CrossTab, Spot};
use crate::{
    Align, Color, Content, FieldRef, FontStyle, Format, Object, Operation, Rect, Twips,
    VerticalAlign, Way,
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum CrossTabStyle {
    #[default]
    Slate,
    Ocean,
    Forest,
    Sand,
    /// Without colour, for plain printers.
    Plain,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum GridLines {
    #[default]
    All,
    Horizontal,
    Vertical,
    None,
}

impl GridLines {
    pub const LABELLED: [(GridLines, &str); 4] = [
        (GridLines::All, "All"),
        (GridLines::Horizontal, "Between rows"),
        (GridLines::Vertical, "Between columns"),
        (GridLines::None, "None"),
    ];
}

impl CrossTabStyle {
    pub const LABELLED: [(CrossTabStyle, &str); 5] = [
        (CrossTabStyle::Slate, "Slate"),
        (CrossTabStyle::Ocean, "Ocean"),
        (CrossTabStyle::Forest, "Forest"),
        (CrossTabStyle::Sand, "Sand"),
        (CrossTabStyle::Plain, "Plain"),
    ];

    /// Behind the column labels, the grand totals and the subtotals; then the lines.
    fn colors(self) -> Option<[Color; 4]> {
        let all = match self {
            CrossTabStyle::Slate => [0x33_41_55, 0xe2_e8_f0, 0xf1_f5_f9, 0xcb_d5_e1],
            CrossTabStyle::Ocean => [0x1d_4e_89, 0xd9_e7_f6, 0xee_f4_fb, 0xbc_d0_e8],
            CrossTabStyle::Forest => [0x1f_5c_4a, 0xd8_ec_e3, 0xee_f7_f2, 0xb9_d6_c9],
            CrossTabStyle::Sand => [0x7a_4f_1d, 0xf1_e4_cf, 0xfa_f5_ec, 0xe0_cd_ae],
            CrossTabStyle::Plain => return None,
        };
        Some(all.map(u32::to_be_bytes).map(|[_, red, green, blue]| Color(red, green, blue)))
    }

    pub fn line_color(self) -> Color {
        self.colors().map_or(Color(0x80, 0x80, 0x80), |colors| colors[3])
    }
}

impl CrossTab {
    pub(super) fn usual_size(&self, spot: Spot) -> Rect {
        let width = match spot {
            Spot::Corner(_) | Spot::Label(Way::Rows, _) | Spot::Total(Way::Rows, _) => 1440,
            _ => 1080,
        };
        Rect::new(0, 0, width, 300)
    }

    /// Gives a kind of cell the style's colours and weight.
    pub fn restyle(&self, spot: Spot, format: &mut Format) {
        // How far a line is from the innermost level: 2 for a grand total, 1 for a subtotal.
        let rank = |way: Way, depth: usize| match depth {
            _ if depth >= self.levels(way).len() => 0,
            0 => 2,
            _ => 1,
        };
        let (is_head, rank) = match spot {
            Spot::Corner(_) | Spot::Label(Way::Columns, _) | Spot::Total(Way::Columns, _) => {
                (true, 0)
            }
            Spot::SummaryLabel(_) => (self.side_by_side, 0),
            Spot::Label(way, level) => {
                (false, if self.indented { rank(way, level + 1) } else { 0 })
            }
            Spot::Total(way, level) => (false, rank(way, level)),
            Spot::Value { row, column, .. } => {
                (false, rank(Way::Rows, row).max(rank(Way::Columns, column)))
            }
        };
        let colors = self.style.colors();
        format.background = colors
            .filter(|_| is_head || rank > 0)
            .map(|all| all[if is_head { 0 } else { 3 - rank }]);
        format.color =
            if is_head && colors.is_some() { Color::WHITE } else { Color(0x1f, 0x29, 0x37) };
        let is_outer = matches!(spot, Spot::Label(Way::Rows, level) if level + 1 < self.rows.len());
        format.style =
            if is_head || is_outer || rank > 0 { FontStyle::Bold } else { FontStyle::Regular };
    }

    /// In an OLAP grid, makes a cell of a member that has others under it look like a subtotal's.
    pub fn emphasise(&self, format: &mut Format) {
        format.background = format.background.or(self.style.colors().map(|all| all[2]));
        format.style =
            if format.style == FontStyle::Regular { FontStyle::Bold } else { format.style };
    }

    /// A kind of cell as the style has it.
    pub fn usual_cell(&self, spot: Spot) -> Object {
        let mut format = Format {
            size: 9.0,
            padding: Twips(80),
            vertical_align: VerticalAlign::Middle,
            ..Format::default()
        };
        self.restyle(spot, &mut format);
        match spot {
            Spot::Value { summary, .. } => {
                let summary = self.summaries.get(summary);
                let counts = matches!(summary.and_then(|summary| summary.field()), Some(FieldRef::Summary(summary))
                    if matches!(summary.operation, Operation::Count | Operation::DistinctCount));
                if summary.is_some_and(|summary| summary.percent_of.is_some()) {
                    (format.decimals, format.suffix) = (1, "%".to_owned());
                } else if counts {
                    format.decimals = 0;
                }
                "–".clone_into(&mut format.zero_text);
            }
            // A label over one column of numbers is in line with them.
            Spot::Label(Way::Columns, level) if level + 1 < self.columns.len() => {
                format.align = Align::Center
            }
            Spot::Label(Way::Columns, _) | Spot::Total(Way::Columns, _) => {
                format.align = if self.side_by_side && self.summaries.len() > 1 {
                    Align::Center
                } else {
                    Align::Right
                }
            }
            Spot::SummaryLabel(_) if self.side_by_side => format.align = Align::Right,
            Spot::Label(_, level) if level + 1 < self.rows.len() && !self.indented => {
                (format.align, format.vertical_align) = (Align::Left, VerticalAlign::Top)
            }
            _ => format.align = Align::Left,
        }
        Object { format, ..Object::new(Content::Cell(spot), self.usual_size(spot)) }
    }
}
