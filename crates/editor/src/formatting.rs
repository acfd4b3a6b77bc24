//! Commands on the properties of objects and sections.

use beryl_model::{
    Category, Content, FontStyle, FormulaPlace, Object, Properties, Property, PropertyInfo, Report,
    SectionId, SectionProperty,
};
use beryl_model::{Format, ObjectId, Paragraph, Run, Spot, Styling, Symbology, Twips};
use beryl_value::{Kind, Value};

use crate::defaults::line_height;
use crate::{EditError, Editor, Kinds, Outcome, Selection, Tool};

/// The categories of property that an object has, given the types of the fields that it prints.
fn categories(object: &Object, kinds: &[Kind]) -> Vec<Category> {
    use Category::*;
    match object.content {
        Content::Line | Content::CrossTab(_) => vec![Line, Common],
        Content::Box => vec![Line, Corners, Fill, Common],
        Content::Subreport(_) => vec![Font, Paragraph, Border, Fill, Common],
        Content::Chart(_) | Content::Map(_) => {
            vec![Font, Number, Date, Description, Border, Fill, Link, Common]
        }
        Content::Picture(_) => vec![Picture, Description, Border, Fill, Link, Common],
        Content::Field(_) if object.format.markup == beryl_model::Markup::Picture => {
            vec![Field, Picture, Description, Border, Fill, Link, Common]
        }
        Content::Field(_) | Content::Text(_) | Content::Cell(_) => [
            (Font, true),
            (Number, kinds.iter().any(|kind| kind.is_numeric())),
            (Digits, kinds.iter().any(|kind| kind.is_numeric())),
            (Date, kinds.iter().any(|kind| kind.is_temporal())),
            (Boolean, kinds.contains(&Kind::Boolean)),
            (Paragraph, true),
            (Spacing, true),
            (Fill, true),
            (Border, true),
            (Field, !matches!(object.content, Content::Text(_))),
            (Barcode, object.spot().is_none()),
            (Link, true),
            (Common, true),
        ]
        .into_iter()
        .filter_map(|(category, applies)| applies.then_some(category))
        .collect(),
    }
}

impl Kinds<'_> {
    /// The categories of property that an object has.
    pub fn categories(&self, object: &Object) -> Vec<Category> {
        let tab = object.spot().and_then(|_| self.report.holder_of(object.id)?.cross_tab());
        let kinds: Vec<_> = match tab.zip(object.spot()) {
            Some((tab, spot @ Spot::Label(..))) => tab
                .field_at(spot)
                .and_then(|field| self.of(field))
                .filter(|kind| kind.is_temporal())
                .into_iter()
                .collect(),
            Some((tab, spot @ Spot::Value { .. })) => {
                vec![tab.field_at(spot).and_then(|field| self.of(field)).unwrap_or(Kind::Number)]
            }
            _ => object.fields().into_iter().filter_map(|field| self.of(field)).collect(),
        };
        categories(object, &kinds)
    }
}

/// The properties that say how a value is written.
fn value_properties() -> impl Iterator<Item = Property> {
    use Category::*;
    Format::ALL
        .iter()
        .copied()
        .filter(|property| matches!(property.info().category, Number | Digits | Date | Boolean))
}

pub(crate) fn copy_value_format(from: &Format, to: &mut Format) {
    value_properties().for_each(|property| _ = to.set(property, &from.get(property)));
}

/// As [`copy_value_format`], for only the properties that someone has changed.
pub(crate) fn copy_chosen_value_format(from: &Format, to: &mut Format) {
    let plain = Format::default();
    let chosen = value_properties().filter(|&property| from.get(property) != plain.get(property));
    chosen.for_each(|property| _ = to.set(property, &from.get(property)));
}

pub(crate) fn refusal(info: PropertyInfo) -> EditError {
    EditError(match info.control {
        beryl_model::Control::Length { max } => {
            format!("{} must be from 0 to {} points.", info.label, max.points())
        }
        control => match control.bounds() {
            Some((min, max)) => format!("{} must be from {min} to {max}.", info.label),
            None => format!("{} cannot have that value.", info.label),
        },
    })
}

/// The least room in which a short value scans well.
fn barcode_size(format: &Format) -> Option<(Twips, Twips)> {
    match format.barcode {
        Symbology::None => None,
        Symbology::Qr | Symbology::DataMatrix => Some((Twips(1080), Twips(1080))),
        _ => Some((Twips(2520), Twips(720))),
    }
}

/// Gives a property that was set on a text object to its paragraphs that have a layout of their own.
fn spread_over_paragraphs(object: &mut Object, property: Property, value: &Value) {
    let Content::Text(runs) = &mut object.content else { return };
    for run in runs {
        if let Run::Style(Styling { paragraph: Some(paragraph), .. }) = run {
            let mut format = paragraph.over(Format::default());
            format.set(property, value);
            **paragraph = Paragraph::of(&format);
        }
    }
}

/// Whether a property means anything for this kind of object.
fn has(object: &Object, property: Property) -> bool {
    use Property::*;
    let is_idle = match object.content {
        Content::Cell(_) => matches!(
            property,
            SuppressIfDuplicated
                | Markup
                | LinkToValue
                | SuppressBlankLines
                | Shadow
                | TightBorder
                | RepeatAcross
                | ReadingOrder
                | XAdjustment
                | WidthAdjustment
        ),
        Content::Line | Content::Box => property == ReadingOrder,
        Content::CrossTab(_) => property == WidthAdjustment,
        Content::Chart(_) | Content::Map(_) => {
            matches!(property, Underline | Strikeout | TightBorder)
        }
        Content::Picture(_) | Content::Subreport(_) => property == TightBorder,
        _ => false,
    };
    !is_idle && categories(object, &Kind::ALL).contains(&property.info().category)
}

