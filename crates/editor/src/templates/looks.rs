//! Gives each of a report's texts the looks of the one that plays its part in a template.

use beryl_model::{
    AreaKind, Category, Content, FieldRef, Format, Object, ObjectId, Properties, Property, Rect,
};
use beryl_model::{Color, DataLayout, Report, Section, SectionProperty, Twips};
use beryl_value::Kind;

use super::{is_template_field, is_text, scaled};
use crate::defaults::{FieldShape, line_height};
use crate::formatting::copy_chosen_value_format;

/// Whether it stands for the data of its area, rather than for the template's own words.
pub(super) fn is_model(object: &Object, area: AreaKind) -> bool {
    let has_data = object.fields().iter().any(|field| !matches!(field, FieldRef::Special(_)));
    match area {
        AreaKind::ReportHeader | AreaKind::PageFooter => false,
        AreaKind::PageHeader => object.heading_of.is_some(),
        AreaKind::ReportFooter => is_text(object) && has_data,
        _ => is_text(object),
    }
}

/// The template's section for an area, and its texts in the order of reading. Deeper groups take
/// its innermost's.
pub(super) fn models(template: &Report, area: AreaKind) -> Option<(&Section, Vec<&Object>)> {
    let levels = template.groups.len();
    let area = match area {
        AreaKind::GroupHeader(level) => AreaKind::GroupHeader(level.min(levels)),
        AreaKind::GroupFooter(level) => AreaKind::GroupFooter(level.min(levels)),
        area => area,
    };
    let sections = &template.area(area)?.sections;
    let tied =
        sections.iter().find(|section| section.objects.iter().any(|object| is_model(object, area)));
    // A report from Crystal may have headings that are tied to nothing.
    let loose =
        || sections.iter().rfind(|section| area == AreaKind::PageHeader && has_headings(section));
    let section = tied.or_else(loose)?;
    let mut objects: Vec<_> = section
        .objects
        .iter()
        .filter(|it| tied.map_or(is_words(it), |_| is_model(it, area)))
        .collect();
    objects.sort_by_key(|object| section.reading_place(object));
    Some((section, objects))
}

/// The area whose looks one takes. Where only totals print, the innermost are the report's rows.
pub(super) fn part_played(report: &Report, area: AreaKind, section: &Section) -> AreaKind {
    if matches!(area, AreaKind::GroupHeader(_)) {
        if section.objects.iter().any(|it| it.heading_of.is_some()) {
            return AreaKind::PageHeader;
        } else if matches!(&section.objects[..], [address] if address.format.suppress_blank_lines) {
            return AreaKind::Details;
        }
    }
    let level = report.groups.len();
    let is_unseen = |area| {
        let mut sections = report.area(area).into_iter().flat_map(|area| &area.sections);
        sections.all(|section| section.format.hide || section.format.suppress)
    };
    let is_row = area == AreaKind::GroupFooter(level)
        && [AreaKind::Details, AreaKind::GroupHeader(level)].into_iter().all(is_unseen);
    if is_row { AreaKind::Details } else { area }
}

fn is_words(object: &Object) -> bool {
    matches!(object.content, Content::Text(_))
        && object.fields().is_empty()
        && !object.from_template
}

fn has_headings(section: &Section) -> bool {
    section.objects.iter().any(|it| it.heading_of.is_some())
        || section.objects.iter().filter(|it| is_words(it)).count() > 1
}

/// Whether a section of the report is one that takes a template's background, rules and type.
pub(super) fn takes_looks(section: &Section, area: AreaKind) -> bool {
    let is_flat = |object: &Object| {
        is_text(object)
            || matches!(object.content, Content::Line | Content::Box | Content::Picture(_))
    };
    let is_part = match area {
        AreaKind::PageHeader => has_headings(section),
        _ => section.objects.iter().any(|object| is_model(object, area)),
    };
    is_part && section.objects.iter().all(is_flat)
}

