//! The records of an EMF, as Microsoft's MS-EMF numbers them. Its header's frame is the picture.

use beryl_model::Color;
use encoding_rs::UTF_16LE;

use crate::canvas::{Canvas, IDENTITY, Tool};
use crate::reader::{ByteCursor, Coordinates};
use crate::shapes::{Ends, Step, arc, curves, lines, rectangle};

/// Text is cut at so many characters.
const LONGEST_TEXT: usize = 4096;

pub(crate) fn play(bytes: &[u8], canvas: &mut Canvas) {
    let mut header = ByteCursor(bytes);
    let (from, to) = (header.skip(24).place(true), header.place(true));
    let pixels = header.skip(32).place(true);
    let millimetres = header.place(true);
    let scale = [0, 1].map(|axis| pixels[axis] / millimetres[axis]);
    // The frame is in hundredths of a millimetre.
    canvas.frame = [from, [to[0] - from[0], to[1] - from[1]]]
        .map(|it| [0, 1].map(|axis| it[axis] * scale[axis] / 100.0));
    canvas.pixels_a_millimetre = scale;
    for (kind, whole) in records(bytes) {
        if canvas.is_done() {
            break;
        }
        record(kind, whole, canvas);
    }
}

/// In pixels, if its records lead to its end.
pub(crate) fn size(bytes: &[u8]) -> Option<Coordinates> {
    const END: u32 = 14;
    records(bytes).find(|(kind, _)| *kind == END)?;
    let mut header = ByteCursor(bytes);
    let (from, to) = (header.skip(24).place(true), header.place(true));
    Some([0, 1].map(|axis| (to[axis] - from[axis]) * 96.0 / 2540.0))
}

fn records(bytes: &[u8]) -> impl Iterator<Item = (u32, &[u8])> {
    let mut file = ByteCursor(bytes);
    std::iter::from_fn(move || {
        let mut ahead = file;
        let kind = ahead.long();
        let length = ahead.long() as usize;
        (length >= 8).then(|| (kind, file.take(length)))
    })
}

fn decoded(bytes: &[u8]) -> String {
    UTF_16LE.decode_without_bom_handling(bytes).0.into_owned()
}

fn stock(index: u32) -> Option<Tool> {
    let grey = |level| Color(level, level, level);
    Some(match index.checked_sub(1 << 31)? {
        brush @ 0..=4 => Tool::Brush(Some(grey([255, 192, 128, 64, 0][brush as usize]))),
        5 => Tool::Brush(None),
        pen @ 6..=8 => {
            Tool::Pen(if pen == 8 { 5 } else { 0 }, 0.0, grey(if pen == 6 { 255 } else { 0 }))
        }
        _ => Tool::Other,
    })
}

/// `first`, and then `second`.
fn then([a, b, c, d, e, f]: [f64; 6], second: [f64; 6]) -> [f64; 6] {
    let [g, h, i, j, k, l] = second;
    [
        a * g + b * i,
        a * h + b * j,
        c * g + d * i,
        c * h + d * j,
        e * g + f * i + k,
        e * h + f * j + l,
    ]
}

