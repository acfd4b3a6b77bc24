//! Puts a page's marks in the order in which its objects are to be read, without changing how it
//! looks.

use std::collections::HashMap;

use beryl_model::{Content, Rect, Report, SectionId, Twips};

use crate::crop::{MARGIN, extent};
use crate::{Item, Mark, Owner, Page};

/// The marks of one printing of one object.
struct Piece<'a> {
    items: &'a [Item],
    /// Which printing of which section it is in. Without one it stays where it is, and nothing
    /// moves past it.
    band: Option<(Owner, SectionId)>,
    place: (u16, i32, i32),
    subreport: Option<&'a Report>,
}

impl Page {
    /// An object still comes after any that it is drawn over.
    pub fn in_reading_order(&self, report: &Report) -> Page {
        let mut page = self.clone();
        let mut items = Vec::with_capacity(self.items.len());
        self.read(&self.items, report, 0, &mut items);
        page.items = items;
        page
    }

    /// `depth` is how many subreports down `report` is.
    fn read(&self, items: &[Item], report: &Report, depth: usize, out: &mut Vec<Item>) {
        let mut objects = HashMap::new();
        for (_, section) in report.sections() {
            objects.extend(section.objects.iter().map(|object| (object.id, (section, object))));
        }
        let printing = |item: &Item| {
            self.trail(item.origin).nth(depth).and_then(|it| Some((it.owner, it.object?)))
        };
        let pieces = items.chunk_by(|a, b| printing(a) == printing(b)).map(|items| {
            let found =
                printing(&items[0]).and_then(|(owner, id)| Some((owner, *objects.get(&id)?)));
            let Some((owner, (section, object))) = found.filter(|_| closes_its_clips(items)) else {
                return Piece { items, band: None, place: (0, 0, 0), subreport: None };
            };
            let subreport =
                if let Content::Subreport(it) = &object.content { Some(&it.report) } else { None };
            Piece {
                items,
                band: Some((owner, section.id)),
                place: section.reading_place(object),
                subreport,
            }
        });
        for band in pieces.collect::<Vec<_>>().chunk_by(|a, b| a.band.is_some() && a.band == b.band)
        {
            for piece in order(band).into_iter().map(|index| &band[index]) {
                match piece.subreport {
                    Some(subreport) => self.read(piece.items, subreport, depth + 1, out),
                    None => out.extend_from_slice(piece.items),
                }
            }
        }
    }
}

fn closes_its_clips(items: &[Item]) -> bool {
    let open = items.iter().try_fold(0u32, |open, item| match item.mark {
        Mark::Clip(_) | Mark::Turn(..) | Mark::Fade(_) | Mark::Figure(..) => Some(open + 1),
        Mark::EndClip => open.checked_sub(1),
        _ => Some(open),
    });
    open == Some(0)
}

/// Strokes reach past their paths. Letters fall short of their bounds, which overlap from one line
/// to the next.
fn cover(items: &[Item]) -> Option<Rect> {
    let hot = items.iter().filter_map(|item| match item.mark {
        Mark::Link(rect, _) | Mark::Tip(rect, _) => Some(rect),
        _ => None,
    });
    let rect = hot.chain(extent(items)).reduce(Rect::union)?;
    let is_text =
        items.iter().all(|it| matches!(it.mark, Mark::Text(_) | Mark::Clip(_) | Mark::EndClip));
    let (across, down) = if is_text { (Twips::ZERO, -MARGIN) } else { (MARGIN, MARGIN) };
    Some(Rect {
        width: rect.width + across * 2,
        height: rect.height + down * 2,
        ..rect.moved(-across, -down)
    })
}

fn order(band: &[Piece]) -> Vec<usize> {
    let mut wanted: Vec<usize> = (0..band.len()).collect();
    wanted.sort_by_key(|index| band[*index].place);
    if wanted.is_sorted() {
        return wanted;
    }
    let covers: Vec<_> = band.iter().map(|piece| cover(piece.items)).collect();
    let overlap = |a: usize, b: usize| covers[a].zip(covers[b]).is_some_and(|(a, b)| a.overlaps(b));
    let mut is_placed = vec![false; band.len()];
    let mut order = Vec::new();
    for next in wanted {
        if std::mem::replace(&mut is_placed[next], true) {
            continue;
        }
        let mut pile = vec![next];
        for (under, is_placed) in is_placed[..next].iter_mut().enumerate().rev() {
            if !*is_placed && pile.iter().any(|over| overlap(*over, under)) {
                *is_placed = true;
                pile.push(under);
            }
        }
        order.extend(pile.into_iter().rev());
    }
    order
}
