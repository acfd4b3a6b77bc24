//! The commands of the Group Expert and the Group Sort Expert.

use beryl_model::{
    Align, Content, FieldRef, FontStyle, Group, Object, Period, Rect, Report, Section,
};
use beryl_model::{Formula, Property, Sort, Top, Trigger, Twips};
use beryl_value::Kind;

use crate::defaults::FieldShape;
use crate::insert::plain_text;
use crate::{EditError, Editor, Outcome, Part, Piece};

/// One row of the Group Expert.
#[derive(Clone, Debug, PartialEq)]
pub struct GroupChoice {
    /// The level that the group has now; `None` for a new one.
    pub level: Option<usize>,
    /// Its sections are ignored: a group that stays keeps its own, and a new one gets the usual.
    pub group: Group,
}

impl GroupChoice {
    pub fn new(field: FieldRef) -> GroupChoice {
        GroupChoice { level: None, group: Group::new(field) }
    }

    /// By month, if the field is a date.
    pub fn usual(report: &Report, field: FieldRef) -> GroupChoice {
        let period = matches!(FieldShape::of(report, &field).kind, Kind::Date | Kind::DateTime)
            .then_some(Period::Month);
        GroupChoice { level: None, group: Group { period, ..Group::new(field) } }
    }

    pub fn all_in(report: &Report) -> Vec<GroupChoice> {
        (1..)
            .zip(&report.groups)
            .map(|(level, group)| GroupChoice { level: Some(level), group: group.clone() })
            .collect()
    }
}

/// Points a total or a group's name at its groups' new levels. False if one of them is gone.
fn follow(field: &mut FieldRef, choices: &[GroupChoice]) -> bool {
    let levels = match field {
        FieldRef::GroupName(level) => [Some(level), None],
        FieldRef::Summary(summary) => {
            [summary.group.as_mut(), summary.percent_of.as_mut().filter(|outer| **outer > 0)]
        }
        _ => [None, None],
    };
    let is_kept = levels
        .into_iter()
        .flatten()
        .all(|level| new_level(*level, choices).map(|new| *level = new).is_some());
    // A share is of a wider total. If its own has moved inside it, that is the next one out.
    if let FieldRef::Summary(summary) = field
        && let Some((outer, level)) = summary.percent_of.zip(summary.group)
    {
        summary.percent_of = Some(outer.min(level.saturating_sub(1)));
    }
    is_kept
}

fn new_level(level: usize, choices: &[GroupChoice]) -> Option<usize> {
    choices.iter().position(|choice| choice.level == Some(level)).map(|index| index + 1)
}

/// Removes the totals and names whose group is gone.
fn renumber(section: &mut Section, choices: &[GroupChoice]) {
    let keep = |field: &mut FieldRef| follow(field, choices);
    section.objects.retain_mut(|object| match &mut object.content {
        Content::Field(field) => keep(field),
        Content::Text(runs) => {
            let mut pieces = Piece::all_in(runs);
            pieces.retain_mut(|piece| {
                if let Part::Field(field, _) = &mut piece.part { keep(field) } else { true }
            });
            *runs = Piece::to_runs(pieces);
            true
        }
        Content::Line
        | Content::Box
        | Content::Picture(_)
        | Content::CrossTab(_)
        | Content::Cell(_) => true,
        Content::Chart(_) | Content::Map(_) => {
            object.content.plotted_mut().is_some_and(|(data, titles)| {
                data.values.retain_mut(|value| keep(&mut value.field));
                titles.title_field.take_if(|field| !keep(field));
                true
            })
        }
        Content::Subreport(subreport) => {
            subreport.links.retain_mut(|link| keep(&mut link.field));
            true
        }
    });
}

/// How a group's name shows the period that it stands for.
pub(crate) fn period_pattern(period: Option<Period>) -> &'static str {
    match period {
        None | Some(Period::Second | Period::Minute | Period::Hour | Period::HalfDay) => "",
        Some(Period::TwoWeeks) => "'Two weeks from' MMMM d, yyyy",
        Some(Period::HalfMonth) => "'Half month from' MMMM d, yyyy",
        Some(Period::Day) => "MMMM d, yyyy",
        Some(Period::Week) => "'Week of' MMMM d, yyyy",
        Some(Period::Month) => "MMMM yyyy",
        Some(Period::Quarter) => "'Quarter from' MMMM yyyy",
        Some(Period::HalfYear) => "'Half year from' MMMM yyyy",
        Some(Period::Year) => "yyyy",
    }
}

