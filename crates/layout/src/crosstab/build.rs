//! Writes each cell of one printing of a cross-tab, with its conditional formulas.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::Arc;

use beryl_engine::{Grid, GridCell, Results};
use beryl_model::Translator;
use beryl_model::{
    CrossTab, Format, FormulaPlace, Heading, Line, Object, Place, Problem, Spot, Twips, Way,
};
use beryl_page::Rule;
use beryl_value::{Kind, Value};

use super::{GridText, Look, Table};
use crate::cell::{Cell, Shape};
use crate::compose::Halt;
use crate::conditions::Condition;
use crate::printing::Printing;
use crate::sheet::Purpose;
use crate::writing::{Setting, as_shown, write_value};

/// How many of a kind of cell's latest looks are compared with a new one.
const REMEMBERED: usize = 12;

pub(crate) struct CrossPlan {
    pub(super) tab: CrossTab,
    /// From its left edge to the right margin.
    pub(super) room: Twips,
    kinds: HashMap<Spot, (Format, Vec<Condition<Format>>)>,
}

impl CrossPlan {
    /// For the same cross-tab, translated.
    pub fn with_words_of(&self, object: &Object, results: &Results) -> Option<Box<CrossPlan>> {
        CrossPlan::new(results, object, self.room + object.bounds.left).map(Box::new)
    }

    pub fn new(results: &Results, object: &Object, width: Twips) -> Option<CrossPlan> {
        let mut tab = object.cross_tab()?.clone();
        tab.settle();
        let kind = |cell: &Object| {
            let place = |key| FormulaPlace::Object(cell.id, key);
            let conditions = Condition::all(results, &cell.conditions, &cell.format, place);
            Some((cell.spot()?, (cell.format.clone(), conditions)))
        };
        let kinds = tab.cells.iter().filter_map(kind).collect();
        Some(CrossPlan { tab, room: width - object.bounds.left, kinds })
    }

    /// The indexes of the grid's lines that print. A total stays as long as anything in it does.
    fn printing_lines(&self, grid: &Grid, way: Way) -> Vec<usize> {
        let tab = &self.tab;
        let lines = &grid.lines[way as usize];
        let is_total = |line: &Line| !line.is_calculated && line.path.len() < tab.levels(way).len();
        let is_nothing = |value: &Value| {
            value.is_null() || value.as_f64() == Some(0.0) || value.as_str() == Some("")
        };
        let is_empty = |index: usize| {
            let mut others = 0..grid.lines[way.other() as usize].len();
            let at = |other| Way::BOTH.map(|each| if each == way { index } else { other });
            others.all(|other| {
                (0..tab.summaries.len()).all(|summary| is_nothing(grid.value(at(other), summary)))
            })
        };
        let drops =
            if way == Way::Rows { tab.suppress_empty_rows } else { tab.suppress_empty_columns };
        let kept: Vec<bool> =
            (0..lines.len()).map(|at| !(is_total(&lines[at]) || drops && is_empty(at))).collect();
        let open: HashSet<u32> =
            lines.iter().zip(&kept).filter(|it| *it.1).flat_map(|it| it.0.path.clone()).collect();
        let prints = |&at: &usize| match lines[at].path.last() {
            _ if !is_total(&lines[at]) => kept[at],
            member => {
                tab.shows_total(way, lines[at].path.len())
                    && member.is_none_or(|member| open.contains(member))
            }
        };
        let printing: Vec<usize> = (0..lines.len()).filter(prints).collect();
        // With nothing else, the grand total prints even if it is suppressed.
        let whole = || lines.iter().position(|line| line.path.is_empty()).into_iter().collect();
        if printing.is_empty() { whole() } else { printing }
    }
}

struct Writer<'a, 'b> {
    printing: &'a mut Printing<'b>,
    plan: &'a CrossPlan,
    grid: &'a Grid,
    table: Table,
    /// For each kind of cell, plain or emphasised: the format that its conditions work on, and its
    /// looks so far.
    working: HashMap<(Spot, bool), (Format, Vec<u32>)>,
}

