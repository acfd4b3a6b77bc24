//! The commands of a column's menu, and what a drop or a drag in the preview does.

use std::collections::BTreeMap;

use beryl_model::{Content, Direction, FieldRef, ObjectId, Operation, Sort, Summary, Twips};

use super::{Column, Plan, Rearrangement, Table};
use crate::snap::to_grid;
use crate::{EditError, Editor, GroupChoice, Kinds, Outcome, Selection};

/// The width that each object needs for the widest thing that it prints, as far as that is known.
pub type Widths = BTreeMap<ObjectId, Twips>;

/// A drag on a printed page.
#[derive(Clone, Copy, Debug)]
pub struct Pull {
    /// How far from the left margin it began.
    pub from: Twips,
    pub across: Twips,
    pub down: Twips,
}

/// Kept spare in a column that is fitted to its contents.
const SLACK: Twips = Twips(60);

fn no_column() -> EditError {
    EditError("Select a field or a heading of a column first.".to_owned())
}

impl Editor {
    pub fn table(&self) -> Option<Table> {
        Table::of(self.report())
    }

    /// The table, and the index of the column that the one selected object is part of.
    pub fn selected_column(&self) -> Option<(Table, usize)> {
        let [id] = self.selection().objects() else { return None };
        let table = self.table()?;
        let index = table.column_of(*id)?;
        Some((table, index))
    }

    /// What the selected column lists.
    pub fn column_field(&self) -> Option<FieldRef> {
        let (table, index) = self.selected_column()?;
        let leader = self.report().object(table.columns[index].leader)?;
        leader.fields().first().copied().cloned()
    }

    /// Selects the field of the selected column, for the commands that work on a field.
    pub fn select_column_field(&mut self) {
        if let Some((table, index)) = self.selected_column() {
            self.select(Selection::Objects(vec![table.columns[index].leader]));
        }
    }

    pub(crate) fn rearrange(&mut self, table: &Table, change: &Rearrangement) -> Outcome {
        self.edit(change.label(), |draft| change.apply(table, draft))
    }

    /// Puts a field among the columns, at the edge that is nearest to `x`.
    pub fn insert_column(&mut self, field: FieldRef, x: Twips) -> Outcome {
        match self.table() {
            Some(table) => {
                let at = table.place_at(x);
                self.rearrange(&table, &Rearrangement::Insert { field, at })
            }
            None => self.insert_field(field),
        }
    }

    /// Moves the column of the selected field or heading. Any other selection is moved by itself.
    pub fn pull(&mut self, pull: Pull, snaps: bool) -> Outcome {
        match self.pulling(pull, snaps) {
            Some((table, change)) => self.rearrange(&table, &change),
            None => self.shift(pull.across, pull.down, snaps),
        }
    }

    /// Where [`Editor::pull`] would put the selected column, if among the others.
    pub fn landing_edge(&self, pull: Pull) -> Option<Twips> {
        match self.pulling(pull, false)? {
            (table, Rearrangement::Reorder { from, to }) if to < from => Some(table.edge(to)),
            (table, Rearrangement::Reorder { from, to }) if to > from => Some(table.edge(to + 1)),
            _ => None,
        }
    }

    fn pulling(
        &self,
        Pull { from, across, down }: Pull,
        snaps: bool,
    ) -> Option<(Table, Rearrangement)> {
        let [id] = self.selection().objects() else { return None };
        let table = self.table().filter(|_| across.abs() > down.abs())?;
        let index = table.column_held_by(*id)?;
        let column = &table.columns[index];
        let shift = if snaps { to_grid(across, self.grid) } else { across };
        let shift = shift.clamp(-column.left, (table.room - column.right()).max(Twips::ZERO));
        let change = table.moving(index, from + across, shift);
        Some((table, change))
    }

    /// Changes places with the column on one side.
    pub fn step_column(&mut self, rightwards: bool) -> Outcome {
        let (table, from) = self.selected_column().ok_or_else(no_column)?;
        let to = if rightwards {
            (from + 1).min(table.columns.len() - 1)
        } else {
            from.saturating_sub(1)
        };
        self.rearrange(&table, &Rearrangement::Reorder { from, to })
    }

    /// Deletes the selection. A column's field takes its column along, and the gap closes.
    pub fn delete_with_columns(&mut self) -> Outcome {
        let selected = self.selection().objects().to_vec();
        let is_selected = |column: &Column| selected.contains(&column.leader);
        let Some(table) = self.table().filter(|table| table.columns.iter().any(is_selected)) else {
            return self.delete();
        };
        self.as_one_step("Delete", |editor| {
            editor.edit("", |draft| {
                let mut plan = Plan::of(&table);
                plan.slots.retain(|slot| !is_selected(&slot.column));
                plan.close_up(&draft.report, &Widths::new());
                plan.apply(draft)
            })?;
            editor.delete()
        })
    }

    pub fn delete_column(&mut self) -> Outcome {
        self.selected_column().ok_or_else(no_column)?;
        self.select_column_field();
        self.delete_with_columns()
    }

