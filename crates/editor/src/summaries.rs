//! Inserts subtotals and grand totals, each with a label that says what it is.

use beryl_formula::ReportFormulas;
use beryl_formula::spelling;
use beryl_model::{
    Align, AreaKind, Content, Extent, FieldRef, FontStyle, Format, LineStyle, Object, ObjectId,
};
use beryl_model::{Formula, FormulaField, SectionId, SectionProperty};
use beryl_model::{Operation, Rect, Report, Run, Section, Summary, Twips};
use beryl_value::Kind;

use crate::defaults::{FieldShape, heading_text, text_width};
use crate::groups::period_pattern;
use crate::insert::plain_text;
use crate::{Draft, EditError, Editor, Outcome, Selection};
use crate::{Kinds, Rule};

/// Where a footer's first line of totals begins.
const FIRST_LINE: Twips = Twips(30);

impl Editor {
    /// Puts a plain total in the footer of each scope: a group's level, or `None` for the whole
    /// report.
    pub fn insert_summary(
        &mut self,
        operation: Operation,
        field: &FieldRef,
        scopes: &[Option<usize>],
    ) -> Outcome {
        self.insert_summaries(
            scopes.iter().map(|&scope| Summary::new(operation, field.clone(), scope)).collect(),
        )
    }

    /// Puts each where it belongs, which for most is the footer of its group.
    pub fn insert_summaries(&mut self, summaries: Vec<Summary>) -> Outcome {
        self.insert_summaries_with(summaries, None)
    }

    /// The same, with a formula field that they need and that the report does not have yet.
    pub fn insert_summaries_with(
        &mut self,
        summaries: Vec<Summary>,
        formula: Option<FormulaField>,
    ) -> Outcome {
        self.edit("Insert Summary", |draft| {
            draft.report.formulas.extend(formula);
            summaries.iter().try_for_each(|summary| check_summary(&draft.report, summary))?;
            let ids = summaries.into_iter().map(|summary| draft.add_summary(summary));
            draft.selection = Selection::of(ids.collect::<Outcome<_>>()?);
            Ok(())
        })
    }

    /// Makes a field object show a summary, with a formula field that it needs.
    pub fn set_summary(
        &mut self,
        id: ObjectId,
        summary: Summary,
        formula: Option<FormulaField>,
    ) -> Outcome {
        self.as_one_step("Edit Summary", |editor| {
            editor.change("", |report| report.formulas.extend(formula))?;
            editor.check_summary(&summary)?;
            editor.set_field(id, summary.into())
        })
    }

    pub fn check_summary(&self, summary: &Summary) -> Outcome {
        check_summary(self.report(), summary)
    }

    /// The field that is true where a rule is met, and its formula if the report lacks it.
    pub fn condition_field(&self, rule: &Rule) -> Outcome<(FieldRef, Option<FormulaField>)> {
        if let (Some(field), crate::Comparison::IsTrue) = (&rule.field, rule.comparison) {
            return Ok((field.clone(), None));
        }
        let report = self.report();
        let formula = Formula::new(rule.formula(&Kinds::new(report))?);
        if let Some(same) = report.formulas.iter().find(|other| other.formula == formula) {
            return Ok((FieldRef::Formula(same.name.clone()), None));
        }

        let subject = rule.field.as_ref().map_or("Condition".to_owned(), heading_text);
        let words = format!("{subject} {} {}", rule.comparison.label(), rule.values.join(", "));
        let words: String = words.chars().filter(|it| !"{}\n".contains(*it)).take(60).collect();
        let name = crate::fields::free_name(words.trim(), |name| report.has_formula(name));
        Ok((FieldRef::Formula(name.clone()), Some(FormulaField { name, formula })))
    }
}

fn check_summary(report: &Report, summary: &Summary) -> Outcome {
    ReportFormulas::compile(report)
        .resolve(report, &summary.clone().into())
        .map(drop)
        .map_err(|cause| EditError(cause.to_string()))
}

