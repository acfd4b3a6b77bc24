//! Puts the backgrounds under a finished page, and the watermark across it.

use std::sync::Arc;

use beryl_engine::{Position, Results};
use beryl_model::Translator;
use beryl_model::{
    AreaKind, Background, Format, FormulaPlace, Place, Problem, Rect, Twips, Watermark,
};
use beryl_page::{FaceId, Image, Mark, Origin, Owner, Page};

use crate::compose::Composer;
use crate::conditions::Condition;
use crate::flow::Flow;
use crate::pictures::AssetError;
use crate::sheet::Sheet;
use crate::{Artwork, Pictures, watermark};

/// A size in whole pixels is a little off, so a background that comes this near the paper's edges
/// is taken to be of the same size.
const SAME_SIZE: Twips = Twips(20);

pub(crate) struct StationeryPlan {
    /// With `None` for a picture that the report lacks.
    backgrounds: Vec<(Background, Option<Arc<Artwork>>)>,
    conditions: Vec<Condition<Watermark>>,
}

impl StationeryPlan {
    /// `None` for plain paper.
    pub fn new(results: &Results, pictures: &mut Pictures) -> Option<StationeryPlan> {
        let report = results.report();
        let stationery = &report.stationery;
        if stationery.backgrounds.is_empty() && !stationery.has_watermark() {
            return None;
        }
        let with_artwork = |background: &Background| {
            let file = report.pictures.get(&background.picture);
            (background.clone(), file.map(|file| pictures.artwork(file, background.page)))
        };
        Some(StationeryPlan {
            backgrounds: stationery.backgrounds.iter().map(with_artwork).collect(),
            conditions: Condition::all(
                results,
                &stationery.watermark_conditions,
                &stationery.watermark,
                FormulaPlace::Watermark,
            ),
        })
    }
}

impl Composer {
    /// `flow` is what follows the page, and `record` is the last on it.
    pub fn add_stationery(
        &mut self,
        sheet: &mut Sheet,
        flow: &Flow,
        record: u32,
    ) -> Result<(), FaceId> {
        let Some(plan) = &self.plan.stationery else { return Ok(()) };
        let own_marks = sheet.page.items.len();
        let is_first = self.evaluator.page.number == 1 && sheet.across == 0;
        let is_last =
            (flow.resets_number || flow.is_finished()) && sheet.across + 1 >= sheet.pages_across;
        for (background, artwork) in &plan.backgrounds {
            let name = &background.picture;
            let (image, message) = match artwork {
                Some(artwork) => {
                    artwork.shown(&format!("“{name}”"), &self.plan.typefaces.shipped)?
                }
                None => (None, Some(AssetError::MissingPicture(name.clone()).to_string())),
            };
            if let Some(message) = message {
                sheet.report(problem(background, image.is_some(), message));
            }
            if let Some(image) = image
                && sheet.is_drawn
                && background.on.includes(is_first, is_last)
            {
                draw_background(&mut sheet.page, background, image);
            }
        }
        let mut under = sheet.page.items.len() - own_marks;
        if self.results().report().stationery.has_watermark() {
            let mut mark = self.results().report().stationery.watermark.clone();
            // A copy, so that a variable that the formulas set cannot change the report.
            let mut cursor = flow.cursor.clone();
            let position = Position { area: AreaKind::PageFooter, record };
            let locale = self.results().locale_at(position).clone();
            let read_total = self.evaluator.read_total;
            for condition in &plan.conditions {
                condition.apply(&mut mark, &mut self.evaluator.scope(position, &mut cursor), sheet);
            }
            if mark.text == self.results().report().stationery.watermark.text {
                mark.text = locale.translate(&mark.text, "Watermark");
            }
            // Where pages break does not depend on it, so they need no second count.
            self.evaluator.read_total = read_total;
            if let Some(warning) = self.plan.typefaces.warning(&mark.font) {
                let hint = "Choose another font for the watermark under File, Stationery.";
                sheet.report(Problem::warning(Place::Report, warning).with_hint(hint));
            }
            if sheet.is_drawn {
                watermark::draw(&mut sheet.page, &mark, &self.plan.typefaces, &locale)?;
            }
            if mark.behind {
                under = sheet.page.items.len() - own_marks;
            }
        }
        sheet.page.items[..own_marks + under].rotate_right(under);
        Ok(())
    }
}

/// Invoices must not go out without their letterhead, so its loss is an error.
fn problem(background: &Background, is_shown: bool, message: String) -> Problem {
    let problem = if is_shown || background.preprinted {
        Problem::warning(Place::Report, message)
    } else {
        Problem::error(Place::Report, message)
    };
    problem.with_hint(format!("Replace “{}” under File, Stationery.", background.picture))
}

fn draw_background(page: &mut Page, background: &Background, image: Arc<Image>) {
    let paper = Rect { width: page.width, height: page.height, ..Rect::default() };
    let format = Format { picture_fit: background.fit, ..Format::default() };
    let (place, _) = format.place_picture(image.upright_size(), paper);
    let is_paper =
        (place.width - paper.width).abs().max((place.height - paper.height).abs()) <= SAME_SIZE;
    let owner = Owner::Stationery { is_printed: !background.preprinted };
    let origin = Origin { owner, ..Origin::default() };
    page.push(origin, Mark::Image(if is_paper { paper } else { place }, image));
}
