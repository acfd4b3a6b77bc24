//! Prints one object alone, on the report's data, for an expert's live preview.

use std::sync::Arc;

use beryl_engine::{Engine, Position};
use beryl_formula::spelling;
use beryl_model::{
    AreaKind, DataLayout, Object, ObjectId, Place, Problem, Report, SectionFormat, Twips,
};
use beryl_protocol::{PageView, Sketch};

use crate::error::{CallError, Outcome};
use crate::run::{Resources, Run, Stall};

const MEMBERS: usize = 200;

pub(crate) struct Sketching {
    run: Run,
    object: ObjectId,
    area: AreaKind,
}

impl Sketching {
    pub fn new(
        report: &Report,
        object: Object,
        derive: impl FnOnce(Arc<Report>) -> Engine,
    ) -> Outcome<Sketching> {
        let mut report = report.clone();
        let id = object.id;
        let home = report.section_of(id).ok_or(CallError::ObjectGone)?.id;
        let area = report.locate_section(home).map_or(AreaKind::ReportHeader, |(area, _)| area);
        let source = match object.content.plotted().map(|(data, _)| &data.layout) {
            Some(DataLayout::CrossTab { object, .. }) => Some(*object),
            _ => None,
        };
        for section in report.sections_mut() {
            let is_home = section.id == home;
            let orientation = section.format.orientation;
            section.format =
                SectionFormat { suppress: !is_home, orientation, ..SectionFormat::default() };
            section.conditions.clear();
            // A cross-tab that it takes its figures from stays, unseen.
            section.objects.retain(|other| Some(other.id) == source);
            for other in &mut section.objects {
                (other.format.suppress, other.bounds, other.conditions) =
                    (true, Default::default(), Default::default());
            }
            if is_home {
                section.objects.push(Object {
                    bounds: object.bounds.moved(Twips::ZERO, -object.bounds.top),
                    ..object.clone()
                });
                section.height = object.bounds.height;
            }
        }
        report.stationery = Default::default();
        report.assign_ids();
        report.validate().map_err(CallError::InvalidSketch)?;
        let object = report.objects().find(|it| Some(it.id) != source).map_or(id, |only| only.id);
        Ok(Sketching { run: Run::new(derive(Arc::new(report)), Vec::new()), object, area })
    }

    pub fn step(&mut self, resources: &mut Resources) -> Result<Option<Sketch>, Stall> {
        let Some(pages) = self.run.pages.as_mut().filter(|pages| pages.found() > 0) else {
            return self.run.step(resources).map(|()| None);
        };
        let mut page = pages.draw(1).map_err(|face| resources.stall(face))?.clone();
        let page = page.crop_to(self.object).then(|| PageView {
            number: 1,
            edition: 0,
            width: page.width,
            height: page.height,
            svg: beryl_export::svg(&page),
            language: String::new(),
        });
        let holder = pages.results().report().object(self.object);
        let is_its = |problem: &&Problem| {
            let id = match &problem.place {
                Place::Object(id) => Some(*id),
                Place::Formula(place, _) => place.object(),
                _ => None,
            };
            page.is_none() || id.zip(holder).is_some_and(|(id, holder)| holder.holds(id))
        };
        let problems = pages.problems().filter(is_its).cloned().collect();
        let pivot = pages.results().pivot(self.object, Position { area: self.area, record: 0 });
        let members = pivot.map_or_else(
            |_| Default::default(),
            |pivot| {
                [&pivot.rows, &pivot.columns].map(|all| {
                    let outermost =
                        all.iter().filter(|it| it.depth == 1 && !it.value.is_null()).take(MEMBERS);
                    outermost.map(|it| (it.name.clone(), spelling::literal(&it.value))).collect()
                })
            },
        );
        let matching = holder.and_then(|it| {
            beryl_layout::match_regions(pages.results(), it, &resources.pictures.atlases)
        });
        Ok(Some(Sketch { page, problems, members, matching: matching.unwrap_or_default() }))
    }
}
