//! The Standard wizard's report: columns, groups, totals and a chart.

use beryl_model::{ChartKind, Direction, FieldRef, Group, Operation, Report, Sort, TableDef, Top};
use beryl_value::Kind;

use super::columns::{fit, fit_within, list};
use super::{ACCENT, add_chart, documents, emptied, frame, summary, table_fields, usual_title};
use crate::defaults::FieldShape;
use crate::{EditError, Editor, GroupChoice, Outcome, PlotSource, with_template};

/// The wizard starts with no more columns than this.
const USUAL_COLUMNS: usize = 12;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Listing {
    pub title: String,
    /// One that is also a group heads it instead of having a column, unless it is a date.
    pub fields: Vec<FieldRef>,
    /// Outermost first.
    pub groups: Vec<Group>,
    /// Under each outermost group's name, each with whether it goes on the line of the one before
    /// it.
    pub header_fields: Vec<(FieldRef, bool)>,
    /// Each of the outermost groups begins a page, as an invoice does.
    pub breaks_pages: bool,
    /// For each group and for the report.
    pub totals: Vec<(Operation, FieldRef)>,
    pub ranking: Ranking,
    /// Only the groups and their totals print. The records are a drill-down away.
    pub hides_details: bool,
    /// Of the first total, by the outermost group.
    pub chart: Option<ChartKind>,
}

/// The order of the outermost groups.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Ranking {
    #[default]
    ByName,
    /// By the first total, as is the next.
    Largest,
    Top(u8),
}

impl Listing {
    pub fn usual(report: &Report) -> Listing {
        let fields = table_fields(report).into_iter().take(USUAL_COLUMNS).collect();
        Listing { title: usual_title(report), fields, ..Listing::default() }
    }

    /// Lays out the data of `base`, in place of what that has.
    pub fn build(&self, base: &Report) -> Outcome<Report> {
        self.build_in(base, None)
    }

    /// The same, in a template's looks.
    pub fn build_in(&self, base: &Report, template: Option<&Report>) -> Outcome<Report> {
        let mut report = emptied(base, &self.title)?;
        let is_date = |field: &FieldRef| {
            matches!(FieldShape::of(base, field).kind, Kind::Date | Kind::DateTime)
        };
        let is_group = |field: &FieldRef| self.groups.iter().any(|group| group.field == *field);
        let mut listed: Vec<_> =
            self.fields.iter().filter(|it| !is_group(it) || is_date(it)).cloned().collect();
        let sums: Vec<_> =
            self.totals.iter().filter(|it| it.0 == Operation::Sum).map(|it| it.1.clone()).collect();
        for field in &sums {
            if !listed.contains(field) && !is_group(field) {
                listed.push(field.clone());
            }
        }
        let summarised = self.groups.last().filter(|_| self.hides_details);
        if let Some(inner) = summarised {
            summary::add_columns(base, &mut listed, &inner.field, &self.totals);
        }
        if listed.is_empty() && self.groups.is_empty() {
            return Err(EditError("Choose at least one field.".to_owned()));
        }
        let (page, size, columns) = fit(&report, &listed, &sums);
        report.page = page;

        let mut editor = Editor::new(report);
        editor.edit("New", |draft| {
            frame(draft)?;
            list(draft, &columns, size)
        })?;
        let choices =
            self.groups.iter().map(|group| GroupChoice { level: None, group: group.clone() });
        editor.set_groups(&choices.collect::<Vec<_>>())?;
        editor.set_group_sorts(self.outer_order().into_iter().collect())?;
        let scopes: Vec<_> = (1..=self.groups.len()).map(Some).chain([None]).collect();
        // Sums come first, from the left, so that they share the first line.
        let mut totals: Vec<_> = self.totals.iter().collect();
        totals.sort_by_key(|(operation, field)| {
            (*operation != Operation::Sum, listed.iter().position(|it| it == field))
        });
        for (operation, field) in totals {
            editor.insert_summary(*operation, field, &scopes)?;
        }
        if let Some(kind) = self.chart {
            let total = self
                .first_total()
                .ok_or_else(|| EditError("A chart needs a group and a total.".to_owned()))?;
            add_chart(&mut editor, kind, |report, data| {
                data.values = vec![total.into()];
                PlotSource::Group(1).apply(report, data);
            })?;
        }
        let mut report = Report::clone(editor.report());
        // Text is copied and read out in this order.
        report.sections_mut().for_each(|it| {
            it.objects.sort_by_key(|object| (object.bounds.top, object.bounds.left))
        });
        let headers = report.groups.iter_mut().flat_map(|group| &mut group.header.sections);
        headers
            .flat_map(|section| &mut section.objects)
            .for_each(|object| object.format.color = ACCENT);
        crate::templates::colour_charts(&mut report, None, ACCENT);
        let dates = self.groups.iter().map(|group| group.field.clone()).filter(is_date);
        report
            .sorts
            .extend(dates.map(|field| Sort { field, direction: Direction::Ascending }).take(1));
        if summarised.is_some() {
            summary::hide_details(&mut report);
        }
        if let Some(template) = template {
            report = with_template(&report, template)?;
        }
        if !self.header_fields.is_empty() {
            documents::add_header_lines(&mut report, &self.header_fields);
        }
        if self.breaks_pages {
            documents::break_pages(&mut report);
        }
        if self.breaks_pages && !self.hides_details {
            documents::head_pages(&mut report);
        }
        report.assign_ids();
        Ok(report)
    }

