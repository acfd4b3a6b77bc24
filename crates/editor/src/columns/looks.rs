//! Bands and rules for a table, each turned on or off as a whole.

use beryl_model::{
    Color, Content, Format, Formula, Object, Rect, Report, Section, SectionProperty, Twips,
};

use super::Table;
use crate::{Draft, EditError, Editor, Outcome};

const RULE_WIDTH: Twips = Twips(10);
const GREY: Color = Color(0x60, 0x68, 0x70);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TableLook {
    /// Every second row is tinted.
    Banded,
    RowRules,
    ColumnRules,
}

impl TableLook {
    pub fn label(self) -> &'static str {
        match self {
            TableLook::Banded => "Banded Rows",
            TableLook::RowRules => "Rules Between Rows",
            TableLook::ColumnRules => "Rules Between Columns",
        }
    }

    /// Whether an object of the table's section is part of it.
    fn has(self, table: &Table, object: &Object) -> bool {
        match self {
            TableLook::Banded => false,
            TableLook::RowRules => {
                object.content == Content::Line && table.spans.contains(&object.id)
            }
            TableLook::ColumnRules => table.rules.iter().any(|(rule, _)| *rule == object.id),
        }
    }

    fn is_on(self, table: &Table, section: &Section) -> bool {
        let fill = section.conditions.get(&SectionProperty::Background);
        match self {
            TableLook::Banded => fill.is_some_and(|it| it.text.to_lowercase().contains("mod 2")),
            _ => section.objects.iter().any(|object| self.has(table, object)),
        }
    }
}

/// The colour behind the headings, or else a grey, mixed with white.
fn tint(report: &Report, table: &Table, percent: u16) -> Color {
    let heading = table.columns.iter().find_map(|column| column.headings.first());
    let fill = heading.and_then(|&id| {
        report.object(id)?.format.background.or(report.section_of(id)?.format.background)
    });
    let is_dark = |color: &Color| crate::accessibility::contrast(*color, Color::WHITE) > 2.0;
    let Color(red, green, blue) = fill.filter(is_dark).unwrap_or(GREY);
    let mix = |part: u8| 255 - (u16::from(255 - part) * percent / 100) as u8;
    Color(mix(red), mix(green), mix(blue))
}

impl Editor {
    pub fn has_look(&self, look: TableLook) -> bool {
        let is_on = |table: Table| Some(look.is_on(&table, self.report().section(table.section)?));
        self.table().and_then(is_on).unwrap_or(false)
    }

    pub fn toggle_look(&mut self, look: TableLook) -> Outcome {
        let table =
            self.table().ok_or_else(|| EditError("The report has no columns.".to_owned()))?;
        let is_on = self.has_look(look);
        self.edit(look.label(), |draft| {
            let section = draft.report.section_mut(table.section).ok_or_else(EditError::gone)?;
            match (look, is_on) {
                (TableLook::Banded, true) => {
                    drop(section.conditions.remove(&SectionProperty::Background))
                }
                (_, true) => section.objects.retain(|object| !look.has(&table, object)),
                (TableLook::Banded, false) => add_bands(&mut draft.report, &table)?,
                (_, false) => add_rules(draft, &table, look)?,
            }
            Ok(())
        })
    }
}

fn add_bands(report: &mut Report, table: &Table) -> Outcome {
    let (area, _) = report.locate_section(table.section).ok_or_else(EditError::gone)?;
    let counter = if area.group_level().is_some() { "GroupNumber" } else { "RecordNumber" };
    let Color(red, green, blue) = report.theme.color("Band").unwrap_or(tint(report, table, 7));
    let text = format!("If {counter} Mod 2 = 0 Then Color({red}, {green}, {blue}) Else crNoColor");

    let section = report.section_mut(table.section).ok_or_else(EditError::gone)?;
    if section.conditions.contains_key(&SectionProperty::Background) {
        return Err(EditError(
            "A formula sets the rows' background already. Remove it first.".to_owned(),
        ));
    }
    section.conditions.insert(SectionProperty::Background, Formula::new(text));
    Ok(())
}

fn add_rules(draft: &mut Draft, table: &Table, look: TableLook) -> Outcome {
    let report = &draft.report;
    let section = report.section(table.section).ok_or_else(EditError::gone)?;
    let line_color = report.theme.color("Rule").unwrap_or(tint(report, table, 35));
    let format = Format { line_color, line_width: RULE_WIDTH, ..Format::default() };
    let height = section.height;

    // Under every field, so that it moves down when one of them grows.
    let cells = section.objects.iter().filter(|object| object.content != Content::Line);
    let bottom = cells.map(|it| it.bounds.bottom()).fold(height - RULE_WIDTH, Twips::max);
    let level = Rect {
        left: table.left(),
        top: bottom,
        width: table.right() - table.left(),
        height: Twips::ZERO,
    };
    let upright = table.columns.windows(2).map(|pair| Rect {
        left: (pair[0].right() + pair[1].left) / 2,
        top: Twips::ZERO,
        width: Twips::ZERO,
        height,
    });

    let all: Vec<Rect> = if look == TableLook::RowRules { vec![level] } else { upright.collect() };
    for bounds in all {
        draft.add(
            table.section,
            Object { format: format.clone(), ..Object::new(Content::Line, bounds) },
        )?;
    }
    Ok(())
}
