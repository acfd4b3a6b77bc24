//! Evaluates one object for one printing of its section: its formulas, its text or picture, and its
//! link.

use std::sync::Arc;

use beryl_engine::{Node, Position, Scope};
use beryl_model::{BLANK_NAME, Format, Markup, ObjectId, Place, Problem, Symbology};
use beryl_model::{PrintLocale, Translator};
use beryl_page::FaceId;
use beryl_value::{Kind, Value};

use crate::cell::{Cell, Located, Shape};
use crate::compose::Halt;
use crate::markup;
use crate::plan::{ObjectPlan, Plan, Role, RunPlan};
use crate::several::write_several;
use crate::sheet::{Purpose, Sheet};
use crate::writing::{Setting, as_shown, write_value};

/// What an object last printed on this page, for Suppress If Duplicated.
#[derive(Clone)]
pub(crate) struct LastValue {
    object: ObjectId,
    group: Option<Node>,
    value: Value,
}

/// One printing of one section, under way.
pub(crate) struct Printing<'a> {
    pub scope: Scope<'a>,
    pub sheet: &'a mut Sheet,
    pub plan: &'a Plan,
    pub locale: &'a Arc<PrintLocale>,
    pub last_values: &'a mut Vec<LastValue>,
    pub position: Position,
}