impl Editor {
    /// Whether any selected object has a property.
    pub fn offers(&self, property: Property) -> bool {
        self.selected().iter().any(|object| has(object, property))
    }

    /// A property's value where the selected objects that have it agree.
    pub fn shared(&self, property: Property) -> Option<Value> {
        let selected = self.selected();
        let mut values = selected
            .iter()
            .filter(|object| has(object, property))
            .map(|object| object.format.get(property));
        let first = values.next()?;
        values.all(|value| value == first).then_some(first)
    }

    /// Sets a property of each selected object that has it. An object grows to hold a line of a
    /// larger font.
    pub fn set_property(&mut self, property: Property, value: &Value) -> Outcome {
        self.edit(property.info().label, |draft| {
            for object in draft.selected_mut().filter(|object| has(object, property)) {
                if !object.format.set(property, value) {
                    return Err(refusal(property.info()));
                }
                spread_over_paragraphs(object, property, value);
                if let (Property::Barcode, Some((width, height))) =
                    (property, barcode_size(&object.format))
                {
                    object.bounds.width = object.bounds.width.max(width);
                    object.bounds.height = object.bounds.height.max(height);
                }
                if property == Property::Size {
                    object.bounds.height =
                        object.bounds.height.max(line_height(object.format.size));
                }
            }
            Ok(())
        })
    }

    /// Whether text is selected, and all of it has a style.
    pub fn all_styled(&self, test: fn(FontStyle) -> bool) -> bool {
        let texts: Vec<_> =
            self.selected().into_iter().filter(|object| has(object, Property::Style)).collect();
        !texts.is_empty() && texts.iter().all(|object| test(object.format.style))
    }

    pub fn toggle_bold(&mut self) -> Outcome {
        let bold = !self.all_styled(FontStyle::is_bold);
        self.restyle("Bold", |style| FontStyle::new(bold, style.is_italic()))
    }

    pub fn toggle_italic(&mut self) -> Outcome {
        let italic = !self.all_styled(FontStyle::is_italic);
        self.restyle("Italic", |style| FontStyle::new(style.is_bold(), italic))
    }

    fn restyle(&mut self, label: &str, restyle: impl Fn(FontStyle) -> FontStyle) -> Outcome {
        self.edit(label, |draft| {
            for object in draft.selected_mut().filter(|object| has(object, Property::Style)) {
                object.format.style = restyle(object.format.style);
            }
            Ok(())
        })
    }

    /// The type of the main object, if it is a field that has a format for its values.
    pub fn formatted_kind(&self) -> Option<Kind> {
        let Content::Field(field) = &self.selected().last()?.content else { return None };
        Kinds::new(self.report()).of(field).filter(|&kind| kind != Kind::String)
    }

    /// Makes the way that the main object writes its value the way that new fields of its type do.
    pub fn set_default_format(&mut self) -> Outcome {
        let (Some(kind), Some(main)) = (self.formatted_kind(), self.selected().last().copied())
        else {
            return Ok(());
        };
        let mut format = Format::default();
        copy_value_format(&main.format, &mut format);
        self.change("Default Format", |report| drop(report.default_formats.insert(kind, format)))
    }

    /// Takes up the main object's format, for the next object that is pressed.
    pub fn load_brush(&mut self) {
        self.brush = self.selected().last().copied().cloned();
        self.set_tool(if self.brush.is_some() { Tool::Paint } else { Tool::Select });
    }

    /// Copies the properties that the brush's object and this one both have, and those of their formulas that suit this one.
    pub(crate) fn paint(&mut self, id: ObjectId) -> Outcome {
        let (Some(source), Some(target)) = (self.brush.clone(), self.report().object(id)) else {
            return Ok(());
        };
        let kinds = Kinds::new(self.report());
        let [theirs, ours] = [&source, target].map(|object| kinds.categories(object));
        self.edit("Format Painter", |draft| {
            draft.selection = Selection::Objects(vec![id]);
            let target = draft.report.object_mut(id).ok_or_else(EditError::gone)?;
            let shared = |property: &&Property| {
                [&theirs, &ours].iter().all(|has| has.contains(&property.info().category))
            };
            let is_look = |property: &&Property| {
                !matches!(property, Property::AltText | Property::ReadingOrder)
            };
            for &property in Format::ALL.iter().filter(shared).filter(is_look) {
                target.format.set(property, &source.format.get(property));
                target.conditions.remove(&property);
                target.conditions.extend(
                    source.conditions.get(&property).map(|formula| (property, formula.clone())),
                );
            }
            if target.has_font() && source.has_font() {
                target.style.clone_from(&source.style);
            }
            if ours.contains(&Category::Font) && !target.lock_position {
                target.bounds.height = target.bounds.height.max(line_height(target.format.size));
            }
            drop_unfit_formulas(&mut draft.report, id, &source);
            Ok(())
        })
    }

    pub fn set_section_property(
        &mut self,
        id: SectionId,
        property: SectionProperty,
        value: &Value,
    ) -> Outcome {
        self.edit(property.info().label, |draft| {
            let section = draft.report.section_mut(id).ok_or_else(EditError::gone)?;
            if section.format.set(property, value) { Ok(()) } else { Err(refusal(property.info())) }
        })
    }
}

/// A formula that compares `CurrentFieldValue` with a number cannot be a text's.
fn drop_unfit_formulas(report: &mut Report, id: ObjectId, source: &Object) {
    let formulas = beryl_formula::ReportFormulas::compile(report);
    let Some(target) = report.object_mut(id) else { return };
    target.conditions.retain(|&property, formula| {
        let is_painted = source.conditions.get(&property) == Some(formula);
        !is_painted || formulas.program(&FormulaPlace::Object(id, property)).is_some()
    });
}
