//! An SVG's colours and gradients, as PDF has them.

use std::io::{self, Write};

use beryl_vector::resvg::tiny_skia::Transform;
use beryl_vector::resvg::usvg::{self, BaseGradient, BlendMode, Color, Paint, SpreadMethod, Stop};
use pdf_writer::types::{self, ColorSpaceOperand, FunctionShadingType};
use pdf_writer::{Name, Ref};

use super::{Form, matrix};

/// False for a pattern, and for a gradient that repeats or fades.
pub(super) fn can_paint(path: &usvg::Path) -> bool {
    let is_plain = |gradient: &BaseGradient| {
        gradient.spread_method() == SpreadMethod::Pad
            && gradient.color_interpolation() == usvg::ColorInterpolation::SRGB
            && gradient.stops().windows(2).all(|pair| pair[0].opacity() == pair[1].opacity())
    };
    let paints = [path.fill().map(|it| it.paint()), path.stroke().map(|it| it.paint())];
    paints.into_iter().flatten().all(|paint| match paint {
        Paint::Color(_) => true,
        Paint::LinearGradient(gradient) => is_plain(gradient),
        Paint::RadialGradient(gradient) => is_plain(gradient),
        Paint::Pattern(_) => false,
    })
}

fn fractions(Color { red, green, blue }: Color) -> [f32; 3] {
    // A little over, since some readers round down on the way back to 0-255.
    [red, green, blue].map(|part| ((f32::from(part) + 0.1) / 255.0).min(1.0))
}

impl<W: Write> Form<'_, W> {
    /// Sets it for both fills and strokes.
    pub(super) fn set_paint(
        &mut self,
        paint: &Paint,
        opacity: f32,
        transform: Transform,
    ) -> io::Result<()> {
        let (gradient, kind, ends): (&BaseGradient, _, _) = match paint {
            Paint::Color(color) => {
                let [red, green, blue] = fractions(*color);
                self.content.set_fill_rgb(red, green, blue).set_stroke_rgb(red, green, blue);
                return self.set_state(opacity, BlendMode::Normal);
            }
            Paint::LinearGradient(it) => {
                (it, FunctionShadingType::Axial, vec![it.x1(), it.y1(), it.x2(), it.y2()])
            }
            Paint::RadialGradient(it) => {
                let circles = vec![it.fx(), it.fy(), it.fr().get(), it.cx(), it.cy(), it.r().get()];
                (it, FunctionShadingType::Radial, circles)
            }
            Paint::Pattern(_) => return Ok(()),
        };
        let colors = self.color_ramp(gradient.stops())?;
        let pattern = self.file.add(|chunk, id| {
            let mut pattern = chunk.shading_pattern(id);
            pattern.matrix(matrix(transform.pre_concat(gradient.transform())));
            let mut shading = pattern.function_shading();
            shading.shading_type(kind).color_space().device_rgb();
            shading.function(colors).coords(ends).extend([true, true]);
        })?;
        let name = self.name("Pattern", pattern);
        let name = Name(name.as_bytes());
        self.content.set_fill_color_space(ColorSpaceOperand::Pattern).set_fill_pattern([], name);
        self.content
            .set_stroke_color_space(ColorSpaceOperand::Pattern)
            .set_stroke_pattern([], name);
        let of_stops = gradient.stops().first().map_or(1.0, |stop| stop.opacity().get());
        self.set_state(opacity * of_stops, BlendMode::Normal)
    }

    /// A function from 0 to 1 that passes through each stop's colour.
    fn color_ramp(&mut self, stops: &[Stop]) -> io::Result<Ref> {
        let start = stops.first().map(|stop| (0.0, stop.color()));
        let end = stops.last().map(|stop| (1.0, stop.color()));
        let own = stops.iter().map(|stop| (stop.offset().get(), stop.color()));
        let points: Vec<_> = start.into_iter().chain(own).chain(end).collect();
        let mut steps = Vec::new();
        let mut starts = Vec::new();
        for pair in points.windows(2).filter(|pair| pair[0].0 < pair[1].0) {
            starts.push(pair[0].0);
            steps.push(self.file.add(|chunk, id| {
                let mut step = chunk.exponential_function(id);
                step.domain([0.0, 1.0]).c0(fractions(pair[0].1)).c1(fractions(pair[1].1)).n(1.0);
            })?);
        }
        self.file.add(|chunk, id| {
            let mut ramp = chunk.stitching_function(id);
            ramp.domain([0.0, 1.0]).bounds(starts.into_iter().skip(1));
            ramp.encode(steps.iter().flat_map(|_| [0.0, 1.0])).functions(steps);
        })
    }
}

pub(super) fn blend_mode(mode: BlendMode) -> types::BlendMode {
    match mode {
        BlendMode::Normal => types::BlendMode::Normal,
        BlendMode::Multiply => types::BlendMode::Multiply,
        // PDF has no sum, and this is the nearest.
        BlendMode::Screen | BlendMode::PlusLighter => types::BlendMode::Screen,
        BlendMode::Overlay => types::BlendMode::Overlay,
        BlendMode::Darken => types::BlendMode::Darken,
        BlendMode::Lighten => types::BlendMode::Lighten,
        BlendMode::ColorDodge => types::BlendMode::ColorDodge,
        BlendMode::ColorBurn => types::BlendMode::ColorBurn,
        BlendMode::HardLight => types::BlendMode::HardLight,
        BlendMode::SoftLight => types::BlendMode::SoftLight,
        BlendMode::Difference => types::BlendMode::Difference,
        BlendMode::Exclusion => types::BlendMode::Exclusion,
        BlendMode::Hue => types::BlendMode::Hue,
        BlendMode::Saturation => types::BlendMode::Saturation,
        BlendMode::Color => types::BlendMode::Color,
        BlendMode::Luminosity => types::BlendMode::Luminosity,
    }
}
