//! A page as a PNG picture, painted by tiny-skia.

use std::io;

use beryl_model::{Color, Rect};
use beryl_page::{GlyphRun, Image, ImageFormat, Mark, Outline, Page, Path, Point, Segment};
use image::{ExtendedColorType, ImageEncoder};
use tiny_skia::{
    FillRule, FilterQuality, IntSize, Mask, Paint, PathBuilder, Pixmap, PixmapPaint, StrokeDash,
    Transform,
};

const DOTS_AN_INCH: f64 = 200.0;
const DOTS_AN_INCH_OF_A_DRAWING: f64 = 288.0;
/// In pixels: 600 to the inch at four inches.
const LENGTH_OF_A_VECTOR: f64 = 2400.0;
/// A larger sheet has fewer dots to the inch.
const MOST_PIXELS: f64 = 40e6;

struct Canvas {
    pixmap: Pixmap,
    /// From twips to pixels, and the clip in pixels. The last is in force.
    states: Vec<(Transform, Option<tiny_skia::Rect>)>,
    /// Of the last clip that was painted through.
    mask: Option<(tiny_skia::Rect, Mask)>,
}

pub(crate) fn page(page: &Page) -> io::Result<Vec<u8>> {
    let pixmap = painted(page, DOTS_AN_INCH, tiny_skia::Color::WHITE)?;
    let rgb = pixmap.data().chunks_exact(4).flat_map(|pixel| [pixel[0], pixel[1], pixel[2]]);
    encode(&pixmap, rgb.collect(), ExtendedColorType::Rgb8)
}

/// On a clear ground, which is white to a reader that knows no transparency.
pub(crate) fn drawing(page: &Page) -> io::Result<Vec<u8>> {
    see_through(&painted(page, DOTS_AN_INCH_OF_A_DRAWING, tiny_skia::Color::TRANSPARENT)?)
}

/// An SVG or a page of a PDF, for a format that holds only bitmaps.
pub(crate) fn of_vector(image: &Image) -> io::Result<Vec<u8>> {
    let scale = LENGTH_OF_A_VECTOR / f64::from(image.width.max(image.height));
    let [across, down] =
        [image.width, image.height].map(|side| (f64::from(side) * scale).round().max(1.0) as u32);
    see_through(&vector(image, across, down)?)
}

fn see_through(pixmap: &Pixmap) -> io::Result<Vec<u8>> {
    let rgba = pixmap.pixels().iter().flat_map(|pixel| match pixel.alpha() {
        0 => [255, 255, 255, 0],
        alpha => {
            [pixel.demultiply().red(), pixel.demultiply().green(), pixel.demultiply().blue(), alpha]
        }
    });
    encode(pixmap, rgba.collect(), ExtendedColorType::Rgba8)
}

fn encode(pixmap: &Pixmap, samples: Vec<u8>, kind: ExtendedColorType) -> io::Result<Vec<u8>> {
    let mut png = Vec::new();
    let encoder = image::codecs::png::PngEncoder::new(&mut png);
    encoder
        .write_image(&samples, pixmap.width(), pixmap.height(), kind)
        .map_err(io::Error::other)?;
    Ok(png)
}

