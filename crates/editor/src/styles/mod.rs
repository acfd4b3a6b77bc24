//! Named styles and theme colours, and replacing a font or a colour throughout a file.

mod commands;
mod following;
mod formulas;
mod making;

use beryl_model::{Color, Content, Format, NamedStyle, Object, Properties, Report, SharedPart};

pub(crate) use following::{follow_theme, forget_missing, share_theme};

/// Gives an object another's font, fill, border and style.
pub(crate) fn copy_look(from: &Object, to: &mut Object) {
    if from.has_font() {
        copy_styled(&from.format, &mut to.format);
        to.format.padding = from.format.padding;
        to.format.vertical_align = from.format.vertical_align;
        to.style.clone_from(&from.style);
    }
}

fn copy_styled(from: &Format, to: &mut Format) {
    for property in NamedStyle::PROPERTIES {
        to.set(property, &from.get(property));
    }
}

/// Goes through the objects of one report and the cells of its cross-tabs. Those whose format is
/// locked, and text that is linked to the repository, are left out.
fn each_free_object(report: &mut Report, mut visit: impl FnMut(&mut Object)) {
    let repository = report.repository.clone();
    let is_free = |object: &Object| {
        let is_shared_text = matches!(object.content, Content::Text(_))
            && repository.link(&SharedPart::Object(object.id)).is_some();
        !object.lock_format && !is_shared_text
    };
    for object in report.objects_mut().filter(|object| is_free(object)) {
        visit(object);
        let cells = object.cross_tab_mut().into_iter().flat_map(|tab| &mut tab.cells);
        cells.filter(|cell| !cell.lock_format).for_each(&mut visit);
    }
}

/// A report, and then each subreport in it.
fn each_report(report: &mut Report, visit: &mut dyn FnMut(&mut Report)) {
    visit(report);
    report.subreports_mut().for_each(|inner| each_report(&mut inner.report, visit));
}

/// Each different one with how often it comes, the commonest first.
fn tally<T: PartialEq>(all: impl IntoIterator<Item = T>) -> Vec<(T, usize)> {
    let mut counted: Vec<(T, usize)> = Vec::new();
    for one in all {
        match counted.iter_mut().find(|(known, _)| *known == one) {
            Some((_, count)) => *count += 1,
            None => counted.push((one, 1)),
        }
    }
    counted.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
    counted
}

/// A copy of each object of a file, with the cells of cross-tabs.
fn all_objects(whole: &Report) -> impl Iterator<Item = Object> {
    whole.with_subreports().into_iter().flat_map(Report::objects_and_cells).cloned()
}

/// The colours in a file's objects, sections and formulas, with how often each is used.
pub fn colors_used(whole: &Report) -> Vec<(Color, usize)> {
    let mut colors = Vec::new();
    for mut object in all_objects(whole) {
        colors.extend(object.colors_mut().into_iter().map(|color| *color));
    }
    for report in whole.with_subreports() {
        colors.extend(report.sections().filter_map(|(_, section)| section.format.background));
        for (_, formula) in report.all_formulas() {
            colors.extend(formulas::colors_in(formula).into_iter().map(|(_, color)| color));
        }
    }
    tally(colors)
}

/// The fonts of a file's objects, with how often each is used.
pub fn fonts_used(whole: &Report) -> Vec<(String, usize)> {
    let fonts_of = |mut object: Object| -> Vec<String> {
        object.fonts_mut().into_iter().map(|font| font.clone()).collect()
    };
    tally(all_objects(whole).flat_map(fonts_of))
}
