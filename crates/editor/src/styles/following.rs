//! Carries a change of the theme to the objects that follow it, in subreports too.

use beryl_model::{Color, NamedStyle, Object, Properties, Report, Theme};

use super::{each_free_object, formulas};
use crate::defaults::line_height;

/// Gives each colour of one report the one that takes its place, if any does.
pub(super) fn recolor(report: &mut Report, new_for: &dyn Fn(Color) -> Option<Color>) {
    let change = |color: &mut Color| *color = new_for(*color).unwrap_or(*color);
    each_free_object(report, |object| object.colors_mut().into_iter().for_each(change));
    report.sections_mut().flat_map(|section| &mut section.format.background).for_each(change);
    if report.stationery.has_watermark() {
        change(&mut report.stationery.watermark.color);
    }
    formulas::recolor(report, new_for);
}

/// Makes room for a line of the object's font.
pub(super) fn grow_to_fit(object: &mut Object) {
    if !object.lock_position && object.spot().is_none() {
        object.bounds.height = object.bounds.height.max(line_height(object.format.size));
    }
}

fn fit_sections(report: &mut Report) {
    for section in report.sections_mut() {
        section.height = section.height.max(section.content_height());
    }
}

/// After a report's theme has changed from `old`: what had one of its colours, or a property of one
/// of its styles, gets the new one of the same name.
pub(crate) fn follow_theme(report: &mut Report, old: &Theme) {
    let new = report.theme.clone();
    if (&new.colors, &new.styles) == (&old.colors, &old.styles) {
        return;
    }
    let before = report.clone();
    recolor(report, &|color| new.color(old.name_of(color)?).filter(|new| *new != color));

    each_free_object(report, |object| {
        let Some(name) = &object.style else { return };
        let Some(((was, now), own)) =
            old.style(name).zip(new.style(name)).zip(before.object(object.id))
        else {
            return;
        };
        for property in NamedStyle::PROPERTIES {
            if own.format.get(property) == was.format.get(property) {
                object.format.set(property, &now.format.get(property));
            }
        }
        if object.format.size > own.format.size {
            grow_to_fit(object);
        }
    });
    forget_missing(report);
    fit_sections(report);

    for inner in report.subreports_mut() {
        let theme = &mut inner.report.theme;
        let was = theme.clone();
        theme.colors.retain(|own| old.color(&own.name).is_none());
        theme.styles.retain(|own| old.style(&own.name).is_none());
        *theme = over(&new, theme);
        follow_theme(&mut inner.report, &was);
    }
}

/// A holder's colours and styles, and then those that only its subreport has.
fn over(holder: &Theme, own: &Theme) -> Theme {
    let colors = own
        .colors
        .iter()
        .filter(|it| holder.color(&it.name).is_none() && holder.name_of(it.color).is_none());
    let styles = own.styles.iter().filter(|it| holder.style(&it.name).is_none());
    Theme {
        colors: holder.colors.iter().chain(colors).cloned().collect(),
        styles: holder.styles.iter().chain(styles).cloned().collect(),
        logo: own.logo.clone(),
    }
}

/// Gives each subreport its holder's theme, so that its formulas and objects can use that.
pub(crate) fn share_theme(report: &mut Report) {
    let holder = report.theme.clone();
    for inner in report.subreports_mut() {
        let shared = over(&holder, &inner.report.theme);
        let was = std::mem::replace(&mut inner.report.theme, shared);
        follow_theme(&mut inner.report, &was);
        share_theme(&mut inner.report);
    }
}

/// An object whose style is gone keeps its format, as its own.
pub(crate) fn forget_missing(report: &mut Report) {
    let theme = report.theme.clone();
    let forget =
        |object: &mut Object| drop(object.style.take_if(|name| theme.style(name).is_none()));
    for object in report.objects_mut() {
        forget(object);
        object.cross_tab_mut().into_iter().flat_map(|tab| &mut tab.cells).for_each(forget);
    }
}