impl Printing<'_> {
    pub fn fill(&mut self, object: &ObjectPlan, cell: &mut Cell) -> Result<(), Halt> {
        if object.is_constant && cell.font.is_some() {
            return Ok(());
        }
        for condition in &object.conditions {
            condition.apply(&mut cell.format, &mut self.scope, self.sheet);
        }
        cell.adjust(object.bounds);
        if let Some(plan) = &object.cross_tab {
            return self.cross_tab(plan, cell);
        }
        if !cell.format.hyperlink.is_empty() || cell.link.is_some() {
            cell.link = self.link(cell.id, &cell.format.hyperlink);
        }
        if let Some(plan) = &object.plot {
            return self.plot(plan, cell);
        }
        let is_wanted = self.sheet.is_drawn && self.sheet.purpose != Purpose::Data;
        if let (Some(bytes), Shape::Drawing(drawing @ None), true) =
            (&object.metafile, &mut cell.shape, is_wanted)
        {
            let drawn = beryl_metafile::draw(
                bytes,
                object.bounds.width,
                object.bounds.height,
                &self.plan.typefaces.shipped,
            );
            *drawing = Some(Arc::new(drawn.map_err(Halt::Needs)?));
        }
        if let Some((name, artwork)) = &object.artwork
            && self.sheet.purpose != Purpose::Data
        {
            let (image, message) = artwork
                .shown(&format!("“{name}”"), &self.plan.typefaces.shipped)
                .map_err(Halt::Needs)?;
            cell.shape = Shape::Picture(image);
            if let Some(message) = message {
                self.sheet.report(Problem::warning(Place::Object(cell.id), message));
            }
        }
        if matches!(cell.shape, Shape::Picture(_)) {
            cell.located = self.locate_picture(object, cell).map_err(Halt::Needs)?;
        }
        if object.may_be_barcode {
            cell.shape = Shape::Text;
        } else if !matches!(cell.shape, Shape::Text) {
            return Ok(());
        }
        cell.fixed_symbol.clear();
        cell.block.clear();
        cell.height = cell.design.height;
        if cell.format.suppress {
            self.run_fields(object, cell.id);
            return Ok(());
        }
        cell.value = Value::Null;
        let is_number = match object.may_be_barcode || cell.format.link_to_value {
            true => self.write_for_machine(object, cell),
            false => self.write(object, cell),
        };
        if self.sheet.purpose != Purpose::Pages {
            let (text, styles) = &mut cell.whole;
            text.clone_from(&cell.block.text);
            text.insert_str(usize::from(text.starts_with(['(', '-'])), &cell.fixed_symbol);
            styles.clone_from(&cell.block.styles);
            if self.sheet.purpose == Purpose::Data {
                return Ok(());
            }
        }
        if object.changes_font || cell.font.is_none() || cell.is_shrunk {
            cell.is_shrunk = false;
            cell.font = Some(self.plan.typefaces.font(&cell.format).map_err(Halt::Needs)?);
        }
        if object.may_be_barcode && cell.format.barcode != Symbology::None && self.barcode(cell) {
            return Ok(());
        }
        let is_crystals = self.scope.results().report().options.crystal_layout;
        cell.set_text(&self.plan.typefaces, self.locale, is_number, is_crystals)
            .map_err(Halt::Needs)?;
        if cell.block.overflowed && self.sheet.purpose == Purpose::Pages {
            let problem = Problem::warning(
                Place::Object(cell.id),
                "A number or date does not fit, and prints as ###.",
            );
            self.sheet.report(problem.with_hint("Make the object wider, or its font smaller."));
        }
        Ok(())
    }

    /// A barcode must scan the same, and an address lead to the same place, in any locale.
    fn write_for_machine(&mut self, object: &ObjectPlan, cell: &mut Cell) -> bool {
        let was_kept = self.scope.keep_own_locale(true);
        let locale = std::mem::replace(&mut self.locale, self.scope.own_locale());
        let is_number = self.write(object, cell);
        self.locale = locale;
        self.scope.keep_own_locale(was_kept);
        is_number
    }

    /// Writes the object's text, and says whether it is a number.
    fn write(&mut self, object: &ObjectPlan, cell: &mut Cell) -> bool {
        let block = &mut cell.block;
        let mut is_number = false;
        let mut own_format = None;
        // Whether the line being written has a field on it, and so is closed up if it stays blank.
        let mut has_field = false;
        for run in &object.runs {
            let format = own_format.take().unwrap_or(&cell.format);
            let (value, is_count) = match run {
                RunPlan::Field { role: Role::GroupName(level), .. } => {
                    (self.group_name(run, *level, format, cell.id), false)
                }
                RunPlan::Field { role, .. } => (self.value(run, cell.id), *role == Role::Count),
                RunPlan::Text(text) => {
                    let is_after_gap =
                        has_field && block.text.chars().next_back().is_none_or(char::is_whitespace);
                    let text = if is_after_gap && &**text == " " { "" } else { text };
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
            if matches!(value, Value::Array(_) | Value::Range(_)) {
                write_several(&mut block.text, &value, format, self.locale);
                continue;
            }
            if object.is_field {
                is_number = value.kind().is_some_and(Kind::is_numeric);
                if let Some(address) = value.as_str().filter(|_| format.link_to_value) {
                    cell.link = self.link(cell.id, address);
                }
                if self.sheet.purpose != Purpose::Pages || object.may_be_barcode {
                    cell.value = as_shown(&value, format);
                }
                let remembers = object.matters
                    && (format.suppress_if_duplicated || !object.conditions.is_empty());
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
            cell.fixed_symbol.push_str(write_value(
                &mut block.text,
                &value,
                format,
                setting,
                self.locale,
            ));
            block.note(start, &value);
        }
        is_number
    }

    /// A group of nulls or of empty text is still headed, though not in Crystal's reports, by a
    /// formula's choice, or in data.
    fn group_name(
        &mut self,
        run: &RunPlan,
        level: usize,
        format: &Format,
        object: ObjectId,
    ) -> Option<Value> {
        let name = self.value(run, object)?;
        let report = self.scope.results().report();
        let is_headed = !report.options.crystal_layout
            && self.sheet.purpose != Purpose::Data
            && report.groups.get(level.wrapping_sub(1)).is_some_and(|group| group.name.is_none());
        if is_headed && name.as_str().is_some_and(|name| name.trim().is_empty()) {
            return Some(self.locale.words().text(BLANK_NAME).into());
        }
        let date = (!format.date_pattern.is_empty()).then(|| self.scope.group_value(level));
        Some(date.filter(|value| value.kind().is_some_and(Kind::is_temporal)).unwrap_or(name))
    }

    fn locate_picture(
        &mut self,
        object: &ObjectPlan,
        cell: &Cell,
    ) -> Result<Option<Located>, FaceId> {
        let was_kept = self.scope.keep_own_locale(true);
        let value = object.runs.first().and_then(|run| self.value(run, cell.id));
        self.scope.keep_own_locale(was_kept);
        let own =
            Some(cell.format.picture_location.as_str()).filter(|location| !location.is_empty());
        let Some(location) = own
            .or(value.as_ref().and_then(Value::as_str))
            .filter(|location| !location.trim().is_empty())
        else {
            return Ok(object.is_field.then_some(Located::Nothing));
        };
        let (image, message) = match self.plan.gallery.find(self.scope.results().report(), location)
        {
            Ok(artwork) => artwork.shown("A record's picture", &self.plan.typefaces.shipped)?,
            Err(cause) => (None, Some(cause.to_string())),
        };
        if let Some(message) = message {
            self.sheet.report(Problem::warning(Place::Object(cell.id), message));
        }
        Ok(Some(Located::Picture(image)))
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
                Problem::warning(Place::Object(object), message)
                    .with_hint("Begin it with https://, mailto: or report:."),
            );
        }
        link
    }

    /// `None` for plain text, and for a field that fails.
    #[inline]
    fn value(&mut self, run: &RunPlan, object: ObjectId) -> Option<Value> {
        let RunPlan::Field { slot, .. } = run else { return None };
        let result = self.scope.value(*slot);
        if let Some(problem) =
            result.as_ref().err().and_then(|error| self.scope.problem(error, Place::Object(object)))
        {
            self.sheet.report(problem);
        }
        result.ok()
    }

    /// Whether the object last printed this value, on this page and in the group around its
    /// section.
    fn repeats(&mut self, object: ObjectId, value: &Value) -> bool {
        let tree = self.scope.results().tree();
        let area = self.position.area;
        let group = tree.node_of(
            area.group_level().map_or(tree.depth(), |level| level - 1),
            self.position.record,
        );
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
    pub fn run_unseen(&mut self, object: &ObjectPlan, cell: &mut Cell) {
        for condition in
            object.conditions.iter().filter(|condition| condition.program.uses_variables)
        {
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
