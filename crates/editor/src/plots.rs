//! What a new chart or map shows, and how its figures follow a change of kind or of layout.

use beryl_model::{
    AreaKind, Chart, ChartKind, Content, DataLayout, Direction, FieldRef, Map, ObjectId,
};
use beryl_model::{Operation, Plotted, PlottedValue, Report, Sort, Summary, Titles, Top};
use beryl_value::Kind;

use crate::defaults::FieldShape;
use crate::{EditError, Editor, GroupChoice, Outcome, full_label};

/// Where a chart's or a map's figures come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PlotSource {
    /// The report's groups of this level.
    Group(usize),
    Fields,
    Records,
    CrossTab(ObjectId),
}

/// The fields on the report, the last first; then the rest.
fn fields(report: &Report) -> Vec<(FieldRef, FieldShape)> {
    let mut shown: Vec<&FieldRef> =
        report.objects().flat_map(|object| object.fields()).flat_map(FieldRef::parts).collect();
    shown.retain(|field| matches!(field, FieldRef::Database { .. } | FieldRef::Formula(_)));
    let all = report.tables.iter().flat_map(|table| {
        table.fields.iter().map(|field| FieldRef::database(&table.name, &field.name))
    });
    let mut fields: Vec<FieldRef> = Vec::new();
    for field in shown.into_iter().rev().cloned().chain(all) {
        fields.extend((!fields.contains(&field)).then_some(field));
    }
    fields.into_iter().map(|field| (field.clone(), FieldShape::of(report, &field))).collect()
}

/// The numbers that are worth adding up, money first.
pub(crate) fn amounts(report: &Report) -> Vec<FieldRef> {
    let mut all = fields(report);
    all.retain(|(_, shape)| shape.kind.is_numeric() && !shape.is_code);
    all.sort_by_key(|(_, shape)| shape.kind != Kind::Currency);
    all.into_iter().map(|(field, _)| field).collect()
}

/// The text field whose name has the earliest of some words, or else any field.
pub(crate) fn named_like(report: &Report, words: &[&str]) -> Option<FieldRef> {
    let rank = |(field, shape): &(FieldRef, FieldShape)| {
        let name = field.label().to_lowercase();
        (
            shape.kind != Kind::String,
            words.iter().position(|word| name.contains(word)).unwrap_or(words.len()),
        )
    };
    fields(report).into_iter().min_by_key(rank).map(|(field, _)| field)
}

const PLACES: &[&str] = &["country", "nation", "state", "province", "region"];
pub(crate) const SORTS: &[&str] =
    &["category", "type", "status", "department", "country", "region", "name"];

impl PlotSource {
    pub fn of(data: &Plotted) -> PlotSource {
        match data.layout {
            DataLayout::Group { .. } => PlotSource::Group(data.group_level()),
            DataLayout::OnChangeOf(_) => PlotSource::Fields,
            DataLayout::EachRecord { .. } => PlotSource::Records,
            DataLayout::CrossTab { object, .. } => PlotSource::CrossTab(object),
        }
    }

    /// Those that the report offers, with their labels.
    pub fn all(report: &Report) -> Vec<(PlotSource, String)> {
        let own = [
            (PlotSource::Fields, "On change of a field"),
            (PlotSource::Records, "For each record"),
        ];
        let groups = (1..).zip(&report.groups).map(|(level, it)| {
            (PlotSource::Group(level), format!("Group #{level}: {}", full_label(report, &it.field)))
        });
        let tabs = report.objects().filter(|object| object.cross_tab().is_some()).zip(1..);
        let tabs = tabs.map(|(object, number)| {
            (
                PlotSource::CrossTab(object.id),
                format!("{} #{number}", report.object_name(object.id)),
            )
        });
        own.into_iter()
            .map(|(source, label)| (source, label.to_owned()))
            .chain(groups)
            .chain(tabs)
            .collect()
    }

