//! Goes through the pages, one at a time, for a text or for an object.

use beryl_engine::Results;
use beryl_layout::Pages;
use beryl_model::ObjectId;
use beryl_page::{FaceId, Image, Page};
use beryl_protocol::{PageView, Reply, TextMatch};

use crate::error::{CallError, Outcome};

pub(crate) struct Seeking {
    sought: Sought,
    first: u32,
    visited: u32,
}

enum Sought {
    Text { text: String, beyond: Option<u32>, backwards: bool },
    Object(ObjectId),
}

/// A picture that has no address comes inside the page.
pub(crate) fn view(
    page: &Page,
    results: &Results,
    number: u32,
    edition: u32,
    address_of: &dyn Fn(&Image) -> Option<String>,
) -> Reply {
    let svg = beryl_export::svg_with_links(&page.in_reading_order(results.report()), address_of);
    let language = beryl_layout::locale_of_page(results, page).language_tag.clone();
    Reply::Page(PageView { number, edition, width: page.width, height: page.height, svg, language })
}

impl Seeking {
    pub fn text(text: String, page: u32, beyond: Option<u32>, backwards: bool) -> Seeking {
        Seeking { sought: Sought::Text { text, beyond, backwards }, first: page, visited: 0 }
    }

    pub fn object(object: ObjectId) -> Seeking {
        Seeking { sought: Sought::Object(object), first: 1, visited: 0 }
    }

    pub fn is_for_text(&self) -> bool {
        matches!(self.sought, Sought::Text { .. })
    }

    /// Looks at one more of the pages, which must have been counted.
    pub fn step(
        &mut self,
        pages: &mut Pages,
        edition: u32,
    ) -> Result<Option<Outcome<Reply>>, FaceId> {
        let count = pages.found().max(1);
        let is_backwards = matches!(self.sought, Sought::Text { backwards: true, .. });
        let onward = if is_backwards { count - self.visited % count } else { self.visited };
        let number = (self.first.clamp(1, count) - 1 + onward) % count + 1;
        let results = pages.results().clone();
        let page = pages.draw(number)?;
        self.visited += 1;
        // The first page is seen again at the end, for what came before the start.
        let is_over = self.visited > count;
        Ok(match &self.sought {
            Sought::Text { text, beyond, backwards } => {
                let is_beyond = |index: u32| match beyond.filter(|_| self.visited == 1) {
                    Some(last) if *backwards => index < last,
                    last => last.is_none_or(|last| index > last),
                };
                let mut all = (0..).zip(page.find(text)).filter(|(index, _)| is_beyond(*index));
                let found = if *backwards { all.last() } else { all.next() };
                let found = found.map(|(index, place)| TextMatch {
                    page: number,
                    index,
                    place,
                    paper: [page.width, page.height],
                });
                (found.is_some() || is_over).then_some(Ok(Reply::TextMatch(found)))
            }
            Sought::Object(object) => {
                let mut part = page.clone();
                let missing = || Err(CallError::PartNotPrinted);
                part.crop_to(*object)
                    .then(|| Ok(view(&part, &results, number, edition, &|_| None)))
                    .or(is_over.then(missing))
            }
        })
    }
}