/// The area in which a summary is usually shown.
pub(crate) fn usual_area(total: &Summary) -> AreaKind {
    match (total.operation, total.extent, total.group) {
        (Operation::AtEnd, _, None) => AreaKind::ReportHeader,
        (Operation::AtEnd, _, Some(level)) => AreaKind::GroupHeader(level),
        (_, Extent::BroughtForward, _) => AreaKind::PageHeader,
        (_, Extent::Page | Extent::CarriedForward, _) => AreaKind::PageFooter,
        (_, _, group) => group.map_or(AreaKind::ReportFooter, AreaKind::GroupFooter),
    }
}

/// The section for a total of pages, and those like it. It is next to the records, and is left out
/// of a page on which the total has no records.
fn page_total_section(report: &mut Report, total: &Summary) -> Outcome<SectionId> {
    let count = Summary {
        extent: total.extent,
        ..Summary::new(Operation::Count, total.field.clone(), total.group)
    };
    let is_empty = Formula::new(format!("{} = 0", spelling::field(report, &count.into())));
    let has_headings = |level: &usize| {
        report.groups.get(level - 1).is_some_and(|group| {
            let mut objects = group.header.sections.iter().flat_map(|section| &section.objects);
            group.repeat_header && objects.any(|object| object.heading_of.is_some())
        })
    };
    // Under the headings, where its own group's header repeats them.
    let area = match total.group.filter(has_headings) {
        Some(level) if total.extent == Extent::BroughtForward => AreaKind::GroupHeader(level),
        _ => usual_area(total),
    };
    let sections = &mut report.area_mut(area).ok_or_else(EditError::gone)?.sections;
    let holds = |section: &Section, extent| {
        summaries(section).any(|(_, other)| other.extent == extent && other.group == total.group)
    };

    let index = sections.iter().position(|it| holds(it, total.extent)).unwrap_or_else(|| {
        let index = match total.extent {
            Extent::BroughtForward => sections.len(),
            Extent::CarriedForward => {
                sections.iter().take_while(|it| holds(it, Extent::Page)).count()
            }
            _ => 0,
        };
        let mut section = Section::new(Twips::ZERO);
        section.conditions.insert(SectionProperty::Suppress, is_empty);
        sections.insert(index, section);
        index
    });
    report.assign_ids();
    Ok(report.area(area).ok_or_else(EditError::gone)?.sections[index].id)
}

impl Draft {
    /// Under its column where it has one and the label has room, and otherwise just after the
    /// label.
    fn add_summary(&mut self, total: Summary) -> Outcome<ObjectId> {
        let own = total.extent.is_paged().then(|| page_total_section(&mut self.report, &total));
        let report = &self.report;
        let section = match own.transpose()? {
            Some(id) => report.section(id),
            None => report.area(usual_area(&total)).and_then(|area| area.sections.first()),
        };
        let section = section.ok_or_else(EditError::gone)?;
        let (plain, height) = plain_text(report, report.details.sections.first());
        let plain = Format { style: FontStyle::Bold, can_grow: false, ..plain };
        let mut label = label(report, &total, &plain);
        let column = column_of(report, &total);
        let mut format = figure_format(report, &total, plain);
        let shape = FieldShape::of(report, &total.clone().into());
        let room = report.page.body().width;
        let width = (shape.width(format.size) + format.padding * 2).min(room / 2);

        // A sum is understood without a label.
        let has_room = |column: &&Object| {
            is_plain(report, &total) || column.bounds.left >= label.bounds.width * 3 / 4
        };
        let mut bounds = match column.filter(has_room) {
            Some(column) => column.bounds,
            None => {
                (format.align, format.border_top) = (Align::Left, LineStyle::None);
                Rect { left: label.bounds.width.min(room / 2), width, ..Rect::default() }
            }
        };
        bounds.height = height;
        bounds.top = line_top(report, section, &total, bounds);
        // A total has more digits than its column: it takes them from the left, where there is
        // room.
        let wider = Rect {
            left: (bounds.right() - width).max(Twips::ZERO),
            width: width.min(bounds.right()),
            ..bounds
        };
        let is_flush_right = shape.kind != Kind::String && format.align == Align::Default;
        let leaves_label = wider.left >= bounds.left.min(Twips::INCH);
        if is_flush_right && wider.width > bounds.width && leaves_label && fits(section, wider) {
            bounds = wider;
        }

        label.bounds = Rect {
            left: Twips::ZERO,
            width: bounds.left.min(label.bounds.width.max(Twips::INCH * 3)),
            ..bounds
        };
        let is_labelled =
            label.bounds.width >= Twips::INCH && covered(section, label.bounds).next().is_none();
        let id = section.id;
        let section = self.report.section_mut(id).ok_or_else(EditError::gone)?;
        section.height = section.height.max(bounds.bottom() + Twips(90));
        for old in section
            .objects
            .iter_mut()
            .filter(|other| is_label(other) && other.bounds.overlaps(bounds))
        {
            old.bounds.width = bounds.left - old.bounds.left;
        }
        if is_labelled {
            self.add(id, label)?;
        }
        self.add(id, Object { format, ..Object::new(Content::Field(total.into()), bounds) })
    }

