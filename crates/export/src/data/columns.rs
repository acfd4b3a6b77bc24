//! Reads a table's columns from a report's design.

use std::collections::HashMap;
use std::io;

use beryl_engine::Results;
use beryl_model::{
    AreaKind, Content, Extent, FieldRef, Format, Object, ObjectId, Operation, Report, Spot,
    Summary, Twips,
};
use beryl_model::{PrintLocale, Translator};

use crate::crosstabs::{Designed, first_in};
use crate::headings::{fields_of, heading_of, name_of, names_group, overlap, words};

pub(super) struct Column {
    /// No two are the same.
    pub heading: String,
    pub width: Twips,
    /// The level of the group whose records all share its value; for a record's own, one more than
    /// the innermost.
    pub level: usize,
}

pub(super) struct Columns {
    pub all: Vec<Column>,
    /// The area whose end makes a row: the details or, where they print no field, the innermost
    /// group's last area that does.
    pub row_area: AreaKind,
    /// For each level from 1, the column with the group's name.
    pub names: HashMap<usize, usize>,
    pub places: HashMap<ObjectId, ColumnSlot>,
    /// The path to the cross-tab whose cells are the rows, and for each of its summaries, the place
    /// with its format.
    pub crossed: Option<Vec<ObjectId>>,
    pub summaries: Vec<ObjectId>,
}

#[derive(Clone)]
pub(super) struct ColumnSlot {
    pub column: usize,
    /// The level whose row of totals it goes in, if not in the records' rows.
    pub total: Option<usize>,
    pub format: Format,
}

fn is_summary(object: &Object) -> bool {
    object.fields().iter().any(|field| matches!(field, FieldRef::Summary(_)))
}

/// What an object's figures are, whatever their level. A field has the same as its plain sum.
fn subject(object: &Object) -> Option<Summary> {
    match &object.content {
        Content::Field(FieldRef::Summary(summary)) => Some(Summary {
            group: None,
            percent_of: summary.percent_of.map(|_| 0),
            extent: if summary.extent.is_paged() { summary.extent } else { Extent::All },
            ..Summary::clone(summary)
        }),
        Content::Field(field) => Some(Summary::new(Operation::Sum, field.clone(), None)),
        _ => None,
    }
}

fn title(report: &Report, object: &Object, is_listed: bool) -> String {
    let tied = heading_of(report, object).filter(|text| is_listed || text.heading_of.is_some());
    let fields = object.fields();
    let first =
        fields.iter().find(|field| !matches!(field, FieldRef::GroupName(_))).or(fields.first());
    tied.and_then(words).or(first.map(|field| name_of(field))).unwrap_or_default()
}

impl Columns {
    pub fn new(results: &Results, has_totals: bool) -> io::Result<Columns> {
        let report = &**results.report();
        let depth = results.report().groups.len();
        let fields = |area| {
            report.area(area).map_or(Vec::new(), |found| fields_of(found, results.reveals(area)))
        };
        let ends = |level| match level {
            0 => [AreaKind::ReportHeader, AreaKind::ReportFooter],
            _ => [AreaKind::GroupHeader(level), AreaKind::GroupFooter(level)],
        };
        let prints = |level| ends(level).iter().any(|area| !fields(*area).is_empty());
        let has_details = !fields(AreaKind::Details).is_empty();
        let innermost = if has_details {
            depth + 1
        } else {
            (1..=depth).rev().find(|level| prints(*level)).unwrap_or(0)
        };
        let row_area = if has_details {
            AreaKind::Details
        } else {
            ends(innermost)[usize::from(!fields(ends(innermost)[1]).is_empty())]
        };
        let mut columns = Columns {
            all: Default::default(),
            row_area,
            names: Default::default(),
            places: Default::default(),
            crossed: Default::default(),
            summaries: Default::default(),
        };
        let has_subtotals = innermost > 0
            && ends(innermost).iter().any(|it| fields(*it).into_iter().any(is_summary));
        if let Some(designed) = first_in(report).filter(|_| !has_details && !has_subtotals) {
            columns.cross(report, designed);
            return Ok(columns);
        }

        let mut listed = Vec::new();
        let mut totals = Vec::new();
        for level in 0..=innermost {
            if let Some(group) = report.groups.get(level.wrapping_sub(1)).filter(|_| prints(level))
            {
                let column = columns.add(name_of(&group.field), Twips(2000), level);
                columns.names.insert(level, column);
            }
            let areas = if level > depth { vec![AreaKind::Details] } else { ends(level).to_vec() };
            for (area, object) in areas
                .into_iter()
                .flat_map(|area| fields(area).into_iter().map(move |one| (area, one)))
            {
                let is_caption = |field: &&FieldRef| {
                    matches!(field, FieldRef::Special(_) | FieldRef::GroupName(_))
                };
                let is_header = matches!(area, AreaKind::GroupHeader(_));
                if level <= depth
                    && (names_group(report, object, level)
                        || object.fields().iter().all(is_caption))
                {
                    continue;
                } else if level == innermost || is_header && !is_summary(object) {
                    let name = title(report, object, level == innermost);
                    let is_taken = columns.all.iter().any(|column| column.heading == name);
                    let name = object
                        .fields()
                        .first()
                        .filter(|_| is_taken)
                        .map_or(name, |field| name_of(field));
                    let column = columns.add(name, object.bounds.width, level);
                    columns.places.insert(
                        object.id,
                        ColumnSlot { column, total: None, format: object.format.clone() },
                    );
                    listed.extend((level == innermost).then_some((column, object)));
                } else if has_totals && (area != AreaKind::ReportHeader || is_summary(object)) {
                    totals.push((level, object));
                }
            }
        }
        if columns.all.is_empty() {
            return Err(io::Error::other(
                "the report prints no fields of its own to make columns of",
            ));
        }
        // Sums come first, so that a formula does not take their place.
        let is_sum = |object: &Object| match &object.content {
            Content::Field(FieldRef::Summary(summary)) => {
                summary.operation == Operation::Sum && summary.percent_of.is_none()
            }
            _ => false,
        };
        totals.sort_by_key(|(_, object)| !is_sum(object));
        let mut extra = Vec::new();
        totals.into_iter().for_each(|(level, object)| {
            columns.place_total(results, level, object, &listed, &mut extra)
        });
        Ok(columns)
    }