impl Printing<'_> {
    pub fn cross_tab(&mut self, plan: &CrossPlan, cell: &mut Cell) -> Result<(), Halt> {
        (cell.shape, cell.height) = (Shape::CrossTab(None), cell.design.height);
        if cell.format.suppress {
            return Ok(());
        }
        let mut grid = match self.scope.grid(cell.id, &plan.tab) {
            Ok(grid) => grid,
            Err(problem) => {
                self.sheet.report(*problem);
                return Ok(());
            }
        };
        let printing = Way::BOTH.map(|way| plan.printing_lines(&grid, way));
        let lines: [Vec<Line>; 2] =
            [0, 1].map(|way| printing[way].iter().map(|at| grid.lines[way][*at].clone()).collect());
        let mut frame = plan.tab.arrange([&lines[0], &lines[1]]);
        let labels = std::mem::take(&mut frame.labels);
        let format = &cell.format;
        let table = Table {
            object: cell.id,
            slots: vec![0; frame.count(Way::Rows) * frame.count(Way::Columns)],
            frame,
            lines,
            members: Default::default(),
            edges: Default::default(),
            entries: Vec::new(),
            looks: Vec::new(),
            tips: HashMap::new(),
            text: String::new(),
            panels: Vec::new(),
            goes_across: plan.tab.horizontal_pages && self.sheet.can_go_across,
            repeats_labels: !plan.tab.labels_once,
            tied_to: Vec::new(),
            rule: Rule {
                style: format.line_style,
                width: format.line_width,
                color: format.line_color,
            },
            ruled: plan.tab.lines,
            typefaces: self.plan.typefaces.clone(),
            locale: self.locale.clone(),
        };
        let mut writer =
            Writer { printing: self, plan, grid: &grid, table, working: HashMap::new() };
        for label in labels {
            let heading =
                label.heading.map(|it| Heading { line: printing[it.way as usize][it.line], ..it });
            writer.label(label.spot, [label.rows, label.columns], heading, label.indent)?;
        }
        for (row, grid_row) in printing[0].iter().enumerate() {
            for (column, grid_column) in printing[1].iter().enumerate() {
                writer.values([row, column], [*grid_row, *grid_column])?;
            }
        }
        let mut table = writer.table;
        table.members = std::mem::take(&mut grid.members);
        for member in table.members.iter_mut().flatten().filter(|_| !self.locale.is_plain()) {
            member.name = self.scope.results().member_name_in(cell.id, member, self.locale);
        }
        table.fit(plan, self.sheet).map_err(Halt::Needs)?;
        if i64::from(table.height().0) * table.stacked() as i64 > i64::from(i32::MAX / 4) {
            let problem =
                Problem::error(Place::Object(cell.id), "The cross-tab is too long to print.");
            self.sheet.report(
                problem.with_hint("Group its dates by a longer period, or keep only the top rows."),
            );
            return Ok(());
        }
        cell.height = table.whole_height();
        cell.shape = Shape::CrossTab(Some(Arc::new(table)));
        Ok(())
    }
}

impl Writer<'_, '_> {
    fn label(
        &mut self,
        spot: Spot,
        spans: [Range<usize>; 2],
        of: Option<Heading>,
        indent: usize,
    ) -> Result<(), Halt> {
        let grid = self.grid;
        let member = of
            .filter(|it| it.level.is_some())
            .and_then(|it| grid.member(it.way, it.line, it.level));
        let lines = Way::BOTH.map(|way| of.filter(|it| it.way == way).map_or(0, |it| it.line));
        let locale = self.printing.locale;
        let results = self.printing.scope.results();
        let name = member.map(|it| results.member_name_in(self.table.object, it, locale));
        let name = name.unwrap_or_default();
        // Formulas read the caption as it is written, so that one which tests it still holds.
        let caption = Value::from(self.plan.tab.caption(spot).as_str());
        let printed = member.is_none().then(|| self.plan.tab.caption_by(spot, &**locale));
        let value = member.map_or(&caption, |it| &it.value);
        let summary = if let Spot::SummaryLabel(it) = spot { it } else { 0 };
        self.add(
            (spot, member.is_some_and(|it| it.is_parent)),
            spans,
            GridCell { grid, lines, summary, value },
            |text, format| {
                let is_date = value.kind().is_some_and(Kind::is_temporal);
                match member {
                    Some(member)
                        if !member.is_named && is_date && !format.date_pattern.is_empty() =>
                    {
                        write_value(text, value, format, Setting::InText, locale);
                    }
                    Some(_) if name.trim().is_empty() => {
                        text.push_str(locale.words().text(beryl_model::BLANK_NAME))
                    }
                    Some(_) => text.push_str(&name),
                    None => text.push_str(printed.as_deref().unwrap_or_default()),
                }
                Value::Null
            },
        )?;
        let nested =
            member.filter(|_| matches!(spot, Spot::Label(Way::Rows, _))).map_or(0, |it| it.indent);
        self.table
            .entries
            .last_mut()
            .into_iter()
            .for_each(|entry| entry.indent = (indent + nested) as u8);
        if let Some(tip) =
            of.filter(|_| self.plan.tab.outlined).and_then(|heading| self.tip(heading))
        {
            self.table.tips.insert(self.table.entries.len() - 1, tip.into());
        }
        Ok(())
    }

