//! The records of a WMF, as Microsoft's MS-WMF numbers them. Its window is the picture.

use encoding_rs::WINDOWS_1252;

use crate::PLACEABLE;
use crate::canvas::{Canvas, Tool};
use crate::reader::{ByteCursor, Coordinates};
use crate::shapes::{Ends, Step, arc, lines, rectangle};

/// More than any program keeps at once.
const MOST_TOOLS: u32 = 1024;
const END: u16 = 0;
const WINDOW_EXTENT: u16 = 0x020c;

pub(crate) fn play(bytes: &[u8], canvas: &mut Canvas) {
    let mut file = ByteCursor(bytes);
    canvas.state.map_mode = 8;
    if bytes.starts_with(PLACEABLE) {
        let [left, top] = file.skip(6).place(false);
        let [right, bottom] = file.place(false);
        canvas.state.window = [[left, top], [right - left, bottom - top]];
    }
    for (kind, fields) in records(bytes) {
        if kind == END || canvas.is_done() {
            break;
        }
        record(kind, fields, canvas);
    }
}

/// In pixels, if its records lead to its end. Without a placeable header it has only its window's
/// numbers.
pub(crate) fn size(bytes: &[u8]) -> Option<Coordinates> {
    records(bytes).find(|(kind, _)| *kind == END)?;
    if !bytes.starts_with(PLACEABLE) {
        let window = records(bytes).find(|(kind, _)| *kind == WINDOW_EXTENT);
        return Some(window.map_or([96.0; 2], |(_, mut fields)| fields.turned()));
    }
    let mut header = ByteCursor(bytes);
    let from = header.skip(6).place(false);
    let to = header.place(false);
    let an_inch = f64::from(header.word().max(1));
    Some([0, 1].map(|axis| (to[axis] - from[axis]) * 96.0 / an_inch))
}

fn records(bytes: &[u8]) -> impl Iterator<Item = (u16, ByteCursor<'_>)> {
    let mut file = *ByteCursor(bytes).skip(if bytes.starts_with(PLACEABLE) { 40 } else { 18 });
    std::iter::from_fn(move || {
        let words = (file.long() as usize).checked_sub(3)?;
        let kind = file.word();
        Some((kind, ByteCursor(file.take(words.saturating_mul(2)))))
    })
}

fn decoded(bytes: &[u8]) -> String {
    WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned()
}

fn record(kind: u16, mut fields: ByteCursor, canvas: &mut Canvas) {
    let mut create = |tool| {
        let free = (0..MOST_TOOLS).find(|index| !canvas.tools.contains_key(index));
        canvas.tools.extend(free.map(|index| (index, tool)));
    };
    match kind {
        0x02fa => create(Tool::Pen(fields.word().into(), fields.place(false)[0], fields.color())),
        0x02fc => create(Tool::brush(fields.word().into(), fields.color())),
        0x02fb => create(Tool::font(&mut fields, false, decoded)),
        0x0142 | 0x01f9 => create(Tool::Brush(None)),
        0x00f7 | 0x06ff => create(Tool::Other),
        0x012d => canvas
            .tools
            .get(&fields.word().into())
            .cloned()
            .into_iter()
            .for_each(|tool| canvas.select(tool)),
        0x01f0 => drop(canvas.tools.remove(&fields.word().into())),
        0x001e => canvas.save(),
        0x0127 => canvas.restore(fields.number(false)),
        0x020b => canvas.state.window[0] = fields.turned(),
        WINDOW_EXTENT => canvas.state.window[1] = fields.turned(),
        0x0106 => canvas.state.is_even_odd = fields.word() == 1,
        0x0209 => canvas.state.text_color = fields.color(),
        0x012e => canvas.state.text_align = fields.word().into(),
        0x0214 => canvas.state.at = fields.turned(),
        0x0213 => canvas.go_on([Step::Line(fields.turned())].into_iter()),
        0x0324 | 0x0325 => {
            let count = fields.word().into();
            canvas.shape(lines(&fields.places(count, false), kind == 0x0324), kind == 0x0324, true);
        }
        0x0538 => {
            let count = usize::from(fields.word());
            let counts =
                fields.take(count * 2).as_chunks().0.iter().map(|count| u16::from_le_bytes(*count));
            canvas.shape(
                counts.flat_map(|count| lines(&fields.places(count.into(), false), true)).collect(),
                true,
                true,
            );
        }
        0x041b | 0x0418 | 0x061c => {
            let corner = if kind == 0x061c {
                fields.turned()
            } else {
                [if kind == 0x0418 { f64::MAX } else { 0.0 }; 2]
            };
            canvas.shape(rectangle([fields.turned(), fields.turned()], corner), true, true);
        }
        0x0817 | 0x081a | 0x0830 => {
            let [to, from, a, b] = [(); 4].map(|()| fields.turned());
            let ends = if kind == 0x0817 {
                Ends::Open
            } else if kind == 0x081a {
                Ends::Pie
            } else {
                Ends::Chord
            };
            canvas.shape(arc([a, b], [from, to], ends), ends != Ends::Open, true);
        }
        0x061d => {
            const WITH_BRUSH: u32 = 0x00f0_0021;
            let operation = fields.long();
            let [width, height] = fields.turned();
            let [x, y] = fields.turned();
            canvas.shape(
                rectangle([[x, y], [x + width, y + height]], [0.0; 2]),
                operation == WITH_BRUSH,
                false,
            );
        }
        0x0521 => {
            let length = usize::from(fields.word());
            let text = decoded(fields.take(length));
            canvas.text(fields.skip(length % 2).turned(), &text, 0.0);
        }
        0x0a32 => {
            let place = fields.turned();
            let length = usize::from(fields.word());
            let has_box = fields.word() & 6 > 0;
            let text = decoded(fields.skip(if has_box { 8 } else { 0 }).take(length));
            fields.skip(length % 2);
            canvas.text(
                place,
                &text,
                (0..length.min(fields.0.len() / 2)).map(|_| fields.number(false)).sum(),
            );
        }
        0x0940 | 0x0b41 | 0x0f43 => {
            let before = if kind == 0x0940 {
                8
            } else if kind == 0x0b41 {
                12
            } else {
                14
            };
            let size = fields.skip(before).turned();
            let place = fields.turned();
            canvas.bitmap(place, size, fields.0, &[]);
        }
        _ => {}
    }
}
