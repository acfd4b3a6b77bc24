//! One report on one set of data, on its way through pass 1 to counted pages.

use beryl_engine::Engine;
use beryl_layout::{Pages, Pictures};
use beryl_page::FaceId;
use beryl_protocol::Progress;

use crate::fonts::Shelf;

/// What every run draws with.
#[derive(Default)]
pub(crate) struct Resources {
    pub shelf: Shelf,
    pub pictures: Pictures,
}

/// Why a step did nothing.
pub(crate) enum Stall {
    /// The host is fetching a font.
    Waiting,
    Failed(String),
}

pub(crate) struct Run {
    pub engine: Engine,
    /// `None` until pass 1 is done.
    pub pages: Option<Pages>,
}

impl Resources {
    pub fn stall(&mut self, face: FaceId) -> Stall {
        self.shelf.want(face).map_or_else(Stall::Failed, |()| Stall::Waiting)
    }
}

impl Run {
    pub fn new(engine: Engine) -> Run {
        Run { engine, pages: None }
    }

    pub fn is_counted(&self) -> bool {
        self.pages.as_ref().is_some_and(Pages::is_counted)
    }

    pub fn step(&mut self, resources: &mut Resources) -> Result<(), Stall> {
        let Some(pages) = &mut self.pages else {
            let fonts = resources.shelf.fonts.clone();
            self.pages = self.engine.step().map(|results| Pages::new(results, fonts, &mut resources.pictures));
            return Ok(());
        };
        pages.count_next().map_err(|face| resources.stall(face))
    }

    pub fn progress(&self) -> Progress {
        let (task, fraction) = match &self.pages {
            Some(pages) => ("Counting pages", pages.fraction()),
            None => (self.engine.progress().task, self.engine.progress().fraction),
        };
        Progress { task: task.to_owned(), fraction }
    }
}