    /// A line for a label's member and for each around it, such as `Place: All › USA`. Drilling
    /// reads these.
    fn tip(&self, Heading { way, line, level }: Heading) -> Option<String> {
        let said = |(level, group): (usize, &beryl_model::Group)| {
            Some(format!(
                "{}: {}",
                group.field.label(),
                self.grid.member(way, line, Some(level))?.value.as_str()?
            ))
        };
        let lines: Option<Vec<_>> =
            self.plan.tab.levels(way).iter().enumerate().take(level? + 1).map(said).collect();
        Some(lines?.join("\n")).filter(|_| !self.grid.lines[way as usize][line].is_calculated)
    }

    /// The first pair counts the lines that print, and the second all of the grid's.
    fn values(&mut self, printed: [usize; 2], lines: [usize; 2]) -> Result<(), Halt> {
        let grid = self.grid;
        let locale = self.printing.locale;
        let [row, column] = [0, 1].map(|way| grid.lines[way][lines[way]].path.len());
        let has_parent = |way: usize| {
            grid.lines[way][lines[way]]
                .path
                .iter()
                .any(|it| grid.members[way][*it as usize].is_parent)
        };
        let is_emphasised = self.plan.tab.outlined && (0..2).any(has_parent);
        for summary in 0..self.plan.tab.summaries.len().max(1) {
            let value = grid.value(lines, summary);
            let spans = self.table.frame.value(printed, summary).map(|at| at..at + 1);
            self.add(
                (Spot::Value { row, column, summary }, is_emphasised),
                spans,
                GridCell { grid, lines, summary, value },
                |text, format| {
                    if value.is_null() {
                        text.push_str(&format.zero_text);
                    } else {
                        write_value(text, value, format, Setting::InText, locale);
                    }
                    as_shown(value, format)
                },
            )?;
        }
        Ok(())
    }

    /// `write` gives the value that its text stands for.
    fn add(
        &mut self,
        (spot, is_emphasised): (Spot, bool),
        spans: [Range<usize>; 2],
        at: GridCell,
        write: impl FnOnce(&mut String, &Format) -> Value,
    ) -> Result<(), Halt> {
        let Printing { scope, sheet, .. } = &mut *self.printing;
        let table = &mut self.table;
        let kind = self.plan.kinds.get(&spot);
        let (format, looks) = self.working.entry((spot, is_emphasised)).or_insert_with(|| {
            let mut fixed =
                kind.map_or_else(|| self.plan.tab.usual_cell(spot).format, |kind| kind.0.clone());
            if is_emphasised {
                self.plan.tab.emphasise(&mut fixed);
            }
            (fixed, Vec::new())
        });
        let conditions = kind.map_or(&[][..], |kind| &kind.1);
        for condition in conditions {
            let result = scope.run_in(&condition.program, at);
            condition.take(result, format, scope, sheet);
        }
        let start = table.text.len();
        let mut value = Value::Null;
        // A suppressed total that prints all the same is the only line that there is, and needs its
        // label.
        if !format.suppress || matches!(spot, Spot::Total(..)) {
            match format.display_string.is_empty() {
                true => value = write(&mut table.text, format),
                false => table.text.push_str(&format.display_string),
            }
        }
        // The display string is in the text by now, and would make every cell a look of its own.
        let display = std::mem::take(&mut format.display_string);
        let is_same =
            |look: &&u32| conditions.is_empty() || table.looks[**look as usize].format == *format;
        let look = match looks.iter().rev().take(REMEMBERED).find(is_same) {
            Some(look) => *look,
            None => {
                let font = (sheet.purpose != Purpose::Data).then(|| table.typefaces.font(format));
                table.looks.push(Look {
                    spot,
                    format: format.clone(),
                    font: font.transpose().map_err(Halt::Needs)?,
                });
                looks.push(table.looks.len() as u32 - 1);
                table.looks.len() as u32 - 1
            }
        };
        format.display_string = display;
        let width = table.count(Way::Columns);
        let index = table.entries.len() as u32;
        spans[0].clone().for_each(|row| table.slots[row * width..][spans[1].clone()].fill(index));
        let spans = spans.map(|span| span.start as u32..span.end as u32);
        let text = start as u32..table.text.len() as u32;
        table.entries.push(GridText { spans, look, text, indent: 0, value });
        Ok(())
    }
}
