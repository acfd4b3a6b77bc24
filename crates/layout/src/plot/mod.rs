//! Prints charts and maps: `gather` finds their figures, and `beryl_graphics` draws them.

mod gather;
mod naming;

use std::collections::BTreeSet;
use std::sync::Arc;

use beryl_engine::{Cursor, Evaluator, Position, Results};
use beryl_graphics::{Atlases, Data, Drawn, Look, draw_chart, draw_map, draw_note};
use beryl_model::Translator;
use beryl_model::{
    Content, FontStyle, Format, Map, Matching, Object, Place, Problem, Shapes, as_typed,
};
use beryl_page::FaceId;
use beryl_value::Value;

use crate::cell::{Cell, Shape};
use crate::compose::Halt;
use crate::printing::Printing;
use crate::sheet::Purpose;
use crate::writing::{Setting, write_value};

pub(crate) struct PlotPlan {
    content: Content,
    atlases: Atlases,
}

impl PlotPlan {
    pub fn new(results: &Results, object: &Object, atlases: &Atlases) -> Option<PlotPlan> {
        let atlases = match &object.content {
            Content::Map(map) => atlases_for(results, map, atlases),
            Content::Chart(_) => atlases.clone(),
            _ => return None,
        };
        Some(PlotPlan { content: object.content.clone(), atlases })
    }

    /// For the same chart or map, translated.
    pub fn with_words_of(&self, object: &Object) -> Box<PlotPlan> {
        Box::new(PlotPlan { content: object.content.clone(), atlases: self.atlases.clone() })
    }

    fn map(&self) -> Option<(&Map, &Atlases)> {
        if let Content::Map(map) = &self.content { Some((map, &self.atlases)) } else { None }
    }
}

/// Lets an automatic map go by its field's values in all that was read, so that it stays the same
/// map when a selection or a group narrows the names.
fn atlases_for(results: &Results, map: &Map, atlases: &Atlases) -> Atlases {
    const SAMPLED_ROWS: u32 = 2000;
    let field = results.report().category_field(&map.data);
    let Some(field) = field.filter(|_| map.regions == Shapes::Automatic) else {
        return atlases.clone();
    };
    let count = results.records_read();
    let rows = (0..count).step_by(count.div_ceil(SAMPLED_ROWS).max(1) as usize);
    let slot = results.slot(field);
    let names = rows.filter_map(|row| as_typed(&results.value_on_row(slot?, row)?));
    let names: BTreeSet<String> = names.map(|name| map.region_of(&name).to_owned()).collect();
    atlases.for_field(&field.label(), &Vec::from_iter(names))
}

/// How the names in a map's data, over the whole report, fit its regions. `None` for any other
/// object.
pub fn match_regions(
    results: &Arc<Results>,
    object: &Object,
    atlases: &Atlases,
) -> Option<Matching> {
    let Content::Map(map) = &object.content else { return None };
    let mut cursor = Cursor::start(results);
    let mut evaluator = Evaluator::new(results.clone());
    let atlases = atlases_for(results, map, atlases);
    let mut scope = evaluator.scope(Position::FIRST, &mut cursor);
    let data = gather::gather(&mut scope, object.id, &map.data, Some((map, &atlases)));
    let data = data.map(|(data, _)| data);
    let names = data.unwrap_or_default().categories.into_iter().map(|category| category.name);
    atlases.matching(map, &Vec::from_iter(names)).ok()
}

impl Printing<'_> {
    pub fn plot(&mut self, plan: &PlotPlan, cell: &mut Cell) -> Result<(), Halt> {
        cell.shape = Shape::Drawing(None);
        if cell.format.suppress || self.sheet.purpose == Purpose::Data {
            return Ok(());
        }
        if let Some(Drawn { drawing, warning }) = self.draw_plot(plan, cell).map_err(Halt::Needs)? {
            warning.into_iter().for_each(|warning| {
                self.sheet.report(Problem::warning(Place::Object(cell.id), warning))
            });
            cell.shape = Shape::Drawing(Some(Arc::new(drawing)));
        }
        Ok(())
    }

    fn draw_plot(&mut self, plan: &PlotPlan, cell: &Cell) -> Result<Option<Drawn>, FaceId> {
        let Some((plotted, titles)) = plan.content.plotted() else { return Ok(None) };
        let format = &cell.format;
        let typefaces = &self.plan.typefaces;
        let locale = self.locale;
        let bold =
            Format { style: FontStyle::new(true, format.style.is_italic()), ..format.clone() };
        let write = |value: &Value, format: &Format| {
            let mut text = String::new();
            write_value(&mut text, value, format, Setting::InText, locale);
            text
        };
        let look = Look {
            width: cell.design.width,
            height: cell.design.height,
            format,
            fonts: [typefaces.font(format)?, typefaces.font(&bold)?],
            fallbacks: &typefaces.shipped,
            locale,
            words: locale.words(),
            write: &write,
        };
        let slot = titles.title_field.as_ref().and_then(|field| self.scope.results().slot(field));
        let title = match slot.map(|slot| self.scope.value(slot)) {
            Some(Ok(value)) => write(&value, format),
            Some(Err(error)) => {
                self.scope
                    .problem(&error, Place::Object(cell.id))
                    .into_iter()
                    .for_each(|it| self.sheet.report(it));
                titles.title.clone()
            }
            None => titles.title.clone(),
        };
        let data = gather::gather(&mut self.scope, cell.id, plotted, plan.map());
        let drawn = match (data, &plan.content) {
            (Ok((mut data, names)), Content::Chart(chart)) => {
                let chart = names.rename_in_chart(chart, &mut data);
                draw_chart(&chart, Data { title, ..data }, &look)
            }
            (Ok((mut data, names)), Content::Map(map)) => {
                names.rename_series(&mut data, &Default::default());
                draw_map(map, Data { title, ..data }, &plan.atlases, &look)
            }
            (Ok(_), _) => return Ok(None),
            (Err(problem), _) => {
                let drawn = draw_note(&look, titles, &title, &problem.message);
                self.sheet.report(*problem);
                drawn
            }
        };
        drawn.map(Some)
    }
}