    /// After a total was changed from `old`, rewrites its label, unless that is the user's or
    /// serves other totals too.
    pub(crate) fn relabel_summary(&mut self, id: ObjectId, old: &Summary) {
        let report = &self.report;
        let Some(section) = report.section_of(id) else { return };
        let Some((object, new)) = summaries(section).find(|(object, _)| object.id == id) else {
            return;
        };
        let line = Rect { left: Twips::ZERO, width: report.page.body().width, ..object.bounds };
        let is_alone =
            summaries(section).all(|(other, _)| other.id == id || !other.bounds.overlaps(line));
        let before = Content::Text(label_runs(report, old));
        let after = Content::Text(label_runs(report, new));
        let label = covered(section, line)
            .find(|other| is_alone && other.content == before)
            .map(|label| label.id);
        if let Some(label) = label.and_then(|id| self.report.object_mut(id)) {
            label.content = after;
        }
    }
}

/// The first line with room for it that holds no total that it could be mistaken for, or else a new
/// one.
fn line_top(report: &Report, section: &Section, total: &Summary, bounds: Rect) -> Twips {
    let is_alike = |other: &Summary| {
        is_plain(report, other) && is_plain(report, total) && other.extent == total.extent
    };
    let suits = |&top: &Twips| {
        let line = Rect { left: Twips::ZERO, top, width: report.page.body().width, ..bounds };
        fits(section, Rect { top, ..bounds })
            && summaries(section)
                .all(|(object, other)| !object.bounds.overlaps(line) || is_alike(other))
    };
    let mut tops =
        [FIRST_LINE].into_iter().chain(summaries(section).map(|(object, _)| object.bounds.top));
    tops.find(suits).unwrap_or(section.content_height())
}

fn summaries(section: &Section) -> impl Iterator<Item = (&Object, &Summary)> {
    section.objects.iter().filter_map(|object| match &object.content {
        Content::Field(FieldRef::Summary(summary)) => Some((object, &**summary)),
        _ => None,
    })
}

fn covered(section: &Section, bounds: Rect) -> impl Iterator<Item = &Object> {
    section
        .objects
        .iter()
        .filter(move |other| other.bounds.overlaps(bounds) && other.content != Content::Box)
}

/// Whether it covers nothing but the end of its line's label.
fn fits(section: &Section, bounds: Rect) -> bool {
    covered(section, bounds).all(|other| {
        is_label(other)
            && other.bounds.top == bounds.top
            && bounds.left - other.bounds.left >= Twips::INCH
    })
}

fn is_label(object: &Object) -> bool {
    let says_total = || object.content.label().to_lowercase().contains("total");
    matches!(object.content, Content::Text(_))
        && (object.bounds.left == Twips::ZERO || says_total())
}

/// The objects that list fields: those of the report's columns, and then all of those in Details.
fn listing(report: &Report) -> Vec<&Object> {
    let columns = crate::Table::of(report).map(|table| table.columns).unwrap_or_default();
    let leaders = columns.iter().filter_map(|column| report.object(column.leader));
    leaders.chain(report.details.sections.iter().flat_map(|section| &section.objects)).collect()
}

