//! What keeps a report from a reader who cannot see it, or sees poorly.

use beryl_model::{
    Color, Content, Markup, Object, Place, Problem, Property, Report, Section, SectionProperty,
};

/// Warnings of pictures without words and of faint text.
pub fn barriers(report: &Report) -> Vec<Problem> {
    report.problems_throughout(own_barriers)
}

fn own_barriers(report: &Report) -> Vec<Problem> {
    let mut all = Vec::new();
    if !report.properties.language.is_empty() && report.properties.language_tag().is_none() {
        let message =
            format!("The language “{}” is not a language tag.", report.properties.language);
        all.push(
            Problem::warning(Place::Report, message).with_hint("Write it as en, fr-CA or zh-Hans."),
        );
    }
    let mut is_underlaid = false;
    for (_, section) in report.sections() {
        let prints =
            !section.format.suppress || section.conditions.contains_key(&SectionProperty::Suppress);
        for (index, object) in
            section.objects.iter().enumerate().filter(|(_, object)| prints && is_seen(object))
        {
            let paper = (!is_underlaid).then_some(Color::WHITE);
            all.extend(wordless(object).or_else(|| faint(object, behind(section, index, paper)?)));
            all.extend(
                object
                    .cells()
                    .iter()
                    .filter_map(|cell| faint(cell, behind(section, index, paper)?)),
            );
        }
        is_underlaid |= section.format.underlay
            || section.objects.iter().any(|it| it.reach.is_some() && is_filled(it));
    }
    all
}

fn is_seen(object: &Object) -> bool {
    !object.format.suppress || object.conditions.contains_key(&Property::Suppress)
}

fn is_picture(object: &Object) -> bool {
    matches!(object.content, Content::Picture(_)) || object.format.markup == Markup::Picture
}

fn is_filled(object: &Object) -> bool {
    is_picture(object)
        || object.format.background.is_some()
        || object.conditions.contains_key(&Property::Background)
}

fn wordless(object: &Object) -> Option<Problem> {
    let is_computed =
        [Property::AltText, Property::ToolTip].iter().any(|it| object.conditions.contains_key(it));
    let has_words =
        object.format.decorative || object.format.description().is_some() || is_computed;
    (is_picture(object) && !has_words).then(|| {
        Problem::warning(Place::Object(object.id), "The picture has no alternative text.")
            .with_hint("Say what it shows, or mark it as decorative.")
    })
}

/// The colour under an object, unless a formula or a picture decides it.
fn behind(section: &Section, index: usize, paper: Option<Color>) -> Option<Color> {
    let own = section.objects.get(index)?.bounds;
    let (x, y) = (own.left + own.width / 2, own.top + own.height / 2);
    let is_under = |(at, other): &(usize, &Object)| {
        let bounds = other.bounds;
        let is_below = *at < index || other.content == Content::Box;
        is_below
            && is_filled(other)
            && (bounds.left..bounds.right()).contains(&x)
            && (bounds.top..bounds.bottom()).contains(&y)
    };
    match section.objects.iter().enumerate().rfind(is_under) {
        Some((_, under))
            if is_picture(under) || under.conditions.contains_key(&Property::Background) =>
        {
            None
        }
        Some((_, under)) => under.format.background,
        None if section.conditions.contains_key(&SectionProperty::Background) => None,
        None => section.format.background.or(paper),
    }
}

/// By WCAG 2's level AA.
fn faint(object: &Object, behind: Color) -> Option<Problem> {
    let format = &object.format;
    let is_text = matches!(object.content, Content::Field(_) | Content::Text(_) | Content::Cell(_));
    let is_computed =
        [Property::Color, Property::Background].iter().any(|it| object.conditions.contains_key(it));
    let is_large = format.size >= if format.style.is_bold() { 14.0 } else { 18.0 };
    let back = format.background.unwrap_or(behind);
    let least = if is_large { 3.0 } else { 4.5 };
    let ratio = contrast(format.color, back);
    (is_text && is_seen(object) && !is_picture(object) && !is_computed && ratio < least).then(
        || {
            let ratio = (ratio * 10.0).floor() / 10.0;
            let message =
                format!("The text, {} on {back}, has a contrast of {ratio} to 1.", format.color);
            Problem::warning(Place::Object(object.id), message)
                .with_hint(format!("At this size it needs {least} to 1."))
        },
    )
}

pub(crate) fn contrast(a: Color, b: Color) -> f64 {
    let linear = |channel: u8| match f64::from(channel) / 255.0 {
        level if level <= 0.04045 => level / 12.92,
        level => ((level + 0.055) / 1.055).powf(2.4),
    };
    let [a, b] = [a, b]
        .map(|Color(r, g, b)| 0.2126 * linear(r) + 0.7152 * linear(g) + 0.0722 * linear(b) + 0.05);
    a.max(b) / a.min(b)
}

/// Whether text of this colour cannot be read on white.
pub fn is_pale(color: Color) -> bool {
    contrast(color, Color::WHITE) < 1.5
}