pub(super) fn restyle(report: &mut Report, template: &Report) {
    place_fields(report, template);
    let before = report.clone();
    let font = models(template, AreaKind::Details)
        .and_then(|(_, all)| Some(all.first()?.format.font.clone()));
    for (area, old) in before.sections() {
        let Some(section) = report.section_mut(old.id) else { continue };
        let part = part_played(&before, area, old);
        match models(template, part).filter(|_| takes_looks(old, area)) {
            Some((model, texts)) => restyle_section(&before, section, model, &texts, part == area),
            None => font.iter().for_each(|font| set_font(section, font)),
        }
    }
    if let Some(accent) = accent(template) {
        colour_charts(report, self::accent(&before), accent);
    }
}

/// The colour of a report's outermost groups' names.
fn accent(report: &Report) -> Option<Color> {
    Some(models(report, AreaKind::GroupHeader(1))?.1.first()?.format.color)
}

/// Colours each chart of one series, unless it has a colour that is not the report's `old` accent.
pub(crate) fn colour_charts(report: &mut Report, old: Option<Color>, accent: Color) {
    for object in report.objects_mut().filter(|object| !object.lock_format) {
        if let Content::Chart(chart) = &mut object.content
            && chart.kind.colors_series()
            && chart.data.layout == (DataLayout::Group { subdivided: false })
            && chart.data.values.len() == 1
            && (chart.colors.is_empty() || chart.colors == old.as_slice())
        {
            chart.colors = vec![accent];
        }
    }
}

fn set_font(section: &mut Section, font: &str) {
    for object in section.objects.iter_mut().filter(|object| !object.lock_format) {
        let has_type = is_text(object) || object.content.plotted().is_some();
        let cells = object.cross_tab_mut().into_iter().flat_map(|tab| &mut tab.cells);
        cells
            .filter(|cell| !cell.lock_format)
            .for_each(|cell| font.clone_into(&mut cell.format.font));
        if has_type {
            font.clone_into(&mut object.format.font);
        }
    }
}

/// Where the template has a template field for each of the report's fields, they take those places.
fn place_fields(report: &mut Report, template: &Report) {
    let Some(((model, places), (own, fields))) =
        models(template, AreaKind::Details).zip(models(report, AreaKind::Details))
    else {
        return;
    };
    let places: Vec<_> = places.into_iter().filter(|object| is_template_field(object)).collect();
    if places.len() < fields.len().max(2) {
        return;
    }
    let (from, to) = (template.page.body().width, report.page.body().width);
    let across = |rect: Rect| Rect {
        left: scaled(rect.left, from, to),
        width: scaled(rect.width, from, to),
        ..rect
    };
    let heading = |report: &Report, id: ObjectId| {
        report.objects().find(|it| it.heading_of == Some(id)).map(|it| (it.id, it.bounds))
    };
    let mut moves = Vec::new();
    for (field, place) in fields.iter().zip(places) {
        let bounds = across(place.bounds);
        moves.push((field.id, bounds));
        if let Some((id, old)) = heading(report, field.id) {
            let above = Rect { left: bounds.left, width: bounds.width, ..old };
            moves.push((
                id,
                heading(template, place.id).map_or(above, |(_, bounds)| across(bounds)),
            ));
        }
        let is_total = |it: &&Object| {
            let is_under = it.bounds.overlaps(Rect { top: it.bounds.top, ..field.bounds });
            is_under
                && matches!(&it.content, Content::Field(FieldRef::Summary(of)) if field.fields() == [&of.field])
        };
        moves.extend(
            report
                .objects()
                .filter(is_total)
                .map(|it| (it.id, Rect { left: bounds.left, width: bounds.width, ..it.bounds })),
        );
    }
    let own = own.id;
    report.section_mut(own).into_iter().for_each(|section| section.height = model.height);
    for (id, bounds) in moves {
        report
            .object_mut(id)
            .filter(|object| !object.lock_position)
            .into_iter()
            .for_each(|object| object.bounds = bounds);
    }
}