    /// A field as a value: itself for each record, and otherwise its summary.
    pub fn value(self, report: &Report, field: FieldRef) -> FieldRef {
        let group = if let PlotSource::Group(level) = self {
            Some(level).filter(|level| *level > 0)
        } else {
            None
        };
        match field {
            FieldRef::Summary(summary) if self == PlotSource::Records => summary.field,
            FieldRef::Summary(summary) => Summary { group, percent_of: None, ..*summary }.into(),
            FieldRef::Database { .. } | FieldRef::Formula(_) if self != PlotSource::Records => {
                let shape = FieldShape::of(report, &field);
                let operation = match shape.kind {
                    kind if kind.is_temporal() => Operation::Maximum,
                    kind if kind.is_numeric() && !shape.is_code => Operation::Sum,
                    _ => Operation::Count,
                };
                FieldRef::summary(operation, field, group)
            }
            field => field,
        }
    }

    /// Makes the figures come from here, keeping what can be kept.
    pub fn apply(self, report: &Report, data: &mut Plotted) {
        let category = match &data.layout {
            DataLayout::OnChangeOf(levels) => levels.first().map(|level| level.field.clone()),
            DataLayout::EachRecord { label } => label.clone(),
            DataLayout::Group { .. } => {
                report.groups.get(data.group_level().wrapping_sub(1)).map(|it| it.field.clone())
            }
            DataLayout::CrossTab { .. } => None,
        };
        let category = category.or_else(|| named_like(report, SORTS));
        data.layout = match self {
            PlotSource::Group(_) => DataLayout::Group { subdivided: false },
            PlotSource::Fields => DataLayout::OnChangeOf(Vec::from_iter(
                category.map(|it| GroupChoice::usual(report, it).group),
            )),
            PlotSource::Records => DataLayout::EachRecord { label: category },
            PlotSource::CrossTab(object) => {
                data.values.clear();
                data.layout = DataLayout::CrossTab {
                    object,
                    summary: 0,
                    by_columns: false,
                    subdivided: true,
                };
                return;
            }
        };
        if data.values.is_empty() {
            data.values.extend(
                amounts(report)
                    .into_iter()
                    .next()
                    .or_else(|| named_like(report, &[]))
                    .map(PlottedValue::from),
            );
        }
        data.values
            .iter_mut()
            .for_each(|value| value.field = self.value(report, value.field.clone()));
    }
}

/// The shape of what a chart or a map plots, if all of it is in one unit.
fn unit(report: &Report, content: &Content) -> Option<FieldShape> {
    let data = match content {
        Content::Chart(chart) => &chart.data,
        Content::Map(map) => &map.data,
        _ => return None,
    };
    if let DataLayout::CrossTab { object, summary, .. } = data.layout {
        let field = report.object(object)?.cross_tab()?.summaries.get(summary)?.field()?;
        return Some(FieldShape::of(report, field));
    }
    let mut shapes = data.values.iter().map(|value| FieldShape::of(report, &value.field));
    let first = shapes.next()?;
    let plain = FieldShape { kind: Kind::Number, symbol: None, style: Default::default(), ..first };
    Some(if shapes.all(|other| other.has_unit_of(first)) { first } else { plain })
}

/// Such as "Amount by Country". A title that is still this follows the figures as they change.
pub fn usual_title(report: &Report, data: &Plotted) -> String {
    report.usual_title(data, &beryl_model::AsWritten)
}

