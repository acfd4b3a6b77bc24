//! The commands that zoom a chart or a map.

use beryl_editor::{can_zoom, is_zoomed};
use beryl_model::Content;

use super::Command;
use super::selection::sole_content;
use crate::workspace::doc::Doc;

fn zoom(doc: Doc, factor: f64) {
    sole_content(doc)
        .into_iter()
        .for_each(|(id, _)| crate::features::preview::zoom_figure(doc, id, factor));
}

fn selected_is(doc: Doc, test: fn(&Content) -> bool) -> bool {
    sole_content(doc).is_some_and(|(_, content)| test(&content))
}

pub static ZOOM_IN: Command = Command::new("Zoom Chart or Map In", "zoom-in", |doc| zoom(doc, 2.0))
    .when(|doc| selected_is(doc, can_zoom));
pub static ZOOM_OUT: Command = Command::new("Zoom Chart or Map Out", "zoom-out", |doc| {
    zoom(doc, 0.5)
})
.when(|doc| selected_is(doc, |content| is_zoomed(content) || matches!(content, Content::Map(_))));
pub static ZOOM_RESET: Command =
    Command::new("Reset Chart or Map Zoom", "scan", |doc| zoom(doc, 0.0))
        .when(|doc| selected_is(doc, is_zoomed));