/// A column of the same summary for other groups, whose heading therefore names it.
fn own_column<'a>(report: &'a Report, total: &Summary) -> Option<&'a Object> {
    listing(report).into_iter().find(|object| match &object.content {
        Content::Field(FieldRef::Summary(own)) => {
            **own == Summary { group: own.group, ..total.clone() }
        }
        _ => false,
    })
}

fn column_of<'a>(report: &'a Report, total: &Summary) -> Option<&'a Object> {
    let content = Content::Field(total.field.clone());
    own_column(report, total)
        .or_else(|| listing(report).into_iter().find(|it| it.content == content))
}

/// Whether its column's heading and the word "Total" say all that it is. Only such totals share a
/// line.
fn is_plain(report: &Report, total: &Summary) -> bool {
    let is_sum = total.operation == Operation::Sum
        && total.percent_of.is_none()
        && total.condition.is_none();
    own_column(report, total).is_some() || is_sum && column_of(report, total).is_some()
}

/// That of its column, where it is in the same units.
fn figure_format(report: &Report, total: &Summary, mut format: Format) -> Format {
    let is_alike =
        matches!(total.operation, Operation::Sum | Operation::Minimum | Operation::Maximum);
    match column_of(report, total).filter(|_| is_alike && total.percent_of.is_none()) {
        Some(column) => {
            format = Format {
                style: FontStyle::Bold,
                suppress_if_duplicated: false,
                ..column.format.clone()
            }
        }
        None => FieldShape::of(report, &total.clone().into()).apply(&mut format),
    }
    let is_in_header =
        total.extent == Extent::BroughtForward || total.operation == Operation::AtEnd;
    Format { border_top: if is_in_header { LineStyle::None } else { LineStyle::Single }, ..format }
}

/// As wide as its words are likely to be.
fn label(report: &Report, total: &Summary, plain: &Format) -> Object {
    let mut format = Format { align: Align::Left, shrink_to_fit: true, ..plain.clone() };
    let runs = label_runs(report, total);
    let mut length = runs
        .iter()
        .map(|run| if let Run::Text(text) = run { text.chars().count() } else { 0 })
        .sum();
    if let Some(group) = total.group.and_then(|level| report.groups.get(level - 1)) {
        let shape = FieldShape::of(report, &group.field);
        shape.write_as(&mut format);
        format.date_pattern = period_pattern(group.period).to_owned();
        length += (shape.length as usize).max(format.date_pattern.len() + 5).min(24);
    }
    let width =
        (text_width(length, format.size * 1.1) + format.padding * 2).max(Twips::INCH * 3 / 2);
    Object { format, ..Object::new(Content::Text(runs), Rect { width, ..Rect::default() }) }
}

fn label_runs(report: &Report, total: &Summary) -> Vec<Run> {
    let pages = match total.extent {
        Extent::Page => Some("Page total"),
        Extent::BroughtForward => Some("Brought forward"),
        Extent::CarriedForward => Some("Carried forward"),
        Extent::All | Extent::Shown | Extent::Hierarchy => None,
    };
    let heading = heading_text(&total.clone().into());
    match pages {
        Some(words) if is_plain(report, total) => return vec![Run::Text(words.to_owned())],
        Some(words) => return vec![Run::Text(format!("{words}: {heading}"))],
        None if total.operation == Operation::AtEnd => return vec![Run::Text(heading)],
        None => {}
    }
    let is_listed_sum = total.operation == Operation::Sum
        && total.percent_of.is_some()
        && total.condition.is_none()
        && column_of(report, total).is_some();
    let what = match (is_plain(report, total), total.group) {
        (true, Some(_)) => "Total ".to_owned(),
        (true, None) if total.extent == Extent::Shown => "Total shown".to_owned(),
        (true, None) => "Grand total".to_owned(),
        (false, Some(_)) if is_listed_sum => "Share of ".to_owned(),
        (false, Some(_)) => format!("{heading}, "),
        (false, None) => heading,
    };
    [Run::Text(what)]
        .into_iter()
        .chain(total.group.map(|level| Run::Field(FieldRef::GroupName(level))))
        .collect()
}