/// Stripes count records, so only a section that plays its own part takes them.
fn restyle_section(
    report: &Report,
    section: &mut Section,
    model: &Section,
    texts: &[&Object],
    takes_stripes: bool,
) {
    // A colour that follows the data says something, so it stays.
    let is_plain = |formula: &&beryl_model::Formula| !formula.text.contains('{');
    if section.conditions.get(&SectionProperty::Background).is_none_or(|own| is_plain(&own)) {
        section.conditions.remove(&SectionProperty::Background);
        let stripes = model
            .conditions
            .get(&SectionProperty::Background)
            .filter(|it| takes_stripes && is_plain(it));
        section
            .conditions
            .extend(stripes.map(|formula| (SectionProperty::Background, formula.clone())));
    }
    section.format.background = model.format.background;

    let mut order: Vec<_> =
        (0..section.objects.len()).filter(|&index| is_text(&section.objects[index])).collect();
    order.sort_by_key(|&index| section.reading_place(&section.objects[index]));
    let largest = order
        .iter()
        .map(|&index| largest_size(report, &section.objects[index]))
        .fold(f64::MAX, f64::min);
    let mut turns = [0, 0];
    for index in order {
        let object = &mut section.objects[index];
        let is_field = matches!(object.content, Content::Field(_));
        let alike: Vec<_> =
            texts.iter().filter(|it| matches!(it.content, Content::Field(_)) == is_field).collect();
        // Only a template field is meant for one column. Any other's looks may be its own data's.
        let turn = alike
            .get(turns[usize::from(is_field)])
            .or(alike.last())
            .filter(|it| is_template_field(it));
        turns[usize::from(is_field)] += 1;
        if let Some(model) =
            turn.or(alike.first()).copied().or(texts.first()).filter(|_| !object.lock_format)
        {
            copy_looks(model, &mut object.format, largest);
        }
    }
    if let Some(first) = texts.first() {
        respace(section, model, first.bounds);
    }
}

/// The size of type past which a number, a date or a word of a heading may not fit.
fn largest_size(report: &Report, object: &Object) -> f64 {
    let room = object.bounds.width - object.format.padding * 2;
    let needs = match &object.content {
        Content::Field(field) => Some(FieldShape::of(report, field))
            .filter(|it| it.kind != Kind::String)
            .map(|it| it.width(100.0)),
        _ if object.heading_of.is_some() => object
            .content
            .label()
            .split(' ')
            .map(|word| word.chars().count())
            .max()
            .map(|it| crate::defaults::text_width(it, 100.0)),
        _ => None,
    };
    needs.map_or(f64::MAX, |needs| {
        ((f64::from(room.0) / f64::from(needs.0.max(1)) * 200.0).floor() / 2.0)
            .max(object.format.size)
    })
}

fn copy_looks(model: &Object, format: &mut Format, largest: f64) {
    let is_look = |property: &&Property| {
        matches!(property.info().category, Category::Font | Category::Border | Category::Fill)
    };
    for &property in Format::ALL.iter().filter(is_look) {
        format.set(property, &model.format.get(property));
    }
    (format.size, format.vertical_align) = (format.size.min(largest), model.format.vertical_align);
    if is_template_field(model) {
        copy_chosen_value_format(&model.format, format);
    }
}

/// A section of one line of text takes the template's spacing. Any other only makes room for larger
/// type.
fn respace(section: &mut Section, model: &Section, line: Rect) {
    let first = section.objects.first().map(|object| object.bounds).unwrap_or_default();
    let is_in_line = |object: &Object| {
        let is_short = object.heading_of.is_some()
            || object.bounds.height < line_height(object.format.size) * 5 / 2;
        is_text(object)
            && is_short
            && !object.lock_position
            && (object.bounds.top - first.top).abs() < Twips(60)
    };
    let is_simple = model.height < line.height * 3 && section.objects.iter().all(is_in_line);
    for object in
        section.objects.iter_mut().filter(|object| is_text(object) && !object.lock_position)
    {
        if is_simple {
            // A heading of two lines keeps them.
            let is_tall = object.heading_of.is_some() && object.bounds.height > line.height * 5 / 4;
            object.bounds = Rect {
                top: line.top,
                height: if is_tall { object.bounds.height } else { line.height },
                ..object.bounds
            };
        }
        object.bounds.height = object.bounds.height.max(line_height(object.format.size));
    }
    if is_simple {
        section.height = section.content_height() + (model.height - line.bottom()).max(Twips::ZERO);
    }
}