    /// With its headings and date patterns in a locale. One whose name is taken stays as it is.
    pub fn translated(mut self, locale: &PrintLocale) -> Columns {
        for index in 0..self.all.len() {
            let heading = locale.translate(&self.all[index].heading, "Text");
            if self.all.iter().all(|other| other.heading != heading) {
                self.all[index].heading = heading;
            }
        }
        for place in self.places.values_mut().filter(|_| !locale.is_plain()) {
            locale.translate_format(&mut place.format);
        }
        self
    }

    /// The groups that a cross-tab is in, its own levels, and its summaries.
    fn cross(&mut self, report: &Report, Designed { path, area, tab }: Designed) {
        const WIDTH: Twips = Twips(1600);
        let depth = if area == AreaKind::Details {
            report.groups.len()
        } else {
            area.group_level().unwrap_or(0)
        };
        for (level, group) in (1..=depth).zip(&report.groups) {
            let column = self.add(name_of(&group.field), WIDTH, level);
            self.names.insert(level, column);
        }
        tab.rows
            .iter()
            .chain(&tab.columns)
            .for_each(|group| _ = self.add(name_of(&group.field), WIDTH, depth + 1));
        for (summary, each) in tab.summaries.iter().enumerate() {
            let spot = Spot::Value { row: tab.rows.len(), column: tab.columns.len(), summary };
            let format = tab
                .cell(spot)
                .map_or_else(|| tab.usual_cell(spot).format, |cell| cell.format.clone());
            // No object has such an id.
            let column = self.add(each.title(), WIDTH, depth + 1);
            let id = ObjectId(u32::MAX - summary as u32);
            self.places.insert(id, ColumnSlot { column, total: None, format });
            self.summaries.push(id);
        }
        if self.all.is_empty() {
            self.add("Total".to_owned(), WIDTH, 0);
        }
        self.crossed = Some(path);
    }

    fn add(&mut self, name: String, width: Twips, level: usize) -> usize {
        let numbered =
            (1..).map(|number| if number == 1 { name.clone() } else { format!("{name} {number}") });
        let mut free =
            numbered.filter(|name| self.all.iter().all(|column| column.heading != *name));
        let heading = free.next().unwrap_or_default();
        self.all.push(Column { heading, width, level });
        self.all.len() - 1
    }

    /// A sum goes under its field, and a formula under the one that it stands under. An average, a
    /// count or a sum of only some records would be misread there, so it has a column of its own.
    fn place_total(
        &mut self,
        results: &Results,
        level: usize,
        total: &Object,
        listed: &[(usize, &Object)],
        extra: &mut Vec<(String, usize)>,
    ) {
        let report = &**results.report();
        // Its field repeats on each row of a group, and counts only once.
        let counts_outer_groups = matches!(
            &total.content,
            Content::Field(FieldRef::Summary(summary))
                if results.counted_level(summary).is_some_and(|counted| {
                    self.row_area.group_level() != Some(counted)
                })
        );
        let is_free = |column: usize| {
            !self.places.values().any(|place| (place.column, place.total) == (column, Some(level)))
        };
        let fit = |field: &Object| match (subject(field), subject(total)) {
            (Some(a), Some(b)) if a == b && !counts_outer_groups => {
                200 + overlap(field.bounds, total.bounds)
            }
            // The sum of one field would be misread under another.
            (Some(_), Some(_)) if is_summary(total) => 0,
            _ if matches!(total.content, Content::Field(_)) => overlap(field.bounds, total.bounds),
            _ => 0,
        };
        let best = listed
            .iter()
            .filter(|(column, field)| is_free(*column) && fit(field) >= 50)
            .max_by_key(|(_, field)| fit(field));
        let name = title(report, total, false);
        let known = || {
            extra
                .iter()
                .find(|(other, column)| *other == name && is_free(*column))
                .map(|(_, column)| *column)
        };
        let column = best.map(|(column, _)| *column).or_else(known).unwrap_or_else(|| {
            let column = self.add(name.clone(), total.bounds.width, usize::MAX);
            extra.push((name, column));
            column
        });
        self.places.insert(
            total.id,
            ColumnSlot { column, total: Some(level), format: total.format.clone() },
        );
    }
}
