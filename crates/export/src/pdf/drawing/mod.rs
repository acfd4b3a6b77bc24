//! Embeds an SVG's shapes as a form.
//!
//! What PDF cannot draw in the same way, such as a blur, becomes a bitmap of that part alone.

mod clips;
mod paints;

use std::io::{self, Write};

use beryl_page::{Image, Pixels};
use beryl_vector::resvg;
use pdf_writer::types::{LineCapStyle, LineJoinStyle};
use pdf_writer::{Content, Name, Rect, Ref};
use resvg::tiny_skia::{self, PathSegment, Pixmap, Transform};
use resvg::usvg::{self, BlendMode, FillRule, Group, ImageKind, Node, PaintOrder, Size};

use super::file::File;
use super::image;

/// The pixels along the drawing's longer side, for a part that becomes a bitmap: 300 to the inch on
/// Letter paper.
const BITMAP_LENGTH: f32 = 3300.0;
/// Readers need not save more than 28 states, and each clip takes one.
const MOST_CLIPS: u32 = 20;

/// Gives a form that fills the unit square, as an image does.
#[inline(never)]
pub(super) fn embed(file: &mut File<impl Write>, image: &Image) -> io::Result<Ref> {
    let tree = beryl_vector::tree(image).map_err(io::Error::other)?;
    let size = tree.size();
    let mut form = Form::new(file, size);
    form.children(tree.root(), Transform::identity())?;
    let upright = [1.0 / size.width(), 0.0, 0.0, -1.0 / size.height(), 0.0, 1.0];
    form.finish(Some(upright))
}

/// Its coordinates are the drawing's own. Each shape sets its whole transform.
struct Form<'a, W> {
    file: &'a mut File<W>,
    size: Size,
    content: Content,
    clips: u32,
    /// The kind of each resource, and its object.
    resources: Vec<(&'static str, Ref)>,
    /// The graphics states made so far, by opacity and blend mode.
    states: Vec<((f32, BlendMode), Ref)>,
}

fn resource_name(id: Ref) -> String {
    format!("R{}", id.get())
}

fn matrix(transform: Transform) -> [f32; 6] {
    let Transform { sx, ky, kx, sy, tx, ty } = transform;
    [sx, ky, kx, sy, tx, ty]
}

/// From the unit square, in which PDF draws an image from the bottom up, to an area.
fn image_in(left: f32, top: f32, width: f32, height: f32) -> Transform {
    Transform::from_row(width, 0.0, 0.0, -height, left, top + height)
}