fn record(kind: u32, whole: &[u8], canvas: &mut Canvas) {
    let mut fields = *ByteCursor(whole).skip(8);
    let part = |start: u32, length: usize| ByteCursor(whole).skip(start as usize).take(length);
    match kind {
        38 | 39 | 82 | 93..=95 => {
            let index = fields.long();
            let tool = match kind {
                38 => Tool::Pen(fields.long(), fields.place(true)[0], fields.color()),
                39 => Tool::brush(fields.long(), fields.color()),
                82 => Tool::font(&mut fields, true, decoded),
                95 => {
                    Tool::Pen(fields.skip(16).long(), fields.number(true), fields.skip(4).color())
                }
                _ => Tool::Brush(None),
            };
            canvas.tools.insert(index, tool);
        }
        37 => {
            let index = fields.long();
            stock(index)
                .or_else(|| canvas.tools.get(&index).cloned())
                .into_iter()
                .for_each(|tool| canvas.select(tool));
        }
        40 => drop(canvas.tools.remove(&fields.long())),
        33 => canvas.save(),
        34 => canvas.restore(fields.number(true)),
        9 | 10 => canvas.state.window[usize::from(kind == 9)] = fields.place(true),
        11 | 12 => canvas.state.viewport[usize::from(kind == 11)] = fields.place(true),
        17 => canvas.state.map_mode = fields.long(),
        19 => canvas.state.is_even_odd = fields.long() == 1,
        22 => canvas.state.text_align = fields.long(),
        24 => canvas.state.text_color = fields.color(),
        35 | 36 => {
            let given = [(); 6].map(|()| fields.float());
            let old = canvas.state.world;
            canvas.state.world = match fields.long() {
                1 => IDENTITY,
                2 => then(given, old),
                3 => then(old, given),
                _ => given,
            };
        }
        27 => {
            canvas.state.at = fields.place(true);
            canvas.shape(vec![Step::Move(canvas.state.at)], false, false);
        }
        54 => canvas.go_on([Step::Line(fields.place(true))].into_iter()),
        2..=8 => poly(kind, fields, true, canvas),
        85..=91 => poly(kind - 83, fields, false, canvas),
        42..=44 => {
            let corners = [fields.place(true), fields.place(true)];
            canvas.shape(
                rectangle(corners, if kind == 42 { [f64::MAX; 2] } else { fields.place(true) }),
                true,
                true,
            );
        }
        45..=47 => {
            let [a, b, from, to] = [(); 4].map(|()| fields.place(true));
            canvas.shape(
                arc([a, b], [from, to], [Ends::Open, Ends::Chord, Ends::Pie][kind as usize - 45]),
                kind > 45,
                true,
            );
        }
        59 => (canvas.is_gathering, canvas.gathered) = (true, Vec::new()),
        60 | 68 => canvas.is_gathering = false,
        61 => canvas.shape(vec![Step::Close], false, false),
        62..=64 => {
            let path = std::mem::take(&mut canvas.gathered);
            canvas.paint(path, kind < 64, kind > 62);
        }
        76 | 77 | 81 => {
            const WITH_BRUSH: u32 = 0x00f0_0021;
            let place = fields.skip(16).place(true);
            let mut size = fields.place(true);
            let operation = fields.long();
            fields.skip(if kind == 81 { 4 } else { 40 });
            let [header, pixels] = [(); 2].map(|()| part(fields.long(), fields.long() as usize));
            if kind == 81 {
                size = fields.skip(8).place(true);
            } else if operation == WITH_BRUSH {
                canvas.shape(
                    rectangle([place, [place[0] + size[0], place[1] + size[1]]], [0.0; 2]),
                    true,
                    false,
                );
            }
            canvas.bitmap(place, size, header, pixels);
        }
        84 => {
            const GLYPH_NUMBERS: u32 = 0x10;
            let place = fields.skip(28).place(true);
            let count = (fields.long() as usize).min(LONGEST_TEXT);
            let text = part(fields.long(), count * 2);
            let options = fields.long();
            let start = fields.skip(16).long();
            let mut advances = ByteCursor(if start == 0 { &[] } else { part(start, count * 4) });
            if options & GLYPH_NUMBERS == 0 {
                canvas.text(
                    place,
                    &decoded(text),
                    (0..text.len() / 2).map(|_| advances.number(true)).sum(),
                );
            }
        }
        _ => {}
    }
}

/// The records that are lists of places, by the numbers of their long forms.
fn poly(kind: u32, mut fields: ByteCursor, is_long: bool, canvas: &mut Canvas) {
    let count = fields.skip(16).long() as usize;
    if kind >= 7 {
        let counts = fields
            .skip(4)
            .take(count.saturating_mul(4))
            .as_chunks()
            .0
            .iter()
            .map(|it| u32::from_le_bytes(*it));
        let steps = counts
            .flat_map(|count| lines(&fields.places(count as usize, is_long), kind == 8))
            .collect();
        return canvas.shape(steps, kind == 8, true);
    }
    let places = fields.places(count, is_long);
    match (kind, places.split_first()) {
        (2, Some((first, rest))) => canvas.shape(
            [Step::Move(*first)].into_iter().chain(curves(rest)).collect(),
            false,
            true,
        ),
        (3 | 4, _) => canvas.shape(lines(&places, kind == 3), kind == 3, true),
        (5, _) => canvas.go_on(curves(&places)),
        _ => canvas.go_on(places.iter().copied().map(Step::Line)),
    }
}
