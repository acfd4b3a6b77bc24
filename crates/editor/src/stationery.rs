//! Adds backgrounds, and finds what part of them lies under each section on the Design tab.

use beryl_model::{AreaKind, Background, BackgroundPages, Picture, Report, SectionId, Twips};

use crate::{Band, Editor, Outcome, Sheet};

impl Editor {
    /// Puts a file behind every page or, with an index, in the place of that background's.
    pub fn set_background(&mut self, index: Option<usize>, name: &str, file: Picture) -> Outcome {
        self.change("Stationery", |report| {
            let picture = report.keep_picture(name, file);
            let backgrounds = &mut report.stationery.backgrounds;
            match index.and_then(|index| backgrounds.get_mut(index)) {
                Some(old) => *old = Background { picture, page: 1, ..*old },
                None => backgrounds.push(Background::new(picture)),
            }
        })
    }
}

impl Sheet {
    /// How far down the paper each section first prints, if every section prints once at its own
    /// height. The page footer is against the bottom margin.
    pub fn tops_on_paper(&self, report: &Report) -> Vec<(SectionId, Twips)> {
        let heights = || {
            report.sections().zip(&self.bands).map(|((area, section), band)| {
                let is_off = section.format.suppress || section.format.hide || band.tab.is_some();
                (area, band.id, if is_off { Twips::ZERO } else { band.height })
            })
        };
        let body = report.page.body();
        let footers = heights().filter(|(area, ..)| *area == AreaKind::PageFooter);
        let mut footer_top = footers.fold(body.bottom(), |top, (.., height)| top - height);
        let mut top = body.top;
        let place = |((area, id, height), band): ((AreaKind, SectionId, Twips), &Band)| {
            let next = if area == AreaKind::PageFooter { &mut footer_top } else { &mut top };
            *next += band.gap + height;
            (id, *next - height)
        };
        heights().zip(&self.bands).map(place).collect()
    }
}

/// The indexes of the backgrounds that the Design tab shows: the first page's or, if it has none,
/// those of the next kind of page that has.
pub fn designed_backgrounds(report: &Report) -> Vec<usize> {
    let of_page = |page: BackgroundPages| {
        let all = report.stationery.backgrounds.iter().enumerate();
        let own = all.filter(|(_, it)| it.on == page || it.on == BackgroundPages::All);
        Some(own.map(|(index, _)| index).collect::<Vec<_>>()).filter(|own| !own.is_empty())
    };
    let pages = [BackgroundPages::First, BackgroundPages::Later, BackgroundPages::Last];
    pages.into_iter().find_map(of_page).unwrap_or_default()
}