impl<'a, W: Write> Form<'a, W> {
    fn new(file: &'a mut File<W>, size: Size) -> Form<'a, W> {
        let content = Content::new();
        Form { file, size, content, clips: 0, resources: Vec::new(), states: Vec::new() }
    }

    /// A whole drawing has a matrix. Any other form is a group that is faded or blended as one.
    fn finish(self, matrix: Option<[f32; 6]>) -> io::Result<Ref> {
        self.file.add_stream(&self.content.finish(), |form| {
            form.pair(Name(b"Type"), Name(b"XObject")).pair(Name(b"Subtype"), Name(b"Form"));
            form.pair(Name(b"BBox"), Rect::new(0.0, 0.0, self.size.width(), self.size.height()));
            match matrix {
                Some(matrix) => _ = form.insert(Name(b"Matrix")).array().items(matrix),
                None => {
                    _ = form
                        .insert(Name(b"Group"))
                        .start::<pdf_writer::writers::Group>()
                        .transparency()
                        .isolated(true)
                }
            }
            let mut resources = form.insert(Name(b"Resources")).dict();
            for kind in ["ExtGState", "Pattern", "XObject"] {
                let mut named = resources.insert(Name(kind.as_bytes())).dict();
                for (_, id) in self.resources.iter().filter(|(own, _)| *own == kind) {
                    named.pair(Name(resource_name(*id).as_bytes()), *id);
                }
            }
        })
    }

    fn name(&mut self, kind: &'static str, id: Ref) -> String {
        self.resources.push((kind, id));
        resource_name(id)
    }

    fn children(&mut self, group: &Group, transform: Transform) -> io::Result<()> {
        group.children().iter().try_for_each(|node| self.node(node, transform))
    }

    fn node(&mut self, node: &Node, transform: Transform) -> io::Result<()> {
        match node {
            Node::Group(group) => self.group(node, group, transform),
            Node::Path(path) if !path.is_visible() => Ok(()),
            Node::Path(path) if paints::can_paint(path) => self.path(path, transform),
            Node::Image(picture) if !picture.is_visible() => Ok(()),
            Node::Image(picture) => self.picture(node, picture, transform),
            Node::Path(_) | Node::Text(_) => self.bitmap(node, transform),
        }
    }

    fn group(&mut self, node: &Node, group: &Group, outer: Transform) -> io::Result<()> {
        let transform = outer.pre_concat(group.transform());
        let has_effects = group.mask().is_some() || !group.filters().is_empty();
        let Some(clips) = clips::of(group, transform).filter(|_| !has_effects) else {
            return self.bitmap(node, outer);
        };
        let is_layer = group.opacity().get() < 1.0
            || group.blend_mode() != BlendMode::Normal
            || group.isolate()
            || self.clips >= MOST_CLIPS;
        if !is_layer && clips.is_empty() {
            return self.children(group, transform);
        }
        self.content.save_state();
        for clip in &clips {
            clip.outlines.iter().for_each(|outline| self.outline(outline));
            match clip.rule {
                FillRule::NonZero => self.content.clip_nonzero().end_path(),
                FillRule::EvenOdd => self.content.clip_even_odd().end_path(),
            };
        }
        if is_layer {
            let mut layer = Form::new(self.file, self.size);
            layer.children(group, transform)?;
            let layer = layer.finish(None)?;
            self.set_state(group.opacity().get(), group.blend_mode())?;
            self.place(layer, Transform::identity());
        } else {
            self.clips += 1;
            self.children(group, transform)?;
            self.clips -= 1;
        }
        self.content.restore_state();
        Ok(())
    }

    fn set_state(&mut self, opacity: f32, blend: BlendMode) -> io::Result<()> {
        if opacity == 1.0 && blend == BlendMode::Normal {
            return Ok(());
        }
        let known = self.states.iter().find(|(key, _)| *key == (opacity, blend));
        let name = match known {
            Some((_, id)) => resource_name(*id),
            None => {
                let id = self.file.add(|chunk, id| {
                    let mut state = chunk.ext_graphics(id);
                    state.non_stroking_alpha(opacity).stroking_alpha(opacity);
                    state.blend_mode(paints::blend_mode(blend));
                })?;
                self.states.push(((opacity, blend), id));
                self.name("ExtGState", id)
            }
        };
        self.content.set_parameters(Name(name.as_bytes()));
        Ok(())
    }

    fn place(&mut self, object: Ref, transform: Transform) {
        let name = self.name("XObject", object);
        self.content.save_state().transform(matrix(transform));
        self.content.x_object(Name(name.as_bytes())).restore_state();
    }

    fn outline(&mut self, path: &tiny_skia::Path) {
        let mut from = tiny_skia::Point::zero();
        for segment in path.segments() {
            match segment {
                PathSegment::MoveTo(to) => self.content.move_to(to.x, to.y),
                PathSegment::LineTo(to) => self.content.line_to(to.x, to.y),
                PathSegment::QuadTo(control, to) => {
                    let near = |end: f32, control: f32| (end + 2.0 * control) / 3.0;
                    let [x1, y1] = [near(from.x, control.x), near(from.y, control.y)];
                    let [x2, y2] = [near(to.x, control.x), near(to.y, control.y)];
                    self.content.cubic_to(x1, y1, x2, y2, to.x, to.y)
                }
                PathSegment::CubicTo(a, b, to) => {
                    self.content.cubic_to(a.x, a.y, b.x, b.y, to.x, to.y)
                }
                PathSegment::Close => self.content.close_path(),
            };
            if let PathSegment::MoveTo(to)
            | PathSegment::LineTo(to)
            | PathSegment::QuadTo(_, to)
            | PathSegment::CubicTo(_, _, to) = segment
            {
                from = to;
            }
        }
    }

    fn path(&mut self, path: &usvg::Path, transform: Transform) -> io::Result<()> {
        if path.paint_order() == PaintOrder::StrokeAndFill {
            self.stroke(path, transform)?;
            self.fill(path, transform)
        } else {
            self.fill(path, transform)?;
            self.stroke(path, transform)
        }
    }

    fn fill(&mut self, path: &usvg::Path, transform: Transform) -> io::Result<()> {
        // A reader would show a shape that has no area as a hairline.
        let bounds = path.data().bounds();
        let Some(fill) = path.fill().filter(|_| bounds.width() > 0.0 && bounds.height() > 0.0)
        else {
            return Ok(());
        };
        self.content.save_state().transform(matrix(transform));
        self.set_paint(fill.paint(), fill.opacity().get(), transform)?;
        self.outline(path.data());
        match fill.rule() {
            FillRule::NonZero => self.content.fill_nonzero().restore_state(),
            FillRule::EvenOdd => self.content.fill_even_odd().restore_state(),
        };
        Ok(())
    }

    fn stroke(&mut self, path: &usvg::Path, transform: Transform) -> io::Result<()> {
        let Some(stroke) = path.stroke() else { return Ok(()) };
        self.content.save_state().transform(matrix(transform));
        self.set_paint(stroke.paint(), stroke.opacity().get(), transform)?;
        self.content
            .set_line_width(stroke.width().get())
            .set_miter_limit(stroke.miterlimit().get());
        self.content.set_line_cap(match stroke.linecap() {
            usvg::LineCap::Butt => LineCapStyle::ButtCap,
            usvg::LineCap::Round => LineCapStyle::RoundCap,
            usvg::LineCap::Square => LineCapStyle::ProjectingSquareCap,
        });
        self.content.set_line_join(match stroke.linejoin() {
            usvg::LineJoin::Miter | usvg::LineJoin::MiterClip => LineJoinStyle::MiterJoin,
            usvg::LineJoin::Round => LineJoinStyle::RoundJoin,
            usvg::LineJoin::Bevel => LineJoinStyle::BevelJoin,
        });
        let dashes = stroke.dasharray().unwrap_or_default();
        self.content.set_dash_pattern(dashes.iter().copied(), stroke.dashoffset());
        self.outline(path.data());
        self.content.stroke().restore_state();
        Ok(())
    }

    fn picture(
        &mut self,
        node: &Node,
        picture: &usvg::Image,
        transform: Transform,
    ) -> io::Result<()> {
        let bytes = match picture.kind() {
            ImageKind::JPEG(bytes) | ImageKind::PNG(bytes) | ImageKind::GIF(bytes) => bytes,
            ImageKind::SVG(tree) => return self.children(tree.root(), transform),
            ImageKind::WEBP(_) => return self.bitmap(node, transform),
        };
        let Ok(bitmap) = Image::load(bytes[..].into()) else { return self.bitmap(node, transform) };
        let id = image::embed(self.file, &bitmap)?;
        let area = image_in(0.0, 0.0, picture.size().width(), picture.size().height());
        self.place(id, transform.pre_concat(area));
        Ok(())
    }

    /// Paints a node, over as much of the drawing as it covers.
    fn bitmap(&mut self, node: &Node, transform: Transform) -> io::Result<()> {
        let (own_bounds, blend) = match node {
            Node::Group(group) => {
                let bounds = group.layer_bounding_box().map(|bounds| bounds.to_rect());
                (bounds.and_then(|it| it.transform(group.transform())), group.blend_mode())
            }
            _ => (node.stroke_bounding_box(), BlendMode::Normal),
        };
        let whole = tiny_skia::Rect::from_xywh(0.0, 0.0, self.size.width(), self.size.height());
        let seen = own_bounds.and_then(|bounds| bounds.transform(transform)?.intersect(&whole?));
        let (Some(area), Some(anchor)) = (seen, node.abs_layer_bounding_box()) else {
            return Ok(());
        };
        let scale = BITMAP_LENGTH / self.size.width().max(self.size.height());
        let size = [area.width(), area.height()].map(|side| (side * scale).ceil().max(1.0) as u32);
        let Some(mut pixmap) = Pixmap::new(size[0], size[1]) else { return Ok(()) };
        // resvg first moves the node by its anchor, which the last step undoes.
        let to_pixels = Transform::from_scale(scale, scale)
            .pre_translate(-area.x(), -area.y())
            .pre_concat(transform)
            .pre_translate(anchor.x(), anchor.y());
        resvg::render_node(node, to_pixels, &mut pixmap.as_mut());
        let colors = || pixmap.pixels().iter().map(|pixel| pixel.demultiply());
        let pixels = Pixels {
            rgb: colors().flat_map(|color| [color.red(), color.green(), color.blue()]).collect(),
            alpha: Some(colors().map(|color| color.alpha()).collect()),
        };
        let id = image::embed_pixels(self.file, pixels, size)?;
        let [width, height] = size.map(|side| side as f32 / scale);
        self.content.save_state();
        self.set_state(1.0, blend)?;
        self.place(id, image_in(area.x(), area.y(), width, height));
        self.content.restore_state();
        Ok(())
    }
}
