//! Zooms and pans charts and maps. Points and distances are in widths and heights of the picture.

use beryl_model::{ChartKind, Content, MapView, ObjectId};

use crate::{EditError, Editor, Outcome};

pub fn can_zoom(content: &Content) -> bool {
    matches!(content, Content::Map(_))
        || matches!(content, Content::Chart(chart) if chart.kind.zooms())
}

pub fn is_zoomed(content: &Content) -> bool {
    match content {
        Content::Chart(chart) => chart.zoom.is_some() && chart.kind.zooms(),
        Content::Map(map) => map.view.is_some(),
        _ => false,
    }
}

impl Editor {
    /// Magnifies it by a factor, keeping a point in its place. A factor of 0 shows it whole.
    pub fn zoom_plot(&mut self, id: ObjectId, factor: f64, about: [f64; 2]) -> Outcome {
        self.reframe(id, factor, about, about)
    }

    pub fn pan_plot(&mut self, id: ObjectId, by: [f64; 2]) -> Outcome {
        self.reframe(id, 1.0, [0.0; 2], by)
    }

    /// What is at `from` comes to be at `to`.
    fn reframe(&mut self, id: ObjectId, factor: f64, from: [f64; 2], to: [f64; 2]) -> Outcome {
        self.edit_again("Zoom", |draft| {
            match &mut draft.report.object_mut(id).ok_or_else(EditError::gone)?.content {
                Content::Chart(chart) if chart.kind.zooms() => {
                    let axis = usize::from(
                        chart.kind == ChartKind::Gantt || chart.kind.mixes() && chart.horizontal,
                    );
                    let [start, end] = chart.zoom.unwrap_or([0.0, 1.0]);
                    let length = ((end - start) / factor).clamp(1.0 / 4096.0, 1.0);
                    let start = (start + (end - start) * from[axis] - length * to[axis])
                        .clamp(0.0, 1.0 - length);
                    chart.zoom = (length < 0.999).then_some([start, start + length]);
                }
                Content::Map(map) => {
                    let old = map.view.unwrap_or_default();
                    let zoom = (old.zoom * factor).clamp(0.25, MapView::MOST_ZOOM);
                    let pan = [0, 1].map(|axis| {
                        old.pan[axis] + (from[axis] - 0.5) / old.zoom.max(0.25)
                            - (to[axis] - 0.5) / zoom
                    });
                    let is_back = factor == 0.0 || factor != 1.0 && (zoom - 1.0).abs() < 0.001;
                    map.view = (!is_back).then_some(MapView { zoom, pan });
                }
                _ => {}
            }
            Ok(())
        })
    }
}
