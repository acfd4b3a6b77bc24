//! Embeds a picture: a JPEG as it is, and any other as compressed pixels with a soft mask.

use std::io::{self, Write};

use beryl_model::Rect;
use beryl_page::{Image, Orientation, Pixels, Point};
use pdf_writer::{Filter, Name, Ref, Stream};

use super::file::File;

fn describe(stream: &mut Stream, [width, height]: [u32; 2], channels: u8) {
    stream.pair(Name(b"Type"), Name(b"XObject")).pair(Name(b"Subtype"), Name(b"Image"));
    stream.pair(Name(b"Width"), width as i32).pair(Name(b"Height"), height as i32);
    stream.pair(
        Name(b"ColorSpace"),
        if channels == 1 { Name(b"DeviceGray") } else { Name(b"DeviceRGB") },
    );
    stream.pair(Name(b"BitsPerComponent"), 8);
}

pub(super) fn embed(file: &mut File<impl Write>, image: &Image) -> io::Result<Ref> {
    let size = [image.width, image.height];
    // Readers disagree on whether a four-channel JPEG is inverted, so that kind is decoded here.
    if let Some(channels @ (1 | 3)) = image.jpeg_channels() {
        return file.add_verbatim(&image.bytes, |stream| {
            describe(stream.filter(Filter::DctDecode), size, channels)
        });
    }
    embed_pixels(file, image.pixels().map_err(io::Error::other)?, size)
}

pub(super) fn embed_pixels(
    file: &mut File<impl Write>,
    pixels: Pixels,
    size: [u32; 2],
) -> io::Result<Ref> {
    let mask = pixels
        .alpha
        .map(|alpha| file.add_stream(&alpha, |stream| describe(stream, size, 1)))
        .transpose()?;
    file.add_stream(&pixels.rgb, |stream| {
        describe(stream, size, 3);
        if let Some(mask) = mask {
            stream.pair(Name(b"SMask"), mask);
        }
    })
}

/// Where the stored picture's bottom left, bottom right and top left corners go, once it is the
/// right way up.
pub(super) fn corners(rect: Rect, image: &Image) -> [Point; 3] {
    let left = rect.left;
    let top = rect.top;
    let right = rect.right();
    let bottom = rect.bottom();
    let [north_west, north_east, south_east, south_west] =
        [(left, top), (right, top), (right, bottom), (left, bottom)].map(|(x, y)| Point { x, y });
    match image.orientation {
        Orientation::NoTransforms => [south_west, south_east, north_west],
        Orientation::Rotate90 => [north_west, south_west, north_east],
        Orientation::Rotate180 => [north_east, north_west, south_east],
        Orientation::Rotate270 => [south_east, north_east, south_west],
        Orientation::FlipHorizontal => [south_east, south_west, north_east],
        Orientation::FlipVertical => [north_west, north_east, south_west],
        Orientation::Rotate90FlipH => [north_east, south_east, north_west],
        Orientation::Rotate270FlipH => [south_west, north_west, south_east],
    }
}
