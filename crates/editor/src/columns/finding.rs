//! Finds a report's columns from where its objects lie.

use beryl_model::{AreaKind, Content, FieldRef, Object, Property, Report, Section, Twips};

use super::{Column, Table};

/// How far an edge may be from another, and still be meant to meet it.
const NEAR: Twips = Twips(180);

fn is_cell(object: &Object) -> bool {
    use Content::*;
    matches!(object.content, Field(_) | Text(_) | Picture(_) | Subreport(_))
}

fn is_upright_line(object: &Object) -> bool {
    object.content == Content::Line && object.bounds.height > object.bounds.width
}

pub(super) fn share_a_line(a: &Object, b: &Object) -> bool {
    let shared = a.bounds.bottom().min(b.bounds.bottom()) - a.bounds.top.max(b.bounds.top);
    shared * 2 > a.bounds.height.min(b.bounds.height)
}

/// The fullest line of a section, from the left, if the section is a row and not a form.
fn row_of(section: &Section) -> Option<Vec<&Object>> {
    let is_shown = |object: &&Object| {
        is_cell(object)
            && (!object.format.suppress || object.conditions.contains_key(&Property::Suppress))
    };
    let cells: Vec<&Object> = section.objects.iter().filter(is_shown).collect();
    let line_of = |one: &&Object| -> Vec<&Object> {
        cells.iter().copied().filter(|other| share_a_line(one, other)).collect()
    };
    let mut line = cells.iter().rev().map(line_of).max_by_key(Vec::len)?;

    let fields = line.iter().filter(|cell| !cell.fields().is_empty()).count();
    if line.len() * 2 < cells.len() || fields * 2 < line.len() {
        return None;
    }
    line.sort_by_key(|cell| cell.bounds.left);
    // Of two that lie over each other, one is enough.
    line.dedup_by(|next, kept| {
        (kept.bounds.right() - next.bounds.left) * 2 > next.bounds.width.min(kept.bounds.width)
    });
    Some(line)
}

/// The section that makes the columns, and its row.
fn main_row(report: &Report) -> Option<(&Section, Vec<&Object>)> {
    let prints = |section: &&Section| !section.format.suppress && !section.format.hide;
    let fullest = |area: AreaKind| {
        let sections = report.area(area)?.sections.iter().filter(prints);
        let rows = sections.filter_map(|section| Some((section, row_of(section)?)));
        rows.rev().max_by_key(|(_, row)| row.len())
    };
    if report.columns.is_some() {
        return None;
    }
    if report.details.sections.iter().filter(prints).any(|it| it.objects.iter().any(is_cell)) {
        return fullest(AreaKind::Details);
    }
    let levels = (1..=report.groups.len()).rev();
    let areas =
        levels.flat_map(|level| [AreaKind::GroupFooter(level), AreaKind::GroupHeader(level)]);
    areas.filter_map(fullest).find(|(_, row)| row.len() > 1)
}

/// The field that an object shows or totals.
fn base_field<'a>(report: &'a Report, object: &'a Object) -> Option<&'a FieldRef> {
    let Content::Field(field) = &object.content else { return None };
    match field {
        FieldRef::RunningTotal(name) => report.running_total(name)?.summary.parts().next(),
        field => field.parts().next(),
    }
}

impl Table {
    /// `None` for a report that lists nothing in a row, such as a letter or a sheet of labels.
    pub fn of(report: &Report) -> Option<Table> {
        let (main, row) = main_row(report)?;
        let column = |leader: &&Object| Column {
            leader: leader.id,
            headings: Vec::new(),
            others: Vec::new(),
            left: leader.bounds.left,
            width: leader.bounds.width,
        };
        let mut table = Table {
            section: main.id,
            columns: row.iter().map(column).collect(),
            rules: Vec::new(),
            spans: Vec::new(),
            labels: Vec::new(),
            room: report.page.turned(main.format.orientation).body().width,
        };

        // A summary report with headings of its own lays its hidden details out in other columns.
        let heads_row = |object: &Object| row.iter().any(|it| object.heading_of == Some(it.id));
        let is_details = report.details.sections.iter().any(|section| section.id == main.id);
        let is_apart = !is_details && report.objects().any(heads_row);
        let heads_others = |section: &Section| {
            section.objects.iter().any(|it| it.heading_of.is_some())
                && !section.objects.iter().any(heads_row)
        };

        let mut is_above = true;
        for (area, section) in report.sections() {
            is_above &= section.id != main.id;
            if is_apart && (area == AreaKind::Details || heads_others(section)) {
                continue;
            }
            let is_row = section.id == main.id || area == AreaKind::Details;
            let headed = table.find_headings(section, &row, is_above);
            let totalled = table.find_totals(report, section, &row, area, is_row);
            if is_row || headed || totalled {
                table.find_rules(section);
            }
            table.find_spans(section);
        }
        table.settle_rules();
        Some(table)
    }

    /// The column that most of an object is in, if little of it is in any other.
    fn column_around(&self, object: &Object) -> Option<usize> {
        let overlap = |column: &Column| column.overlap(object.bounds.left, object.bounds.right());
        let (index, best) = self.columns.iter().enumerate().max_by_key(|(_, it)| overlap(it))?;
        let is_inside = overlap(best) * 2 > object.bounds.width.min(best.width)
            && object.bounds.width <= best.width * 3;
        let mut others = self.columns.iter().filter(|other| other.leader != best.leader);
        (is_inside && others.all(|other| overlap(other) * 2 < other.width)).then_some(index)
    }

