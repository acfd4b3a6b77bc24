//! Evaluates a section into a band: its formulas, its objects' text, and its height.

use std::sync::Arc;

use beryl_engine::{Cursor, Evaluator, Node, PageNumbers, Position, Results, Scope, Step};
use beryl_model::{AreaKind, Markup, ObjectId, Place, Problem, Report, SectionProperty, Twips};
use beryl_page::{FaceId, Owner};
use beryl_value::{Kind, Locale, Value};

use crate::band::Band;
use crate::cell::{Cell, Shape};
use crate::markup;
use crate::plan::{ObjectPlan, Plan, Role, RunPlan, area_index};
use crate::sheet::Sheet;
use crate::text::Frame;
use crate::typefaces::Typefaces;
use crate::writing::{Setting, write_value};

/// Why a page was not finished.
pub(crate) enum Halt {
    /// The host must supply this face first.
    Needs(FaceId),
    /// No page can follow.
    Failed(Box<Problem>),
}

#[derive(Clone)]
pub(crate) struct Composer {
    pub plan: Arc<Plan>,
    pub evaluator: Evaluator,
    /// Each section's last band, to fill in again.
    spare: Vec<Vec<Option<Box<Band>>>>,
    last_values: Vec<LastValue>,
}

/// What an object last printed on this page, for Suppress If Duplicated.
#[derive(Clone)]
struct LastValue {
    object: ObjectId,
    group: Option<Node>,
    value: Value,
}

/// One printing of one section, under way.
struct Printing<'a> {
    scope: Scope<'a>,
    sheet: &'a mut Sheet,
    typefaces: &'a Typefaces,
    locale: &'static Locale<'static>,
    last_values: &'a mut Vec<LastValue>,
    position: Position,
}

impl Composer {
    /// For a section that is never split.
    pub const ANY_ROOM: Twips = Twips(i32::MAX);

    pub fn new(results: Arc<Results>, plan: Arc<Plan>) -> Composer {
        let spare = plan.areas.iter().map(|sections| vec![None; sections.len()]).collect();
        Composer { plan, evaluator: Evaluator::new(results), spare, last_values: Vec::new() }
    }

    pub fn results(&self) -> &Results {
        self.evaluator.results()
    }

    pub fn report(&self) -> &Report {
        self.results().report()
    }

    pub fn begin_page(&mut self, page: PageNumbers) {
        self.evaluator.page = page;
        self.last_values.clear();
    }

    /// While pages are only counted, a band that fits in `room` has just the cells that matter to the count.
    pub fn compose(
        &mut self,
        step: Step,
        cursor: &mut Cursor,
        sheet: &mut Sheet,
        room: Twips,
    ) -> Result<Box<Band>, Halt> {
        let Step { position, section } = step;
        let area = area_index(position.area);
        let plan = &self.plan.areas[area][section];
        let mut band = self.spare[area][section].take().unwrap_or_else(|| Box::new(plan.blank.clone()));
        band.owner = self.owner(position);
        let locale = self.results().surroundings().locale;
        let scope = self.evaluator.scope(position, cursor);
        let mut printing = Printing {
            scope,
            sheet,
            typefaces: &self.plan.typefaces,
            locale,
            last_values: &mut self.last_values,
            position,
        };

        // New Page After is asked last, when the section's own formulas have run.
        let conditions =
            |last| plan.conditions.iter().filter(move |each| (each.key == SectionProperty::NewPageAfter) == last);
        conditions(false).for_each(|condition| condition.apply(&mut band.format, &mut printing.scope, printing.sheet));
        band.is_shown = !band.format.suppress;
        let is_drawn = printing.sheet.is_drawn;
        for (object, cell) in plan.objects.iter().zip(&mut band.cells) {
            if band.is_shown && (is_drawn || object.matters) {
                printing.fill(object, cell)?;
            } else if object.uses_variables {
                printing.run_unseen(object, cell);
            }
        }
        conditions(true).for_each(|condition| condition.apply(&mut band.format, &mut printing.scope, printing.sheet));

        band.is_shown &= !(band.format.suppress_if_blank && band.cells.iter().all(Cell::is_blank));
        band.height = if band.is_shown { plan.height } else { Twips::ZERO };
        if band.is_shown && plan.can_grow {
            band.grow(plan.height);
        }
        if band.is_shown && !is_drawn && band.height > room {
            for (object, cell) in plan.objects.iter().zip(&mut band.cells).filter(|(object, _)| !object.matters) {
                printing.fill(object, cell)?;
            }
        }
        Ok(band)
    }

