//! Makes the page that follows a checkpoint: its body, and then its footer.

use beryl_engine::{Cursor, PageNumbers, Position, Step};
use beryl_model::{AreaKind, Twips};
use beryl_page::FaceId;

use crate::compose::{Composer, Halt};
use crate::flow::{Filled, Filler, Flow, Guess};
use crate::sheet::Sheet;

/// The state of printing between two pages.
#[derive(Clone)]
pub(crate) struct Checkpoint {
    /// How many pages come before it.
    pub pages: u32,
    /// The last section that printed before it.
    pub last: Position,
    /// `None` after the last page.
    pub flow: Option<Flow>,
}

#[derive(Clone)]
pub(crate) struct Pager {
    pub composer: Composer,
    pub sheet: Sheet,
}

impl Pager {
    pub fn start(&self) -> Checkpoint {
        let flow = Flow { cursor: Cursor::start(self.composer.results()), rest: None };
        Checkpoint { pages: 0, last: Position::FIRST, flow: Some(flow) }
    }

    /// Puts the next page on the sheet, and gives the checkpoint after it.
    pub fn turn(&mut self, from: &Checkpoint, total: Option<u32>, is_drawn: bool) -> Result<Checkpoint, FaceId> {
        let Some(flow) = &from.flow else { return Ok(from.clone()) };
        let pages = from.pages + 1;
        self.sheet.is_drawn = is_drawn;
        match self.fill(flow, PageNumbers { number: pages, total }) {
            Ok((flow, last)) => Ok(Checkpoint { pages, last, flow: Some(flow).filter(|flow| !flow.is_finished()) }),
            Err(Halt::Needs(face)) => Err(face),
            Err(Halt::Failed(problem)) => {
                self.sheet.report(*problem);
                Ok(Checkpoint { pages, last: from.last, flow: None })
            }
        }
    }

    /// The footer depends on the last record of the page, and that record on the footer's height. So the page is
    /// filled again whenever its footer does not fit. The room that is reserved only rises, so this ends.
    fn fill(&mut self, from: &Flow, numbers: PageNumbers) -> Result<(Flow, Position), Halt> {
        let least = self.composer.plan.least_footer();
        let mut guess = Guess { footer_height: least, header_record: None };
        loop {
            let mut flow = from.clone();
            self.sheet.clear();
            self.composer.begin_page(numbers);
            match Filler::new(&mut self.composer, &mut self.sheet, &mut flow, guess).fill()? {
                Filled::WrongHeader(record) => guess.header_record = Some(record),
                Filled::Page(last, y) => {
                    let height = self.footer(&mut flow.cursor, last.record)?;
                    let room = self.composer.report().page.body().bottom() - y;
                    if height <= room.max(guess.footer_height) {
                        return Ok((flow, last));
                    }
                    // Often the footer is tall only for the last section, and moving that overleaf is enough.
                    guess.footer_height =
                        if guess.footer_height == least { room.max(least) + Twips(1) } else { height };
                }
            }
        }
    }

    /// Prints the page footer against the bottom margin, and gives its height.
    fn footer(&mut self, cursor: &mut Cursor, record: u32) -> Result<Twips, Halt> {
        let position = Position { area: AreaKind::PageFooter, record };
        let mut bands = Vec::new();
        for section in 0..self.composer.report().page_footer.sections.len() {
            let step = Step { position, section };
            bands.push((step, self.composer.compose(step, cursor, &mut self.sheet, Composer::ANY_ROOM)?));
        }
        let height = bands.iter().fold(Twips::ZERO, |sum, (_, band)| sum + band.height);
        let mut top = self.composer.report().page.body().bottom() - height;
        for (step, band) in bands {
            self.sheet.draw(&band, top);
            top += band.height;
            self.composer.recycle(step, band);
        }
        Ok(height)
    }
}