fn painted(page: &Page, dots_an_inch: f64, ground: tiny_skia::Color) -> io::Result<Pixmap> {
    let (width, height) = (f64::from(page.width.0), f64::from(page.height.0));
    let scale = (dots_an_inch / 1440.0).min((MOST_PIXELS / (width * height)).sqrt());
    let [width, height] = [width, height].map(|side| (side * scale).round().max(1.0) as u32);
    let mut pixmap = Pixmap::new(width, height)
        .ok_or_else(|| io::Error::other("the page is too large for a picture"))?;
    pixmap.fill(ground);
    let start = (Transform::from_scale(scale as f32, scale as f32), None);
    let mut canvas = Canvas { pixmap, states: vec![start], mask: None };
    // The opacity of text, and how many states were in force when it was set.
    let mut fade = None::<(f32, usize)>;
    for item in page.items.iter().filter(|item| item.is_printed()) {
        let (transform, clip) = canvas.states.last().copied().unwrap_or(start);
        match &item.mark {
            Mark::Text(run) => {
                let mut paint = paint(run.color);
                paint.shader.apply_opacity(fade.map_or(1.0, |(opacity, _)| opacity));
                canvas.fill(glyphs(page, run), paint)
            }
            Mark::Fill(rect, color) => canvas.block(*rect, *color),
            Mark::Path(path) => canvas.path(path, 1.0),
            Mark::Wash(path) => canvas.path(path, Mark::WASH),
            Mark::Image(rect, image) => canvas.image(*rect, image)?,
            Mark::Clip(rect) | Mark::Figure(rect, _) => {
                let own = rectangle(*rect).and_then(|rect| rect.transform(transform));
                let both =
                    own.and_then(|own| clip.map_or(Some(own), |outer| outer.intersect(&own)));
                canvas
                    .states
                    .push((transform, both.or(tiny_skia::Rect::from_xywh(-2.0, -2.0, 1.0, 1.0))));
            }
            Mark::Turn(about, degrees) => {
                let turn = Transform::from_rotate_at(
                    -f32::from(*degrees),
                    about.x.0 as f32,
                    about.y.0 as f32,
                );
                canvas.states.push((transform.pre_concat(turn), clip));
            }
            Mark::Fade(percent) => {
                fade = Some((f32::from(*percent) / 100.0, canvas.states.len()));
                canvas.states.push((transform, clip));
            }
            Mark::EndClip => {
                canvas.states.truncate((canvas.states.len() - 1).max(1));
                fade.take_if(|(_, outside)| *outside == canvas.states.len());
            }
            Mark::Link(..) | Mark::Tip(..) | Mark::Datum(..) => {}
        }
    }
    Ok(canvas.pixmap)
}

fn rectangle(rect: Rect) -> Option<tiny_skia::Rect> {
    tiny_skia::Rect::from_xywh(
        rect.left.0 as f32,
        rect.top.0 as f32,
        rect.width.0 as f32,
        rect.height.0 as f32,
    )
}

fn paint(Color(red, green, blue): Color) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, 255);
    paint
}

fn glyphs(page: &Page, run: &GlyphRun) -> Option<tiny_skia::Path> {
    let face = page.face_of(run);
    let plain =
        |letter| face.plain_glyph(letter).map(|(id, advance)| (id, i32::from(advance), (0, 0)));
    let placed: Vec<_> = match &run.shaped {
        Some(shaped) => {
            shaped.glyphs.iter().map(|glyph| (glyph.id, glyph.advance, glyph.offset)).collect()
        }
        None => page.text_of(run).chars().filter_map(plain).collect(),
    };
    let mut path = PathBuilder::new();
    let mut pen = 0;
    for (id, advance, (right, up)) in placed {
        let (dx, dy) = ((pen + right) as f32, up as f32);
        for step in face.outline(id) {
            match step {
                Outline::MoveTo { x, y } => path.move_to(x + dx, y + dy),
                Outline::LineTo { x, y } => path.line_to(x + dx, y + dy),
                Outline::QuadTo { cx0, cy0, x, y } => {
                    path.quad_to(cx0 + dx, cy0 + dy, x + dx, y + dy)
                }
                Outline::CurveTo { cx0, cy0, cx1, cy1, x, y } => {
                    path.cubic_to(cx0 + dx, cy0 + dy, cx1 + dx, cy1 + dy, x + dx, y + dy)
                }
                Outline::Close => path.close(),
            }
        }
        pen += advance;
    }
    let scale = run.size.0 as f32 / f32::from(face.metrics.units_per_em);
    path.finish()?.transform(Transform::from_row(
        scale * run.stretch,
        0.0,
        0.0,
        -scale,
        run.at.x.0 as f32,
        run.at.y.0 as f32,
    ))
}

impl Canvas {
    fn parts(&mut self) -> (&mut Pixmap, Transform, Option<&Mask>) {
        let (transform, clip) = self.states.last().copied().unwrap_or_default();
        if let Some(clip) =
            clip.filter(|clip| self.mask.as_ref().is_none_or(|(known, _)| known != clip))
        {
            self.mask = Mask::new(self.pixmap.width(), self.pixmap.height()).map(|mut mask| {
                mask.fill_path(
                    &PathBuilder::from_rect(clip),
                    FillRule::Winding,
                    false,
                    Transform::identity(),
                );
                (clip, mask)
            });
        }
        (&mut self.pixmap, transform, clip.and(self.mask.as_ref()).map(|(_, mask)| mask))
    }

    fn fill(&mut self, path: Option<tiny_skia::Path>, paint: Paint) {
        let (pixmap, transform, mask) = self.parts();
        path.iter()
            .for_each(|path| pixmap.fill_path(path, &paint, FillRule::Winding, transform, mask));
    }