    pub fn recycle(&mut self, step: Step, band: Box<Band>) {
        self.spare[area_index(step.position.area)][step.section] = Some(band);
    }

    fn owner(&self, position: Position) -> Owner {
        let group = || self.results().tree().node_of(position.area.group_level()?, position.record);
        match position.area {
            AreaKind::Details => Owner::Record(position.record),
            _ => group()
                .map_or(Owner::Report, |node| Owner::Group { level: node.level as u16, index: node.index as u32 }),
        }
    }
}

impl Printing<'_> {
    fn fill(&mut self, object: &ObjectPlan, cell: &mut Cell) -> Result<(), Halt> {
        if object.is_constant && cell.font.is_some() {
            return Ok(());
        }
        for condition in &object.conditions {
            condition.apply(&mut cell.format, &mut self.scope, self.sheet);
        }
        cell.adjust(object.bounds);
        if !cell.format.hyperlink.is_empty() || cell.link.is_some() {
            cell.link = self.link(cell.id, &cell.format.hyperlink);
        }
        if !matches!(cell.shape, Shape::Text) {
            return Ok(());
        }
        cell.fixed_symbol.clear();
        cell.block.clear();
        cell.height = cell.design.height;
        if cell.format.suppress {
            self.run_fields(object, cell.id);
            return Ok(());
        }
        let is_number = self.write(object, cell);
        if object.changes_font || cell.font.is_none() {
            cell.font = Some(self.typefaces.font(&cell.format).map_err(Halt::Needs)?);
        }
        let (bounds, is_turned) = (cell.text_bounds(cell.design), cell.quarter_turns() > 0);
        if let Some(font) = cell.font.as_ref().filter(|_| !cell.block.text.is_empty()) {
            let (block, format) = (&mut cell.block, &cell.format);
            let frame = Frame { bounds, is_number, can_grow: format.can_grow && !is_turned };
            block.share_line(&mut cell.fixed_symbol, font, format, bounds);
            let height = match block.is_simple(font, format) {
                true => block.set(font, format, frame),
                false => block.set_styled(self.typefaces, self.locale, format, frame).map_err(Halt::Needs)?,
            };
            cell.height = if is_turned { cell.design.height } else { height };
        }
        if cell.block.overflowed {
            let problem = Problem::warning(Place::Object(cell.id), "A number or date does not fit, and prints as ###.");
            self.sheet.report(problem.with_hint("Make the object wider, or its font smaller."));
        }
        Ok(())
    }

    /// Writes the object's text, and says whether it is a number.
    fn write(&mut self, object: &ObjectPlan, cell: &mut Cell) -> bool {
        let (block, mut is_number, mut own_format) = (&mut cell.block, false, None);
        // Whether the line being written has a field on it, and so is closed up if it stays blank.
        let mut has_field = false;
        for run in &object.runs {
            let format = own_format.take().unwrap_or(&cell.format);
            let (value, is_count) = match run {
                RunPlan::Field { role: Role::GroupName(level), .. } if !format.date_pattern.is_empty() => {
                    let date = Some(self.scope.group_value(*level))
                        .filter(|value| value.kind().is_some_and(Kind::is_temporal));
                    (date.or_else(|| self.value(run, cell.id)), false)
                }
                RunPlan::Field { role, .. } => (self.value(run, cell.id), *role == Role::Count),
                RunPlan::Text(text) => {
                    for line in text.split_inclusive('\n') {
                        block.text.push_str(line);
                        if line.ends_with('\n') && std::mem::take(&mut has_field) {
                            block.close_up_blank_line();
                        }
                    }
                    continue;
                }
                RunPlan::Style(style) => {
                    block.style(style.clone());
                    continue;
                }
                RunPlan::Format(format) => {
                    own_format = Some(&**format);
                    continue;
                }
            };
            has_field = cell.format.suppress_blank_lines;
            let Some(value) = value else { continue };
            if object.is_field {
                is_number = value.kind().is_some_and(Kind::is_numeric);
                if let Some(address) = value.as_str().filter(|_| format.link_to_value) {
                    cell.link = self.link(cell.id, address);
                }
                let remembers = object.matters && (format.suppress_if_duplicated || !object.conditions.is_empty());
                if remembers && self.repeats(cell.id, &value) && format.suppress_if_duplicated {
                    continue;
                }
                if !format.display_string.is_empty() {
                    block.text.push_str(&format.display_string);
                    block.note(0, &value);
                    continue;
                }
                if let Some(text) = value.as_str().filter(|_| format.markup != Markup::None) {
                    markup::write(block, text, format.markup, format.size);
                    continue;
                }
            }
            let start = block.text.len();
            let setting = if is_count {
                Setting::Count
            } else if object.is_field {
                Setting::Alone
            } else {
                Setting::InText
            };
            cell.fixed_symbol.push_str(write_value(&mut block.text, &value, format, setting, self.locale));
            block.note(start, &value);
        }
        is_number
    }

    /// `None` for no address, and with a warning for one that is not safe to follow.
    fn link(&mut self, object: ObjectId, address: &str) -> Option<Arc<str>> {
        let link = beryl_page::link_to(address);
        if link.is_none() && !address.trim().is_empty() {
            let message = format!(
                "“{}” is not linked, because it is no web or e-mail address.",
                address.chars().take(80).collect::<String>()
            );
            self.sheet.report(
                Problem::warning(Place::Object(object), message).with_hint("Begin it with https:// or mailto:."),
            );
        }
        link
    }

    /// `None` for plain text, and for a field that fails.
    #[inline]
    fn value(&mut self, run: &RunPlan, object: ObjectId) -> Option<Value> {
        let RunPlan::Field { slot, .. } = run else { return None };
        let result = self.scope.value(*slot);
        if let Some(problem) = result.as_ref().err().and_then(|error| self.scope.problem(error, Place::Object(object)))
        {
            self.sheet.report(problem);
        }
        result.ok()
    }

    /// Whether the object last printed this value, on this page and in the group around its section.
    fn repeats(&mut self, object: ObjectId, value: &Value) -> bool {
        let (tree, area) = (self.scope.results().tree(), self.position.area);
        let group = tree.node_of(area.group_level().map_or(tree.depth(), |level| level - 1), self.position.record);
        let new = LastValue { object, group, value: value.clone() };
        match self.last_values.iter_mut().find(|last| last.object == object) {
            Some(last) => {
                let last = std::mem::replace(last, new);
                last.group == group && last.value == *value
            }
            None => {
                self.last_values.push(new);
                false
            }
        }
    }

    /// Formulas in a suppressed section still set their variables.
    fn run_unseen(&mut self, object: &ObjectPlan, cell: &mut Cell) {
        for condition in object.conditions.iter().filter(|condition| condition.program.uses_variables) {
            condition.apply(&mut cell.format, &mut self.scope, self.sheet);
        }
        self.run_fields(object, cell.id);
    }

    fn run_fields(&mut self, object: &ObjectPlan, id: ObjectId) {
        for run in object.runs.iter().filter(|_| object.uses_variables) {
            self.value(run, id);
        }
    }
}
