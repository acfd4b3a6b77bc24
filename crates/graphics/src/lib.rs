//! Draws charts and maps into the display list. Inside this crate, lengths are in points.

mod canvas;
mod chart;
mod data;
mod frame;
mod geometry;
mod map;
mod numbers;
mod paint;
mod scale;
mod text;

pub use canvas::{Drawn, Look};
pub use chart::draw_chart;
pub use data::{Category, Data, Series};
pub use frame::draw_note;
pub use map::{AtlasError, Atlases, ShapesError, draw_map};