    /// Soft edges would show a seam between two that touch, so only one that is too thin for hard
    /// edges has them.
    fn block(&mut self, rect: Rect, color: Color) {
        let paint = Paint { anti_alias: rect.width.min(rect.height).0 < 40, ..paint(color) };
        let (pixmap, transform, mask) = self.parts();
        let path = rectangle(rect).map(PathBuilder::from_rect);
        path.iter()
            .for_each(|path| pixmap.fill_path(path, &paint, FillRule::Winding, transform, mask));
    }

    fn path(&mut self, shape: &Path, opacity: f32) {
        let mut path = PathBuilder::new();
        let at = |Point { x, y }| (x.0 as f32, y.0 as f32);
        for segment in &shape.segments {
            match *segment {
                Segment::Move(to) => path.move_to(at(to).0, at(to).1),
                Segment::Line(to) => path.line_to(at(to).0, at(to).1),
                Segment::Curve(a, b, to) => {
                    path.cubic_to(at(a).0, at(a).1, at(b).0, at(b).1, at(to).0, at(to).1)
                }
                Segment::Close => path.close(),
            }
        }
        let path = path.finish();
        if let Some(mut paint) = shape.fill.map(paint) {
            paint.shader.apply_opacity(opacity);
            self.fill(path.clone(), paint);
        }
        if let Some((path, stroke)) = path.zip(shape.stroke) {
            let dash = stroke
                .dash
                .and_then(|dash| StrokeDash::new(vec![dash.on.0 as f32, dash.off.0 as f32], 0.0));
            let line_join = if stroke.is_round {
                tiny_skia::LineJoin::Round
            } else {
                tiny_skia::LineJoin::Miter
            };
            let pen = tiny_skia::Stroke {
                width: stroke.width.0 as f32,
                dash,
                line_join,
                ..Default::default()
            };
            let (pixmap, transform, mask) = self.parts();
            pixmap.stroke_path(&path, &paint(stroke.color), &pen, transform, mask);
        }
    }

    fn image(&mut self, rect: Rect, image: &Image) -> io::Result<()> {
        let (pixmap, transform, mask) = self.parts();
        let [across, down] = [rect.width, rect.height]
            .map(|side| (side.0 as f32 * transform.sx.abs()).ceil().max(1.0) as u32);
        let source = match image.format {
            ImageFormat::Svg => Some(vector(image, across, down)?),
            _ => bitmap(image, across, down)?,
        };
        let Some(source) = source else { return Ok(()) };
        let placed = transform.pre_translate(rect.left.0 as f32, rect.top.0 as f32).pre_scale(
            rect.width.0 as f32 / source.width() as f32,
            rect.height.0 as f32 / source.height() as f32,
        );
        let paint = PixmapPaint { quality: FilterQuality::Bilinear, ..PixmapPaint::default() };
        pixmap.draw_pixmap(0, 0, source.as_ref(), &paint, placed, mask);
        Ok(())
    }
}

/// With about so many pixels across and down.
fn vector(image: &Image, across: u32, down: u32) -> io::Result<Pixmap> {
    let scale = (MOST_PIXELS / (f64::from(across) * f64::from(down))).sqrt().min(1.0);
    let [width, height] = [across, down].map(|side| (f64::from(side) * scale).ceil() as u32);
    beryl_vector::paint(image, width, height).map_err(io::Error::other)
}

/// To be shown over so many pixels across and down.
fn bitmap(image: &Image, across: u32, down: u32) -> io::Result<Option<Pixmap>> {
    let mut pixels = image::load_from_memory(&image.bytes).map_err(io::Error::other)?;
    pixels.apply_orientation(image.orientation);
    let mut pixels = pixels.into_rgba8();
    for pixel in pixels.pixels_mut() {
        let alpha = u16::from(pixel[3]);
        pixel.0[..3].iter_mut().for_each(|part| *part = (u16::from(*part) * alpha / 255) as u8);
    }
    // Sampling alone would skip most pixels of a photograph.
    if pixels.width() > across * 2 && pixels.height() > down * 2 {
        pixels = image::imageops::thumbnail(&pixels, across, down);
    }
    let size = IntSize::from_wh(pixels.width(), pixels.height());
    Ok(size.and_then(|size| Pixmap::from_vec(pixels.into_raw(), size)))
}