/// Of the next group inward, if there is one that suits; or else of the likeliest field.
fn usual_data(report: &Report, area: AreaKind, is_map: bool) -> (Plotted, Titles) {
    let level = area.group_level().unwrap_or(0);
    let likeliest = named_like(report, if is_map { PLACES } else { SORTS });
    let suits = report
        .groups
        .get(level)
        .is_some_and(|group| !is_map || Some(&group.field) == likeliest.as_ref());
    let mut data =
        Plotted { layout: DataLayout::EachRecord { label: likeliest }, values: Vec::new() };
    if suits { PlotSource::Group(level + 1) } else { PlotSource::Fields }.apply(report, &mut data);
    if let (DataLayout::OnChangeOf(levels), Some(value), false) =
        (&mut data.layout, data.values.first(), is_map)
    {
        for level in levels.iter_mut().filter(|level| level.period.is_none()) {
            level.sorts =
                vec![Sort { field: value.field.clone(), direction: Direction::Descending }];
            level.top = Some(Top {
                n: 20.0,
                formula: None,
                percent: false,
                ties: false,
                others: Some("Others".to_owned()),
            });
        }
    }
    let title = usual_title(report, &data);
    (data, Titles { title, ..Titles::default() })
}

pub(crate) fn usual_chart(report: &Report, area: AreaKind) -> Content {
    let (data, titles) = usual_data(report, area, false);
    Content::Chart(Box::new(Chart { data, titles, ..Chart::default() }))
}

pub(crate) fn usual_map(report: &Report, area: AreaKind) -> Content {
    let (data, titles) = usual_data(report, area, true);
    Content::Map(Box::new(Map { data, titles, ..Map::default() }))
}

/// Tries kinds on a chart. The values that one kind needed go again with that kind, unless the user
/// has changed them since.
#[derive(Clone, Debug, Default)]
pub struct KindPicker {
    /// As the user had them.
    own: Vec<PlottedValue>,
    /// As the last kind left them.
    given: Vec<PlottedValue>,
}

impl KindPicker {
    pub fn pick(&mut self, report: &Report, chart: &mut Chart, kind: ChartKind) {
        if chart.data.values == self.given {
            chart.data.values.clone_from(&self.own);
        }
        self.own.clone_from(&chart.data.values);
        change_kind(report, chart, kind);
        self.given.clone_from(&chart.data.values);
    }
}

/// Changes a chart's kind, and gives it the values that the new kind cannot do without.
fn change_kind(report: &Report, chart: &mut Chart, kind: ChartKind) {
    let source = PlotSource::of(&chart.data);
    let values = &mut chart.data.values;
    chart.kind = kind;
    if values.len() >= kind.least_values() || matches!(source, PlotSource::CrossTab(_)) {
        return;
    }
    let own = values.first().and_then(|value| value.field.parts().next().cloned());
    let date = || {
        fields(report)
            .into_iter()
            .find(|(_, shape)| shape.kind.is_temporal())
            .map(|(field, _)| field)
    };
    let ends = match kind {
        ChartKind::Gantt => date().or(own).zip(Some([Operation::Minimum, Operation::Maximum])),
        ChartKind::Stock => own.zip(Some([Operation::Maximum, Operation::Minimum])),
        _ => None,
    };
    if let Some((field, operations)) = ends.filter(|_| source != PlotSource::Records) {
        *values = operations
            .map(|it| source.value(report, FieldRef::summary(it, field.clone(), None)).into())
            .into();
    }
    for field in amounts(report).into_iter().map(|field| source.value(report, field)) {
        if values.len() < kind.least_values() && values.iter().all(|value| value.field != field) {
            values.push(field.into());
        }
    }
}

impl Editor {
    /// Replaces a chart's or a map's definition.
    pub fn set_plot(&mut self, id: ObjectId, content: Content) -> Outcome {
        self.edit_checked(
            if matches!(content, Content::Map(_)) { "Edit Map" } else { "Edit Chart" },
            |draft| {
                let old = draft.report.object(id).and_then(|it| unit(&draft.report, &it.content));
                let new = unit(&draft.report, &content);
                let object = draft.report.object_mut(id).ok_or_else(EditError::gone)?;
                match new {
                    Some(new) if old.is_some_and(|old| !old.has_unit_of(new)) => {
                        new.write_unit(&mut object.format)
                    }
                    Some(new) if object.format.symbol.is_empty() => {
                        new.keep_unit(&mut object.format)
                    }
                    _ => {}
                }
                object.content = content;
                Ok(())
            },
        )
    }
}