    /// Those that say whose they are and, above the row, a line of words over most of the columns.
    fn find_headings(&mut self, section: &Section, row: &[&Object], is_above: bool) -> bool {
        let named = |object: &Object| row.iter().position(|it| object.heading_of == Some(it.id));
        let words = section.objects.iter().filter(|it| matches!(it.content, Content::Text(_)));
        let placed: Vec<(&Object, usize)> = words
            .filter_map(|text| {
                let is_plain =
                    is_above && text.fields().is_empty() && text.bounds.height <= Twips::INCH;
                // A heading that was copied still names the field that it was copied from.
                let below = self.column_around(text).filter(|_| is_plain);
                let is_over = |index: &usize| {
                    self.columns[*index].overlap(text.bounds.left, text.bounds.right())
                        > Twips::ZERO
                };
                let index = named(text).filter(is_over).or(below).or(named(text));
                Some((text, index?))
            })
            .collect();

        let mut has_headings = false;
        for &(text, index) in &placed {
            let line = placed.iter().filter(|(other, _)| share_a_line(text, other));
            let mut headed: Vec<usize> = line.clone().map(|(_, index)| *index).collect();
            headed.sort_unstable();
            headed.dedup();
            let is_full = headed.len() > 1 && headed.len() * 2 > self.columns.len();
            if is_full || line.clone().any(|(other, _)| named(other).is_some()) {
                self.columns[index].headings.push(text.id);
                has_headings = true;
            }
        }
        has_headings
    }

    /// Figures under or over a column, with the labels beside them. In a row, all that lies in one.
    fn find_totals(
        &mut self,
        report: &Report,
        section: &Section,
        row: &[&Object],
        area: AreaKind,
        is_row: bool,
    ) -> bool {
        let column_for = |object: &Object| {
            let bounds = object.bounds;
            let base = base_field(report, object);
            let is_total = matches!(
                object.content,
                Content::Field(FieldRef::Summary(_) | FieldRef::RunningTotal(_))
            );
            let is_figure = is_total
                || matches!(object.content, Content::Field(FieldRef::Formula(_)))
                    && matches!(area, AreaKind::GroupFooter(_) | AreaKind::ReportFooter);
            let totals = |(column, leader): (&Column, &&Object)| {
                base == base_field(report, leader)
                    && column.overlap(bounds.left, bounds.right()) > Twips::ZERO
            };
            let ends_with = |column: &Column| {
                (column.right() - bounds.right()).abs() <= NEAR && bounds.width <= column.width * 2
            };
            let own = self.columns.iter().zip(row).position(totals).filter(|_| is_total);
            own.or_else(|| self.columns.iter().position(ends_with).filter(|_| is_figure))
                .or_else(|| self.column_around(object).filter(|_| is_row))
        };

        let loose =
            section.objects.iter().filter(|it| is_cell(it) && self.column_of(it.id).is_none());
        let (totals, rest): (Vec<_>, Vec<_>) =
            loose.map(|object| (object, column_for(object))).partition(|(_, it)| it.is_some());
        for (object, _) in &rest {
            let mut beside = totals.iter().filter(|(total, _)| share_a_line(total, object));
            let is_alone =
                rest.iter().all(|(other, _)| other.id == object.id || !share_a_line(other, object));
            if beside.any(|(total, _)| {
                is_alone || (total.bounds.left - object.bounds.right()).abs() <= NEAR
            }) {
                self.labels.push(object.id);
            }
        }
        for (total, index) in &totals {
            index.iter().for_each(|&index| self.columns[index].others.push(total.id));
        }
        !totals.is_empty()
    }

    fn is_span(&self, object: &Object) -> bool {
        matches!(object.content, Content::Line | Content::Box)
            && self.columns.len() > 1
            && (object.bounds.left - self.left()).abs() <= NEAR
            && (object.bounds.right() - self.right()).abs() <= NEAR
    }

    fn find_spans(&mut self, section: &Section) {
        let spans: Vec<_> = section.objects.iter().filter(|it| self.is_span(it)).collect();
        self.spans.extend(spans.iter().map(|span| span.id));
    }

    fn find_rules(&mut self, section: &Section) {
        for object in &section.objects {
            if is_upright_line(object) {
                self.rules.extend(self.boundary_at(object.bounds.left).map(|at| (object.id, at)));
            } else if matches!(object.content, Content::Line | Content::Box)
                && !self.is_span(object)
                && let Some(index) = self.column_around(object)
            {
                self.columns[index].others.push(object.id);
            }
        }
    }

    /// How many columns are to the left of `x`, if it is at the edge of one or between two.
    fn boundary_at(&self, x: Twips) -> Option<usize> {
        let index = self.place_at(x);
        let from = index.checked_sub(1).map_or(self.left(), |last| self.columns[last].right());
        (from - NEAR..=self.edge(index) + NEAR).contains(&x).then_some(index)
    }

    /// A rule that sets off only some columns goes along with the one after it.
    fn settle_rules(&mut self) {
        let inner = 1..self.columns.len();
        if !inner.clone().all(|boundary| self.rules.iter().any(|(_, at)| *at == boundary)) {
            for (rule, at) in self.rules.extract_if(.., |(_, at)| inner.contains(at)) {
                self.columns[at].others.push(rule);
            }
        }
    }
}
