//! Makes a theme from the looks that a report already has. No page changes.

use beryl_model::{
    AreaKind, Color, Content, FieldRef, Format, NamedStyle, Object, Report, Theme, ThemeColor,
};

use super::{colors_used, copy_styled, each_report, share_theme, tally};
use crate::accessibility::contrast;
use crate::fields::free_name;
use crate::{EditError, Editor, Outcome, Table};

/// More than these would be no easier to look through than the report.
const MOST_STYLES: usize = 24;
const MOST_COLORS: usize = 12;
/// In points.
const LEAST_TITLE: f64 = 14.0;

/// What tells one style from another. An object keeps any other difference as its own.
#[derive(Clone, PartialEq)]
struct Look {
    role: &'static str,
    font: String,
    size: f64,
    style: beryl_model::FontStyle,
    color: Color,
}

fn role(area: AreaKind, object: &Object, table: Option<&Table>) -> &'static str {
    let is_heading = object.heading_of.is_some()
        || table
            .is_some_and(|it| it.columns.iter().any(|column| column.headings.contains(&object.id)));
    let is_total = matches!(object.content, Content::Field(FieldRef::Summary(_)));
    match area {
        _ if is_heading => "Heading",
        AreaKind::ReportHeader | AreaKind::PageHeader if object.format.size >= LEAST_TITLE => {
            "Title"
        }
        AreaKind::Details => "Detail",
        _ if is_total && object.format.style.is_bold() => "Total",
        AreaKind::GroupHeader(_) if object.format.style.is_bold() => "Group",
        AreaKind::GroupFooter(_) | AreaKind::ReportFooter if object.format.style.is_bold() => {
            "Total"
        }
        _ => "Text",
    }
}

/// The objects of one report that have no style yet, and could.
fn unstyled(report: &Report) -> Vec<(&Object, Look)> {
    let table = Table::of(report);
    let mut all = Vec::new();
    for (area, section) in report.sections() {
        let is_text = |it: &&Object| matches!(it.content, Content::Field(_) | Content::Text(_));
        for object in section.objects.iter().filter(is_text).filter(|it| it.style.is_none()) {
            let Format { font, size, style, color, .. } = object.format.clone();
            let role = role(area, object, table.as_ref());
            all.push((object, Look { role, font, size, style, color }));
        }
    }
    all
}

fn color_role(color: Color, is_text: bool) -> &'static str {
    let parts = [color.0, color.1, color.2];
    let spread = parts.iter().max().zip(parts.iter().min()).map_or(0, |(most, least)| most - least);
    let strength = contrast(color, Color::WHITE);
    match () {
        () if is_text => "Text",
        () if strength < 1.25 => "Band",
        () if strength < 2.5 && spread < 60 => "Rule",
        () if spread < 30 => "Grey",
        () => "Accent",
    }
}

fn add_colors(whole: &mut Report) {
    let details = whole.details.sections.iter().flat_map(|section| &section.objects);
    let text =
        tally(details.filter(|it| it.has_font()).map(|it| it.format.color)).first().map(|it| it.0);
    let used = colors_used(whole).into_iter().map(|(color, _)| color);
    let theme = &mut whole.theme;
    for color in
        used.filter(|color| ![Color::BLACK, Color::WHITE].contains(color)).take(MOST_COLORS)
    {
        if theme.name_of(color).is_none() {
            let name =
                free_name(color_role(color, Some(color) == text), |it| theme.color(it).is_some());
            theme.colors.push(ThemeColor { name, color });
        }
    }
}

/// Gives the name of the style for each look that gets one.
fn add_styles(whole: &Report, theme: &mut Theme) -> Vec<(Look, String)> {
    let objects: Vec<_> = whole.with_subreports().into_iter().flat_map(unstyled).collect();
    let looks = tally(objects.iter().map(|(_, look)| look.clone()));
    let named = |(look, _): (Look, usize)| {
        let formats = objects.iter().filter(|(_, own)| *own == look).map(|(object, _)| {
            let mut format = Format::default();
            copy_styled(&object.format, &mut format);
            format
        });
        let (format, _) = tally(formats).into_iter().next()?;
        let is_same = |it: &&NamedStyle| it.format == format && it.name.starts_with(look.role);
        if let Some(known) = theme.styles.iter().find(is_same) {
            return Some((look, known.name.clone()));
        }
        let name = free_name(look.role, |name| theme.style(name).is_some());
        theme.styles.push(NamedStyle { name: name.clone(), format });
        Some((look, name))
    };
    looks.into_iter().take(MOST_STYLES).filter_map(named).collect()
}

/// The first picture at the top of the report.
fn likely_logo(whole: &Report) -> Option<String> {
    let top = whole.report_header.sections.iter().chain(&whole.page_header.sections);
    top.flat_map(|section| &section.objects).find_map(|object| match &object.content {
        Content::Picture(name) if whole.pictures.contains_key(name) => Some(name.clone()),
        _ => None,
    })
}

impl Editor {
    /// Names the file's colours, and gives a style to each object that has none.
    pub fn make_styles(&mut self) -> Outcome {
        let before = self.whole().clone();
        self.edit_whole("Make Styles", |whole| {
            add_colors(whole);
            let mut theme = whole.theme.clone();
            let names = add_styles(whole, &mut theme);
            theme.logo = theme.logo.or_else(|| likely_logo(whole));
            whole.theme = theme;
            share_theme(whole);

            each_report(whole, &mut |report| {
                let name_for = |(object, look): (&Object, Look)| {
                    Some((object.id, names.iter().find(|(known, _)| *known == look)?.1.clone()))
                };
                let styled: Vec<_> = unstyled(report).into_iter().filter_map(name_for).collect();
                for (id, name) in styled {
                    report.object_mut(id).into_iter().for_each(|it| it.style = Some(name.clone()));
                }
            });
            match *whole == *before {
                true => Err(EditError(
                    "The theme has all of this report's styles and colours already.".to_owned(),
                )),
                false => Ok(()),
            }
        })
    }
}
