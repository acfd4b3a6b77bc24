//! SVG, through resvg: a user's file into a plain one, and a plain one into shapes or pixels.

use std::sync::Arc;

use beryl_page::{Image, PictureError, VectorFormat, picture_size};
use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{
    self, ImageHrefResolver, ImageKind, Indent, Options, Resolvers, Tree, WriteOptions, roxmltree,
};

use crate::faces::Faces;
use crate::{Caveat, Drawn, VectorError, limits};

impl From<usvg::Error> for VectorError {
    fn from(error: usvg::Error) -> VectorError {
        match error {
            usvg::Error::ElementsLimitReached
            | usvg::Error::ParsingFailed(roxmltree::Error::NodesLimitReached) => {
                VectorError::TooIntricate
            }
            usvg::Error::InvalidSize => VectorError::NoSize,
            usvg::Error::ParsingFailed(roxmltree::Error::NoRootNode) => VectorError::NotSvg,
            usvg::Error::ParsingFailed(cause) => VectorError::DamagedSvg(cause.to_string()),
            _ => VectorError::Encoding,
        }
    }
}

#[inline(never)]
pub(crate) fn read(file: &[u8], faces: &Faces) -> Result<Drawn, VectorError> {
    let text = std::str::from_utf8(file).map_err(|_| VectorError::Encoding)?;
    if is_too_deep(file) {
        return Err(VectorError::TooIntricate);
    }
    let image_href = ImageHrefResolver {
        resolve_data: Box::new(|_, data, options, resolvers| {
            inner_picture(data, options, resolvers).map_err(|caveat| faces.note(caveat)).ok()
        }),
        resolve_string: Box::new(|_, _, _| {
            faces.note(Caveat::LinkedPicture);
            None
        }),
    };
    let options = Options { max_depth: limits::NESTING, ..Options::default() };
    let tree = Tree::from_str(text, &options, &Resolvers { image_href, font: faces })?;
    // A `switch` offers other content in its place.
    if text.contains("<foreignObject") && !text.contains("<switch") {
        faces.note(Caveat::Html);
    }
    let pixels = [tree.size().width(), tree.size().height()];
    let plain = tree.to_string(&WriteOptions { indent: Indent::None, ..WriteOptions::default() });
    let start = format!(r#"<svg viewBox="0 0 {} {}""#, pixels[0], pixels[1]);
    Ok(Drawn { svg: plain.replacen("<svg", &start, 1), pixels, source: None, pages: 1 })
}

/// The XML parser calls itself for each level, so it must not be given a very deep file.
fn is_too_deep(file: &[u8]) -> bool {
    let mut depth = 0u32;
    for pair in file.windows(2) {
        match pair {
            b"</" | b"/>" => depth = depth.saturating_sub(1),
            [b'<', first] if !b"!?".contains(first) => depth += 1,
            _ => {}
        }
        // Tags in comments count too, so this leaves room to spare.
        if depth > limits::NESTING * 2 {
            return true;
        }
    }
    false
}

/// A picture that the file carries, known by its bytes whatever type it claims.
fn inner_picture(
    data: Arc<Vec<u8>>,
    options: &Options,
    resolvers: &Resolvers,
) -> Result<ImageKind, Caveat> {
    if VectorFormat::of(&data) == Some(VectorFormat::Svg) && !is_too_deep(&data) {
        let tree = Tree::from_data_nested(&data, options, resolvers);
        return tree.map(ImageKind::SVG).map_err(|_| Caveat::UnreadPicture);
    }
    picture_size(&data).map_err(|_: PictureError| Caveat::UnreadPicture)?;
    match data[..] {
        [0x89, ..] => Ok(ImageKind::PNG(data)),
        [0xff, ..] => Ok(ImageKind::JPEG(data)),
        [b'G', ..] => Ok(ImageKind::GIF(data)),
        _ => Err(Caveat::UnreadPicture),
    }
}

/// The shapes of an image that [`crate::load`] gave.
#[inline(never)]
pub fn tree(image: &Image) -> Result<Tree, VectorError> {
    let image_href = ImageHrefResolver {
        resolve_data: ImageHrefResolver::default_data_resolver(),
        resolve_string: Box::new(|_, _, _| None),
    };
    let resolvers = Resolvers { image_href, ..Resolvers::default() };
    Ok(Tree::from_data(&image.bytes, &Options::default(), &resolvers)?)
}

/// An image that [`crate::load`] gave, stretched over so many pixels, on a clear ground.
#[inline(never)]
pub fn paint(image: &Image, width: u32, height: u32) -> Result<Pixmap, VectorError> {
    let tree = tree(image)?;
    let mut pixmap = Pixmap::new(width, height).ok_or(VectorError::NoSize)?;
    let across = width as f32 / tree.size().width();
    let down = height as f32 / tree.size().height();
    resvg::render(&tree, Transform::from_scale(across, down), &mut pixmap.as_mut());
    Ok(pixmap)
}