impl Editor {
    /// Makes the report's groups these, outermost first. A group that stays keeps its sections.
    pub fn set_groups(&mut self, choices: &[GroupChoice]) -> Outcome {
        self.edit_checked("Groups", |draft| {
            let report = &mut draft.report;
            for total in &mut report.running_totals {
                for trigger in total.evaluate.iter_mut().chain(&mut total.reset) {
                    if let Trigger::Group(level) = trigger {
                        let refusal = format!(
                            "The running total {} uses group #{level}. Change that first.",
                            total.name
                        );
                        *level = new_level(*level, choices).ok_or(EditError(refusal))?;
                    }
                }
            }
            if !report.e_invoice.fields_mut().all(|field| follow(field, choices)) {
                let refusal = "The e-invoice uses a group that would go. Change that first.";
                return Err(EditError(refusal.to_owned()));
            }
            crate::contents::follow_groups(report, |level| new_level(level, choices));
            report.sections_mut().for_each(|section| renumber(section, choices));
            let old = std::mem::take(&mut report.groups);
            for (level, choice) in (1..).zip(choices) {
                let kept = choice.level.and_then(|level| old.get(level.checked_sub(1)?));
                let Group { header, footer, .. } =
                    kept.cloned().unwrap_or_else(|| new_group(report, level, &choice.group));
                let mut group = Group { header, footer, ..choice.group.clone() };
                group.sorts.retain_mut(|sort| follow(&mut sort.field, choices));
                if group
                    .named()
                    .iter()
                    .any(|named| named.name.trim().is_empty() || named.condition.is_blank())
                {
                    return Err(EditError(format!(
                        "Each named group of group #{level} needs a name and a condition."
                    )));
                }
                let is_new = kept.is_none_or(|old| old.hierarchy.is_none());
                report.groups.push(group);
                indent_name(report, level, is_new);
            }
            let kept = choices.iter().filter_map(|choice| {
                Some((old.get(choice.level?.checked_sub(1)?)?, &choice.group))
            });
            beryl_formula::edit::follow_periods(report, &Vec::from_iter(kept));
            Ok(())
        })
    }

    /// Orders each group by summaries, and may keep only the top or bottom ones.
    pub fn set_group_sorts(&mut self, sorts: Vec<(Vec<Sort>, Option<Top>)>) -> Outcome {
        self.edit_checked("Group Sort", |draft| {
            for (group, (sorts, top)) in draft.report.groups.iter_mut().zip(sorts) {
                (group.top, group.sorts) = (top.filter(|_| !sorts.is_empty()), sorts);
            }
            Ok(())
        })
    }
}

/// A new hierarchy with no indent of its own indents the group's name, and so leaves the columns
/// where they are.
fn indent_name(report: &mut Report, level: usize, is_new: bool) {
    let name = FieldRef::GroupName(level);
    let grouping =
        beryl_formula::spelling::field(report, &name).replacen("GroupName", "GroupingLevel", 1);
    let formula = Formula::new(format!("(HierarchyLevel({grouping}) - 1) * 360"));
    let Some(Group { hierarchy, header, .. }) = report.groups.get_mut(level - 1) else { return };
    let objects = header.sections.iter_mut().flat_map(|section| &mut section.objects);
    for object in objects.filter(|object| object.fields() == [&name]) {
        if hierarchy.as_ref().is_none_or(|hierarchy| hierarchy.indent > Twips::ZERO) {
            object.conditions.retain(|_, own| *own != formula);
        } else if is_new {
            object.conditions.entry(Property::XAdjustment).or_insert(formula.clone());
        }
    }
}

fn new_group(report: &Report, level: usize, choice: &Group) -> Group {
    let (mut format, height) = plain_text(report, report.details.sections.first());
    let shape = FieldShape::of(report, &choice.field);
    shape.apply(&mut format);
    (format.style, format.align, format.can_grow) = (FontStyle::Bold, Align::Left, false);
    format.size += f64::from(level == 1);
    format.date_pattern = period_pattern(choice.period).to_owned();
    let bounds = Rect {
        left: Twips::ZERO,
        top: Twips(if level == 1 { 120 } else { 60 }),
        width: report.page.body().width / 2,
        height,
    };
    let mut header = Section::new(bounds.bottom());
    header
        .objects
        .push(Object { format, ..Object::new(Content::Field(FieldRef::GroupName(level)), bounds) });
    let mut group = Group::new(choice.field.clone());
    group.header.sections = vec![header];
    group
}
