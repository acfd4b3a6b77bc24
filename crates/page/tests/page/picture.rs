//! Pictures, whole and damaged.

use std::io::Cursor;

use beryl_page::{Image, PictureError, picture_size};
use image::{ImageFormat, Rgb, RgbImage};

const FORMATS: [ImageFormat; 4] =
    [ImageFormat::Png, ImageFormat::Jpeg, ImageFormat::Bmp, ImageFormat::Gif];

fn encoded(format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    let stripes = |x: u32, y: u32| {
        if x < 16 { Rgb([255, 0, 0]) } else { Rgb([0, (x * y) as u8 & 0xf0, 255]) }
    };
    RgbImage::from_fn(48, 20, stripes).write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

#[test]
fn each_format_gives_its_size_and_pixels() {
    for format in FORMATS {
        assert_eq!(picture_size(&encoded(format)), Ok((48, 20)));
        let image = Image::load(encoded(format).into()).unwrap();
        let pixels = image.pixels().unwrap();
        assert!(pixels.rgb[0] > 250 && pixels.rgb[2] < 5 && pixels.alpha.is_none(), "{format:?}");
        assert_eq!(image.jpeg_channels(), (format == ImageFormat::Jpeg).then_some(3));
    }
}

#[test]
fn a_picture_that_is_cut_short_is_damaged() {
    for bytes in FORMATS.map(encoded) {
        for length in [10, bytes.len() / 2, bytes.len() * 9 / 10] {
            let loaded = Image::load(bytes[..length].into());
            assert!(matches!(loaded, Err(PictureError::Damaged(_))), "{length} bytes: {loaded:?}");
        }
    }
    assert_eq!(picture_size(b"<svg/>"), Err(PictureError::Foreign));
}

#[test]
fn a_huge_picture_is_refused_from_its_header() {
    let mut bytes = encoded(ImageFormat::Bmp);
    bytes[18..26].copy_from_slice([20_000u32.to_le_bytes(); 2].as_flattened());
    assert_eq!(Image::load(bytes.into()).unwrap_err(), PictureError::TooLarge);
}
