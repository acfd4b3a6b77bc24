//! New reports: a blank one, and what each wizard makes of a report's data.

mod columns;
mod documents;
mod labels;
mod listing;
mod recall;
mod summary;
mod tabulation;

use beryl_model::{
    Align, Area, ChartKind, Color, Content, FieldRef, FontStyle, Format, Object, Rect, Report, Run,
};
use beryl_model::{Section, Special, Twips, VerticalAlign};
use beryl_value::Kind;
pub(crate) use documents::repeat_title;
pub use labels::{LABEL_SHEETS, LabelSheet, Labels};
pub use listing::{Listing, Ranking, Standard};
pub use tabulation::CrossTabulation;

use crate::defaults::{FieldShape, title_case};
use crate::embedding::suit_fields;
use crate::{Draft, EditError, Editor, Outcome, Placing};

const INK: Color = Color(0x1f, 0x29, 0x33);
const ACCENT: Color = Color(0x0f, 0x5e, 0x59);
const QUIET: Color = Color(0x61, 0x6e, 0x7c);
const PADDING: Twips = Twips(60);

/// Five empty sections, each with room for a line or two.
pub fn blank_report() -> Report {
    let mut report = Report::default();
    report.options.local_words = true;
    for (area, height) in [
        (&mut report.report_header, 900),
        (&mut report.page_header, 480),
        (&mut report.details, 270),
        (&mut report.report_footer, 540),
        (&mut report.page_footer, 420),
    ] {
        area.sections = vec![Section::new(Twips(height))];
    }
    report.assign_ids();
    report
}

/// A report's sources, formulas, selection and options, with nothing laid out.
fn emptied(report: &Report, title: &str) -> Outcome<Report> {
    if report.tables.is_empty() {
        return Err(EditError("Choose the data first.".to_owned()));
    }
    let mut report = Report { columns: None, group_selection: None, ..report.clone() };
    (report.groups, report.sorts, report.guidelines, report.running_totals) = Default::default();
    for area in [
        &mut report.report_header,
        &mut report.page_header,
        &mut report.details,
        &mut report.report_footer,
        &mut report.page_footer,
    ] {
        *area = Area::default();
    }
    title.trim().clone_into(&mut report.properties.title);
    Ok(report)
}

/// The report's own, or else its first table's name.
fn usual_title(report: &Report) -> String {
    match (report.properties.title.as_str(), report.tables.first()) {
        ("", Some(table)) => title_case(&table.name.replace('-', "_")),
        (own, _) => own.to_owned(),
    }
}

fn table_fields(report: &Report) -> Vec<FieldRef> {
    let tables = report.tables.iter();
    tables
        .flat_map(|table| table.fields.iter().map(|def| FieldRef::database(&table.name, &def.name)))
        .collect()
}

/// The text of some fields, each with whether it shares the line before it, and how many lines that
/// makes.
fn field_lines(
    report: &Report,
    fields: &[(FieldRef, bool)],
    format: &mut Format,
) -> (Vec<Run>, i32) {
    format.suppress_blank_lines = true;
    let mut runs = Vec::new();
    for (index, (field, runs_on)) in fields.iter().enumerate() {
        runs.extend((index > 0).then(|| Run::Text(if *runs_on { " " } else { "\n" }.to_owned())));
        runs.push(Run::Field(field.clone()));
    }
    // A whole number in an address is a house or a postcode, whatever its name.
    let shape_of = |field: &FieldRef| {
        let shape = FieldShape::of(report, field);
        FieldShape { is_code: shape.kind == Kind::Number && shape.decimals == 0, ..shape }
    };
    (
        suit_fields(&runs, &[], format, shape_of),
        fields.iter().skip(1).filter(|(_, runs_on)| !runs_on).count() as i32 + 1,
    )
}

/// Adds a section to the report header, for one object that fills its width.
fn add_figure(editor: &mut Editor, placing: Placing, height: Twips) -> Outcome<Object> {
    editor.change("New", |report| {
        report.report_header.sections.push(Section::new(height + Twips(240)))
    })?;
    let section = editor.report().report_header.sections.last().ok_or_else(EditError::gone)?.id;
    editor.insert_placed(
        placing,
        section,
        Rect { width: editor.report().page.body().width, height, ..Rect::default() },
    )?;
    editor.selected().pop().cloned().ok_or_else(EditError::gone)
}

fn add_chart(
    editor: &mut Editor,
    kind: ChartKind,
    source: impl FnOnce(&Report, &mut beryl_model::Plotted),
) -> Outcome {
    let Object { id, content: Content::Chart(mut chart), .. } =
        add_figure(editor, Placing::Chart, Twips(4080))?
    else {
        return Err(EditError::gone());
    };
    source(editor.report(), &mut chart.data);
    (chart.kind, chart.titles.title) = (kind, crate::usual_title(editor.report(), &chart.data));
    editor.set_plot(id, Content::Chart(chart))
}

fn text(size: f64, color: Color) -> Format {
    Format {
        size,
        color,
        vertical_align: VerticalAlign::Middle,
        padding: PADDING,
        ..Format::default()
    }
}

/// For a line that says something about the report.
pub(crate) fn quiet() -> Format {
    Format { padding: Twips::ZERO, ..text(9.0, QUIET) }
}

/// The title and the page footer.
pub(crate) fn frame(draft: &mut Draft) -> Outcome {
    let report = &mut draft.report;
    let width = report.page.body().width.0;
    let special = |special| Content::Field(FieldRef::Special(special));
    let printed = Content::Text(vec![
        Run::Text("Printed ".to_owned()),
        Run::Field(FieldRef::Special(Special::PrintDate)),
    ]);
    let object = |content, bounds, format| Object {
        format,
        from_template: true,
        ..Object::new(content, bounds)
    };

    let mut header = Section::new(Twips(960));
    let title = Format {
        style: FontStyle::Bold,
        padding: Twips::ZERO,
        shrink_to_fit: true,
        ..text(20.0, INK)
    };
    let date = Format { date_pattern: "MMMM d, yyyy".to_owned(), ..quiet() };
    header.objects = vec![
        object(special(Special::ReportTitle), Rect::new(0, 0, width * 3 / 4, 510), title),
        object(printed, Rect::new(0, 510, width / 2, 270), date),
    ];
    let mut footer = Section::new(Twips(420));
    let number = Format { align: Align::Right, ..text(8.0, QUIET) };
    footer.objects = vec![
        object(special(Special::ReportTitle), Rect::new(0, 180, width / 2, 240), text(8.0, QUIET)),
        object(special(Special::PageNofM), Rect::new(width - 2400, 180, 2400, 240), number),
    ];
    (report.report_header.sections, report.page_footer.sections) = (vec![header], vec![footer]);
    report.assign_ids();
    Ok(())
}