    /// Makes the selected column the first sort. A column of subtotals sorts their groups.
    pub fn sort_by_column(&mut self, direction: Direction) -> Outcome {
        let field = self.column_field().ok_or_else(no_column)?;
        let level = match &field {
            FieldRef::Summary(summary) => summary.group,
            FieldRef::GroupName(level) => Some(*level),
            field => self
                .report()
                .groups
                .iter()
                .position(|it| it.field == *field && it.period.is_none())
                .map(|at| at + 1),
        };
        if level.is_none() {
            self.require_record_field(&field, "sorted on")?;
        }
        self.change("Sort", |report| {
            let sort = Sort { field, direction };
            match level.and_then(|level| report.groups.get_mut(level - 1)) {
                Some(group) if matches!(sort.field, FieldRef::Summary(_)) => {
                    group.sorts = vec![sort]
                }
                Some(group) => {
                    group.direction = direction;
                    group.sorts.retain(|_| group.top.is_some());
                }
                None => {
                    report.sorts.retain(|other| other.field != sort.field);
                    report.sorts.insert(0, sort);
                }
            }
        })
    }

    fn require_record_field(&self, field: &FieldRef, used: &'static str) -> Outcome {
        let report = self.report();
        let formulas = beryl_formula::ReportFormulas::compile(report);
        formulas
            .record_field(report, field, used)
            .map(drop)
            .map_err(|cause| EditError(cause.to_string()))
    }

    /// Adds an innermost group on the selected column. Columns that have a grand total get a
    /// subtotal for it.
    pub fn group_by_column(&mut self) -> Outcome {
        let field = self.column_field().ok_or_else(no_column)?;
        self.require_record_field(&field, "grouped on")?;
        let report = self.report().clone();
        if report.groups.iter().any(|group| group.field == field) {
            return Err(EditError(format!("The report is grouped on {} already.", field.label())));
        }
        let mut choices = GroupChoice::all_in(&report);
        choices.push(GroupChoice::usual(&report, field));

        let footer = report.report_footer.sections.iter().flat_map(|section| &section.objects);
        let subtotals: Vec<Summary> = footer
            .filter_map(|object| match &object.content {
                Content::Field(FieldRef::Summary(total)) if total.group.is_none() => {
                    Some(Summary { group: Some(choices.len()), ..Summary::clone(total) })
                }
                _ => None,
            })
            .collect();
        let selection = self.selection().clone();
        self.as_one_step("Group by Column", |editor| {
            editor.set_groups(&choices)?;
            editor.insert_summaries(subtotals)?;
            editor.select(selection);
            Ok(())
        })
    }

    /// Gives the selected column a total for each group and for the report, where it lacks one.
    /// Anything but an amount is counted.
    pub fn total_column(&mut self) -> Outcome {
        let field = self.column_field().ok_or_else(no_column)?;
        let report = self.report();
        let total = match field {
            FieldRef::Summary(total) => Summary { percent_of: None, ..*total },
            field => {
                let is_amount = Kinds::new(report).of(&field).is_some_and(|kind| kind.is_numeric())
                    && !crate::defaults::FieldShape::of(report, &field).is_code;
                Summary::new(if is_amount { Operation::Sum } else { Operation::Count }, field, None)
            }
        };
        let row = self.table().and_then(|table| report.locate_section(table.section));
        let level = row.and_then(|(area, _)| area.group_level()).or(total.group);
        let deepest = level.map_or(report.groups.len(), |level| level - 1);
        let scopes = (1..=deepest).map(Some).chain([None]);
        let mut lacking: Vec<_> = scopes.map(|group| Summary { group, ..total.clone() }).collect();
        lacking.retain(|total| {
            let area = report.area(crate::summaries::usual_area(total));
            let mut objects =
                area.into_iter().flat_map(|it| &it.sections).flat_map(|it| &it.objects);
            !objects.any(|object| object.content == Content::Field(total.clone().into()))
        });
        if lacking.is_empty() {
            return Err(EditError("The column has all of its totals already.".to_owned()));
        }
        self.insert_summaries(lacking)
    }

    /// Makes the selected column just wide enough for what it prints.
    pub fn fit_column(&mut self, widths: &Widths) -> Outcome {
        let (table, index) = self.selected_column().ok_or_else(no_column)?;
        let column = &table.columns[index];
        let width = needed(column, widths).min(table.room / 2);
        self.edit("Fit Column", |draft| {
            let mut plan = Plan::of(&table);
            plan.slots[index].width = width;
            plan.slots[index + 1..].iter_mut().for_each(|later| later.left += width - column.width);
            plan.keep_within_margin(&draft.report, index + 1);
            plan.apply(draft)
        })
    }

    /// Shares the page's width out by what the columns print. Words wrap before type gets smaller.
    pub fn fit_columns(&mut self, widths: &Widths) -> Outcome {
        let table =
            self.table().ok_or_else(|| EditError("The report has no columns.".to_owned()))?;
        self.as_one_step("Fit Columns to Page", |editor| {
            editor.edit("", |draft| {
                let mut plan = Plan::of(&table);
                for slot in &mut plan.slots {
                    slot.width = needed(&slot.column, widths);
                    slot.gap = slot.gap.clamp(Twips::ZERO, SLACK * 2);
                }
                plan.fit(&draft.report, widths, true);
                plan.apply(draft)
            })?;
            editor.fit_to_page()
        })
    }
}

/// A column whose field has not been measured keeps its width.
fn needed(column: &Column, widths: &Widths) -> Twips {
    let widest = column.members().filter_map(|id| widths.get(&id)).max();
    match widest {
        Some(widest) if widths.contains_key(&column.leader) => *widest + SLACK,
        _ => column.width,
    }
}
