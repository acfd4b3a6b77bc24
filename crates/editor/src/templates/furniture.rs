//! The objects that a template brings with it: its title block, page footer, pictures, lines and
//! boxes.

use beryl_model::{
    Area, AreaKind, Content, FieldRef, Object, ObjectId, Rect, Report, Section, SectionFormat,
    Twips,
};

use super::looks::{models, part_played, takes_looks};
use super::{is_text, scaled};

/// The areas where a template's own sections go before the report's.
const FRAMES: [AreaKind; 3] = [AreaKind::ReportHeader, AreaKind::PageHeader, AreaKind::PageFooter];

fn is_rule(object: &Object) -> bool {
    matches!(object.content, Content::Line | Content::Box) && object.reach.is_none()
}

/// Whether it prints the same on any data.
fn is_furniture(object: &Object) -> bool {
    let is_fixed = object.fields().iter().all(|field| matches!(field, FieldRef::Special(_)));
    let is_words = is_text(object) && is_fixed && object.heading_of.is_none();
    is_words || is_rule(object) || matches!(object.content, Content::Picture(_))
}

/// A template's sections of an area, with only their furniture, and without the line of headings.
fn frames(template: &Report, area: AreaKind) -> Vec<Section> {
    let headings = models(template, area)
        .and_then(|(section, all)| Some((section.id, all.iter().map(|it| it.bounds.top).min()?)));
    let frame = |section: &Section| {
        let end = headings.filter(|(id, _)| *id == section.id).map(|(_, top)| top);
        let is_kept = |object: &&Object| {
            is_furniture(object) && end.is_none_or(|end| object.bounds.bottom() <= end)
        };
        let mut frame = Section::new(Twips::ZERO);
        frame.objects = section.objects.iter().filter(is_kept).cloned().collect();
        let is_whole = frame.objects.len() == section.objects.len();
        frame.height = if is_whole { section.height } else { frame.content_height() + Twips(120) };
        frame.format =
            SectionFormat { background: section.format.background, ..SectionFormat::default() };
        // An empty section that a template has on purpose is a gap.
        let is_gap = is_whole && template.area(area).is_some_and(|area| area.sections.len() > 1);
        (!section.format.suppress
            && (is_gap || frame.objects.iter().any(|it| end.is_none() || !is_rule(it))))
        .then_some(frame)
    };
    template.area(area).into_iter().flat_map(|area| &area.sections).filter_map(frame).collect()
}

/// Takes out what an earlier template brought, and the titles, dates and page numbers that this one
/// has too.
pub(super) fn clear(report: &mut Report, template: &Report) {
    let brought: Vec<FieldRef> = FRAMES
        .into_iter()
        .flat_map(|area| frames(template, area))
        .flat_map(|section| section.objects)
        .flat_map(|object| object.fields().into_iter().cloned().collect::<Vec<_>>())
        .collect();
    let is_repeated = |object: &Object| {
        let fields = object.fields();
        is_furniture(object)
            && !fields.is_empty()
            && fields.iter().all(|field| brought.contains(field))
    };
    report
        .sections_mut()
        .for_each(|section| section.objects.retain(|object| !object.from_template));
    for kind in FRAMES {
        let Some(area) = report.area_mut(kind) else { continue };
        area.sections
            .iter_mut()
            .for_each(|section| section.objects.retain(|object| !is_repeated(object)));
        area.sections.retain(|section| {
            !section.objects.is_empty()
                || section.format.new_page_after
                || section.format.new_page_before
        });
    }
}

pub(super) fn furnish(report: &mut Report, template: &Report) {
    let widths = (template.page.body().width, report.page.body().width);
    let plain: Vec<_> = report
        .sections()
        .filter(|(area, it)| takes_looks(it, *area))
        .map(|(area, it)| (part_played(report, area, it), it.id))
        .collect();
    for (area, id) in plain {
        let Some(((model, texts), section)) = models(template, area).zip(report.section_mut(id))
        else {
            continue;
        };
        let start = texts
            .iter()
            .map(|it| it.bounds.top)
            .min()
            .filter(|_| area == AreaKind::PageHeader)
            .unwrap_or(-Twips(1));
        let is_new = |it: &&Object| {
            is_rule(it)
                && it.bounds.bottom() > start
                && !section.objects.iter().any(|own| is_same(own, it))
        };
        let rules: Vec<_> = model
            .objects
            .iter()
            .filter(is_new)
            .map(|it| stretched(brought(it, widths), model.height, section.height))
            .collect();
        section.objects.splice(0..0, rules);
    }
    for kind in FRAMES {
        let own: Vec<Object> = report
            .area(kind)
            .into_iter()
            .flat_map(|area| &area.sections)
            .flat_map(|it| it.objects.clone())
            .collect();
        let mut frames = frames(template, kind);
        frames.retain_mut(|frame| {
            let is_gap = frame.objects.is_empty();
            frame.objects.retain(|object| !own.iter().any(|own| is_same(own, object)));
            is_gap || !frame.objects.is_empty()
        });
        for object in frames.iter_mut().flat_map(|frame| &mut frame.objects) {
            *object = brought(object, widths);
            if let Content::Picture(name) = &mut object.content
                && let Some(picture) = template.pictures.get(name)
            {
                *name = report.keep_picture(name, picture.clone());
            }
        }
        let Some(area) = report.area_mut(kind) else { continue };
        let at = if kind == AreaKind::PageFooter { area.sections.len() } else { 0 };
        area.sections.splice(at..at, frames);
        if area.sections.is_empty() {
            *area = Area::default();
        }
    }
    let is_new = |font: &&beryl_model::OwnFont| {
        !report.fonts.iter().any(|own| (&own.name, own.style) == (&font.name, font.style))
    };
    let fonts: Vec<_> = template.fonts.iter().filter(is_new).cloned().collect();
    report.fonts.extend(fonts);
}

fn is_same(own: &Object, theirs: &Object) -> bool {
    own.content == theirs.content && (!is_rule(own) || own.bounds == theirs.bounds)
}

/// A copy for paper of another width. A picture keeps its size, and its distance from the nearer
/// side.
fn brought(object: &Object, (from, to): (Twips, Twips)) -> Object {
    let mut copy = Object { id: ObjectId::default(), from_template: true, ..object.clone() };
    let old = object.bounds;
    copy.conditions.retain(|_, formula| !formula.text.contains('{'));
    copy.sort_control = None;
    let left = scaled(old.left, from, to);
    copy.bounds = match object.content {
        Content::Picture(_) if old.left + old.right() > from => {
            Rect { left: (old.left + to - from).max(Twips::ZERO), ..old }
        }
        Content::Picture(_) => old,
        _ => Rect { left, width: scaled(old.right(), from, to) - left, ..old },
    };
    copy
}

/// Edges in the lower half of a section keep their distance from its bottom.
fn stretched(mut rule: Object, from: Twips, to: Twips) -> Object {
    let [top, bottom] = [rule.bounds.top, rule.bounds.bottom()]
        .map(|edge| if edge * 2 > from { edge + to - from } else { edge }.max(Twips::ZERO));
    rule.bounds = Rect { top, height: (bottom - top).max(Twips::ZERO), ..rule.bounds };
    rule
}