    fn first_total(&self) -> Option<FieldRef> {
        let (operation, field) = self.groups.first().and(self.totals.first())?;
        Some(FieldRef::summary(*operation, field.clone(), Some(1)))
    }

    fn outer_order(&self) -> Option<(Vec<Sort>, Option<Top>)> {
        let others = Some("Others".to_owned());
        let top = match self.ranking {
            Ranking::ByName => return None,
            Ranking::Largest => None,
            Ranking::Top(n) => {
                Some(Top { n: n.into(), formula: None, percent: false, ties: false, others })
            }
        };
        Some((vec![Sort { field: self.first_total()?, direction: Direction::Descending }], top))
    }
}

/// A listing of every field of a table.
#[derive(Clone, Debug)]
pub struct Standard {
    pub table: TableDef,
    /// Fields to group by, outermost first. They head their groups instead of having columns.
    pub groups: Vec<String>,
    /// Fields to total for each group and for the report.
    pub sums: Vec<String>,
}

impl Standard {
    pub fn new(table: TableDef) -> Standard {
        Standard { table, groups: Vec::new(), sums: Vec::new() }
    }

    pub fn build(&self) -> Outcome<Report> {
        let options = beryl_model::Options { local_words: true, ..Default::default() };
        self.build_on(Report { options, ..Report::default() })
    }

    /// With the paper, the options and the default formats of `blank`.
    pub fn build_on(&self, blank: Report) -> Outcome<Report> {
        let base = Report { tables: vec![self.table.clone()], ..blank };
        let groups = self
            .fields(&self.groups)?
            .into_iter()
            .map(|field| GroupChoice::usual(&base, field).group)
            .collect();
        let totals =
            self.fields(&self.sums)?.into_iter().map(|field| (Operation::Sum, field)).collect();
        Listing { fields: table_fields(&base), groups, totals, ..Listing::usual(&base) }
            .build(&base)
    }

    /// The same with no groups or totals, and only the first columns if the paper has no room for all.
    pub fn build_to_fit(&self, blank: Report) -> Outcome<Report> {
        let base = Report { tables: vec![self.table.clone()], ..blank };
        let mut fields = table_fields(&base);
        fields.truncate(fit_within(&base, &fields, base.page.body().width).len());
        Listing { fields, ..Listing::usual(&base) }.build(&base)
    }

    /// Only the headings and the columns, in a given width. Columns that do not fit are left out.
    pub fn build_subreport(&self, holder: &Report) -> Outcome<Report> {
        let tables = vec![self.table.clone()];
        let report =
            Report { tables, options: holder.options, page: holder.page, ..Report::default() };
        let columns = fit_within(&report, &table_fields(&report), holder.page.body().width);
        let mut editor = Editor::new(report);
        editor.edit("New", |draft| list(draft, &columns, 8.0))?;
        Ok(Report::clone(editor.report()))
    }

    fn fields(&self, names: &[String]) -> Outcome<Vec<FieldRef>> {
        let field = |name: &String| {
            let def = self.table.field(name).ok_or_else(|| {
                let known: Vec<_> = self.table.fields.iter().map(|def| def.name.as_str()).collect();
                EditError(format!(
                    "{} has no field “{name}”. Its fields are: {}.",
                    self.table.name,
                    known.join(", ")
                ))
            })?;
            Ok(FieldRef::database(&self.table.name, &def.name))
        };
        names.iter().map(field).collect()
    }
}
