//! The symbologies that have rows.

use beryl_model::Symbology;
use datamatrix::{DataMatrix, SymbolList};
use qrcodegen::{QrCode, QrCodeEcc};
use rxing::common::CharacterSet;
use rxing::pdf417::encoder::PDF417;

use crate::BarcodeError;

/// A row of PDF417 is this many modules high.
pub(crate) const ROW_HEIGHT: usize = 3;
/// More bytes than any of them holds.
const LONGEST: usize = 7100;

/// Gives the modules, and how many are in a row.
pub(crate) fn encode(
    symbology: Symbology,
    text: &str,
    shape: f64,
) -> Result<(Vec<bool>, usize), BarcodeError> {
    let symbol = match symbology {
        _ if text.len() > LONGEST => None,
        Symbology::Qr => qr(text),
        Symbology::DataMatrix => {
            DataMatrix::encode_str(text, SymbolList::default().enforce_square())
                .ok()
                .map(|code| code.bitmap())
                .map(|bitmap| (bitmap.bits().to_vec(), bitmap.width()))
        }
        _ => pdf417(text, shape),
    };
    symbol.ok_or_else(|| BarcodeError::TooLongForMatrix { characters: text.chars().count() })
}

fn qr(text: &str) -> Option<(Vec<bool>, usize)> {
    // Without this mark, readers guess at the encoding.
    let utf8 = (!text.is_ascii()).then(|| qrcodegen::QrSegment::make_eci(26));
    let segments: Vec<_> =
        utf8.into_iter().chain(qrcodegen::QrSegment::make_segments(text)).collect();
    let code = QrCode::encode_segments(&segments, QrCodeEcc::Medium).ok()?;
    let places = (0..code.size()).flat_map(|y| (0..code.size()).map(move |x| (x, y)));
    Some((places.map(|(x, y)| code.get_module(x, y)).collect(), code.size() as usize))
}

/// With the number of columns that gives the largest modules in a box of this shape.
fn pdf417(text: &str, shape: f64) -> Option<(Vec<bool>, usize)> {
    // The standard's advice, for about two characters to a codeword.
    let level = [80, 320, 640].iter().filter(|most| text.len() > **most).count() as u32 + 2;
    let attempt = |columns: std::ops::RangeInclusive<u32>| {
        let mut code = PDF417::new();
        code.setDimensions(*columns.end(), *columns.start(), 90, 3);
        code.setEncoding((!text.is_ascii()).then_some(CharacterSet::UTF8));
        code.generateBarcodeLogic(text, level).ok()?;
        Some(code.getBarcodeMatrix().as_ref()?.getMatrix())
    };
    let any = attempt(1..=30)?;
    let codewords = any.len() * (any.first()?.len() - 69) / 17;
    let extent = |columns: &usize| {
        let rows = codewords.div_ceil(*columns);
        let extent =
            ((columns * 17 + 73) as f64).max((rows.max(3) * ROW_HEIGHT + 4) as f64 * shape);
        if rows > 90 { u64::MAX } else { extent as u64 }
    };
    let columns = (1..=30).min_by_key(extent)? as u32;
    let rows = attempt(columns..=columns)
        .filter(|rows| rows.len() * columns as usize <= 928)
        .unwrap_or(any);
    // The encoder lists them from the bottom up.
    Some((rows.iter().rev().flatten().map(|module| *module == 1).collect(), rows.first()?.len()))
}
