//! Draws a cross-tab as it is designed: each kind of cell once.

use beryl_model::{CrossTab, Format, GridLines, Placed, Rect, Report, Spot, Way};
use leptos::prelude::*;

use super::object::style;
use super::placed;
use crate::ui::css::stroke;

/// Where there is nothing yet, it says what a dropped field would become.
fn hint(tab: &CrossTab, spot: Spot) -> Option<&'static str> {
    match spot {
        Spot::Total(Way::Rows, _) if tab.rows.is_empty() => Some("Drop rows here"),
        Spot::Total(Way::Columns, _) if tab.columns.is_empty() => Some("Columns"),
        Spot::Value { .. } if tab.summaries.is_empty() => Some("Summaries"),
        _ => None,
    }
}

pub(super) fn cells(report: &Report, tab: &CrossTab, format: &Format) -> AnyView {
    let line = stroke(format.line_style, format.line_width, format.line_color);
    let lines = match tab.lines {
        GridLines::All => format!("border-right:{line};border-bottom:{line};"),
        GridLines::Horizontal => format!("border-bottom:{line};"),
        GridLines::Vertical => format!("border-right:{line};"),
        GridLines::None => String::new(),
    };
    let is_hidden =
        |way: Way, depth: usize| depth < tab.levels(way).len() && !tab.shows_total(way, depth);
    let view_of = |(Placed { spot, .. }, rect): (Placed, Rect)| {
        let cell = tab.cell(spot)?;
        let hint = hint(tab, spot);
        let own = Some(cell.format.display_string.clone()).filter(|text| !text.is_empty());
        let text = hint.map(str::to_owned).or(own).unwrap_or_else(|| tab.caption(spot));
        let is_suppressed = cell.format.suppress
            || matches!(spot, Spot::Value { row, column, .. } if is_hidden(Way::Rows, row) || is_hidden(Way::Columns, column));
        let css = placed(rect) + &lines + &style(report, cell, matches!(spot, Spot::Value { .. }));
        Some(view! {
            <div
                class="object cell"
                class:vacant=hint.is_some()
                class:suppressed=is_suppressed
                class:conditional=!cell.conditions.is_empty()
                data-object=cell.id.0
                style=css
            >
                {text}
            </div>
        })
    };
    tab.design_rects().into_iter().filter_map(view_of).collect_view().into_any()
}
