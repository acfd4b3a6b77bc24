//! Finds which text is the heading of which field.

use beryl_model::{Area, AreaKind, Content, Extent, FieldRef, Object, Rect, Report, Run};

/// How much of their joint width two objects share, in percent.
pub(crate) fn overlap(a: Rect, b: Rect) -> i64 {
    let shared = a.right().min(b.right()) - a.left.max(b.left);
    i64::from(shared.0) * 100 / i64::from(a.union(b).width.0.max(1))
}

/// The text of an object that has no fields in it, on one line.
pub(crate) fn words(object: &Object) -> Option<String> {
    let Content::Text(runs) = &object.content else { return None };
    let text: String = runs
        .iter()
        .filter_map(|run| if let Run::Text(text) = run { Some(&**text) } else { None })
        .collect();
    let words = text.split_whitespace().collect::<Vec<_>>().join(" ");
    (object.fields().is_empty() && !words.is_empty()).then_some(words)
}

/// The objects of an area that print a field, section by section in the order of reading.
pub(crate) fn fields_of(area: &Area, shows_hidden: bool) -> Vec<&Object> {
    use beryl_model::{Markup, Property, SectionProperty};
    let mut all = Vec::new();
    for section in &area.sections {
        let is_off = |flag: bool, key| flag && !section.conditions.contains_key(&key);
        if is_off(section.format.suppress, SectionProperty::Suppress)
            || is_off(section.format.hide && !shows_hidden, SectionProperty::Hide)
        {
            continue;
        }
        let prints = |object: &&Object| {
            let is_text = matches!(object.content, Content::Field(_) | Content::Text(_));
            let is_seen =
                !object.format.suppress || object.conditions.contains_key(&Property::Suppress);
            is_text
                && is_seen
                && object.format.markup != Markup::Picture
                && !object.fields().is_empty()
        };
        let mut objects: Vec<&Object> = section.objects.iter().filter(prints).collect();
        objects.sort_by_key(|object| section.reading_place(object));
        all.extend(objects);
    }
    all
}

/// The text that is tied to a field or, failing that, stands most squarely over it, whatever its
/// top edge.
pub(crate) fn heading_of<'a>(report: &'a Report, field: &Object) -> Option<&'a Object> {
    let is_text = |object: &&Object| words(object).is_some();
    if let Some(tied) =
        report.objects().filter(is_text).find(|text| text.heading_of == Some(field.id))
    {
        return Some(tied);
    }
    let own = report.section_of(field.id).filter(|_| field.fields().len() == 1)?;
    let area = report.locate_section(own.id)?.0;
    let above =
        report.sections().take_while(|(kind, _)| *kind != area && *kind != AreaKind::Details);
    // A footer's fields do not stand under the words of their own header.
    let is_own_header = |kind: AreaKind| match area {
        AreaKind::GroupFooter(level) => kind.group_level() >= Some(level),
        _ => area == AreaKind::ReportFooter,
    };
    let texts = above
        .filter(|(kind, _)| !is_own_header(*kind))
        .filter(|(_, section)| !section.format.suppress)
        .flat_map(|(_, section)| &section.objects);
    let fit = |text: &Object| overlap(text.bounds, field.bounds);
    let is_free = |text: &&Object| {
        let rivals = own.objects.iter().filter(|other| !other.fields().is_empty());
        let best = rivals.map(|other| overlap(text.bounds, other.bounds)).max();
        text.heading_of.is_none() && fit(text) >= 25 && best == Some(fit(text))
    };
    texts.filter(is_text).filter(is_free).max_by_key(|text| fit(text))
}

/// A field's name, without the sign of its kind.
pub(crate) fn name_of(field: &FieldRef) -> String {
    match field {
        FieldRef::Formula(name) | FieldRef::Parameter(name) | FieldRef::RunningTotal(name) => {
            name.clone()
        }
        FieldRef::Summary(summary) => {
            let label = field.label().replace(" of @", " of ").replace(" where @", " where ");
            let extent = match summary.extent {
                Extent::All | Extent::Shown | Extent::Hierarchy => "",
                Extent::Page => " on the page",
                Extent::BroughtForward => " brought forward",
                Extent::CarriedForward => " carried forward",
            };
            let key: Vec<String> = summary.once_for.iter().map(name_of).collect();
            let once = if key.is_empty() { "" } else { " once for each " };
            format!("{label}{extent}{once}{}", key.join(" and "))
        }
        _ => field.label(),
    }
}

/// Whether all that an object's fields print is the name of the group at a level.
pub(crate) fn names_group(report: &Report, object: &Object, level: usize) -> bool {
    let group = report
        .groups
        .get(level.wrapping_sub(1))
        .filter(|group| group.period.is_none() && group.name.is_none());
    let is_name = |field: &&FieldRef| {
        **field == FieldRef::GroupName(level) || group.is_some_and(|group| group.field == **field)
    };
    matches!(&object.fields()[..], [only] if is_name(only))
}

/// The outline level of an object that is a title: 1 for the report's, and one more for each level
/// of groups.
pub(crate) fn title_level(report: &Report, area: AreaKind, object: &Object) -> Option<usize> {
    let is_text = |object: &&Object| matches!(object.content, Content::Field(_) | Content::Text(_));
    match area {
        AreaKind::ReportHeader => {
            let texts = report
                .report_header
                .sections
                .iter()
                .flat_map(|section| &section.objects)
                .filter(is_text);
            let largest = texts.rev().max_by(|a, b| a.format.size.total_cmp(&b.format.size))?;
            (largest.id == object.id).then_some(1)
        }
        AreaKind::GroupHeader(level) if is_text(&object) && names_group(report, object, level) => {
            Some((level + 1).min(6))
        }
        _ => None,
    }
}
