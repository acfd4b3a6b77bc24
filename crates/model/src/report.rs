//! The whole definition, and ways to find its parts.

use std::collections::{BTreeMap, BTreeSet};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Alert, Parameter, RunningTotal};
use crate::{
    Area, AreaKind, CustomFunction, FieldDef, FieldRef, Formula, FormulaField, Group, Object,
    ObjectId,
};
use crate::{
    Columns, Margin, PageSetup, Picture, Section, SectionId, Sort, TableDef, Twips, file::Version,
    is_default, same_name,
};

/// A Beryl report. Lengths are in twips, 1,440 to the inch.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Report {
    /// The version of the file format.
    pub format: Version,
    #[serde(skip_serializing_if = "is_default")]
    pub properties: DocumentProperties,
    #[serde(skip_serializing_if = "is_default")]
    pub options: Options,
    #[serde(skip_serializing_if = "is_default")]
    pub export: crate::ExportOptions,
    /// The names that the Export dialog last gave a file for each group, with their placeholders.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub file_names: String,
    /// The formula that the Export dialog last gave for PDFs' passwords, if it names a field.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub password_formula: String,
    #[serde(skip_serializing_if = "is_default")]
    pub page: PageSetup,
    /// Formulas that give a margin, in twips, for each page.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub margin_conditions: BTreeMap<Margin, Formula>,
    #[serde(skip_serializing_if = "is_default")]
    pub stationery: crate::Stationery,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub columns: Option<Columns>,
    /// The designer's vertical guidelines, from the left margin.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub guidelines: Vec<Twips>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub tables: Vec<TableDef>,
    /// In the order that they are joined.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub links: Vec<crate::Link>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub sql_expressions: Vec<crate::SqlExpression>,
    /// In the order in which they are asked for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub parameters: Vec<Parameter>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub functions: Vec<CustomFunction>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub formulas: Vec<FormulaField>,
    /// Only records for which this is true are printed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub record_selection: Option<Formula>,
    /// Narrows the records further, and is never part of a query.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub saved_data_selection: Option<Formula>,
    /// Hides records once the summaries have been worked out, so it can use them and does not
    /// change them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub group_selection: Option<Formula>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub running_totals: Vec<RunningTotal>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub alerts: Vec<Alert>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub sorts: Vec<Sort>,
    /// The number, date and Boolean formats that the designer gives new fields of each type.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub default_formats: BTreeMap<beryl_value::Kind, crate::Format>,
    #[serde(skip_serializing_if = "is_default")]
    pub theme: crate::Theme,
    #[serde(skip_serializing_if = "is_default")]
    pub copies: crate::Copies,
    #[serde(skip_serializing_if = "is_default")]
    pub languages: crate::Languages,
    #[serde(skip_serializing_if = "is_default")]
    pub e_invoice: crate::EInvoice,
    pub report_header: Area,
    pub page_header: Area,
    /// Outermost first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub groups: Vec<Group>,
    pub details: Area,
    pub report_footer: Area,
    pub page_footer: Area,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub pictures: BTreeMap<String, Picture>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub fonts: Vec<crate::OwnFont>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub attachments: Vec<crate::Attachment>,
    #[serde(skip_serializing_if = "is_default")]
    pub repository: crate::Repository,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct DocumentProperties {
    #[serde(skip_serializing_if = "String::is_empty")]
    pub title: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub author: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub subject: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub comments: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub keywords: String,
    /// The language of the words, as a BCP 47 tag such as `fr-CA`, where it is not the locale's.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub language: String,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Options {
    /// How numbers and dates are written, and how formulas read them from text.
    #[serde(skip_serializing_if = "is_default")]
    pub locale: crate::ReportLocale,
    /// Beryl's own words, such as "Page 1 of 3" and those of `ToWords`, are in the locale's
    /// language. Otherwise they are in English, until a locale is asked for.
    #[serde(skip_serializing_if = "is_default")]
    pub local_words: bool,
    /// Strings that differ only in letter case are unequal, in formulas and in groups.
    #[serde(skip_serializing_if = "is_default")]
    pub case_sensitive: bool,
    /// A null in the data becomes the default of its type as it is read.
    #[serde(skip_serializing_if = "is_default")]
    pub convert_database_nulls: bool,
    /// A formula or summary that has no value gives the default of its type.
    #[serde(skip_serializing_if = "is_default")]
    pub convert_other_nulls: bool,
    /// The database leaves out records that are the same in every field that the report uses.
    #[serde(skip_serializing_if = "is_default")]
    pub select_distinct: bool,
    /// The database works out the summaries, where the report needs no details.
    #[serde(skip_serializing_if = "is_default")]
    pub group_on_server: bool,
    /// Text fits wherever it fitted in Crystal, and a growing object moves only what is straight
    /// below it.
    #[serde(skip_serializing_if = "is_default")]
    pub crystal_layout: bool,
    /// A formula that does not compile is a warning, and prints nothing, unless it selects, groups
    /// or sorts records.
    #[serde(skip_serializing_if = "is_default")]
    pub print_despite_errors: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub no_records: NoRecords,
}

crate::plotted::listed! {
    /// What a report prints when it has no records.
    NoRecords {
        Frame = "Report and page sections",
        /// The groups and the details print once too, with empty fields, as in Crystal.
        EmptyRecord = "Every section, once",
        /// A report is one blank page, and a subreport is blank.
        Nothing = "Nothing",
    }
}

impl DocumentProperties {
    /// The language, if it has the shape of a tag.
    pub fn language_tag(&self) -> Option<&str> {
        let is_part = |part: &str| {
            (1..=8).contains(&part.len()) && part.bytes().all(|it| it.is_ascii_alphanumeric())
        };
        Some(self.language.trim()).filter(|tag| tag.split('-').all(is_part))
    }
}

impl Report {
    /// The areas from top to bottom, as the designer shows them.
    pub fn areas(&self) -> impl Iterator<Item = (AreaKind, &Area)> {
        let groups = || self.groups.iter().enumerate();
        [(AreaKind::ReportHeader, &self.report_header), (AreaKind::PageHeader, &self.page_header)]
            .into_iter()
            .chain(groups().map(|(index, group)| (AreaKind::GroupHeader(index + 1), &group.header)))
            .chain([(AreaKind::Details, &self.details)])
            .chain(
                groups()
                    .rev()
                    .map(|(index, group)| (AreaKind::GroupFooter(index + 1), &group.footer)),
            )
            .chain([
                (AreaKind::ReportFooter, &self.report_footer),
                (AreaKind::PageFooter, &self.page_footer),
            ])
    }

    pub fn area(&self, kind: AreaKind) -> Option<&Area> {
        Some(match kind {
            AreaKind::ReportHeader => &self.report_header,
            AreaKind::PageHeader => &self.page_header,
            AreaKind::GroupHeader(level) => &self.groups.get(level.checked_sub(1)?)?.header,
            AreaKind::Details => &self.details,
            AreaKind::GroupFooter(level) => &self.groups.get(level.checked_sub(1)?)?.footer,
            AreaKind::ReportFooter => &self.report_footer,
            AreaKind::PageFooter => &self.page_footer,
        })
    }

    pub fn area_mut(&mut self, kind: AreaKind) -> Option<&mut Area> {
        Some(match kind {
            AreaKind::ReportHeader => &mut self.report_header,
            AreaKind::PageHeader => &mut self.page_header,
            AreaKind::GroupHeader(level) => &mut self.groups.get_mut(level.checked_sub(1)?)?.header,
            AreaKind::Details => &mut self.details,
            AreaKind::GroupFooter(level) => &mut self.groups.get_mut(level.checked_sub(1)?)?.footer,
            AreaKind::ReportFooter => &mut self.report_footer,
            AreaKind::PageFooter => &mut self.page_footer,
        })
    }

    /// The sections from top to bottom.
    pub fn sections(&self) -> impl Iterator<Item = (AreaKind, &Section)> {
        self.areas()
            .flat_map(|(kind, area)| area.sections.iter().map(move |section| (kind, section)))
    }

    /// The sections in no promised order.
    pub fn sections_mut(&mut self) -> impl Iterator<Item = &mut Section> {
        [&mut self.report_header, &mut self.page_header, &mut self.details]
            .into_iter()
            .chain([&mut self.report_footer, &mut self.page_footer])
            .chain(self.groups.iter_mut().flat_map(|group| [&mut group.header, &mut group.footer]))
            .flat_map(|area| &mut area.sections)
    }

    pub fn section(&self, id: SectionId) -> Option<&Section> {
        self.sections().map(|(_, section)| section).find(|section| section.id == id)
    }

    pub fn section_mut(&mut self, id: SectionId) -> Option<&mut Section> {
        self.sections_mut().find(|section| section.id == id)
    }

    /// The section's area, and its index there.
    pub fn locate_section(&self, id: SectionId) -> Option<(AreaKind, usize)> {
        self.areas().find_map(|(kind, area)| {
            Some((kind, area.sections.iter().position(|other| other.id == id)?))
        })
    }

    pub fn objects(&self) -> impl Iterator<Item = &Object> {
        self.sections().flat_map(|(_, section)| &section.objects)
    }

    pub fn objects_mut(&mut self) -> impl Iterator<Item = &mut Object> {
        self.sections_mut().flat_map(|section| &mut section.objects)
    }

    /// It may be a cell of a cross-tab.
    pub fn object(&self, id: ObjectId) -> Option<&Object> {
        let holder = self.holder_of(id)?;
        Some(holder.cells().iter().find(|cell| cell.id == id && holder.id != id).unwrap_or(holder))
    }

    pub fn object_mut(&mut self, id: ObjectId) -> Option<&mut Object> {
        let holder = self.objects_mut().find(|object| object.holds(id))?;
        if holder.id == id {
            Some(holder)
        } else {
            holder.cross_tab_mut()?.cells.iter_mut().find(|cell| cell.id == id)
        }
    }

    /// The section that holds an object.
    pub fn section_of(&self, id: ObjectId) -> Option<&Section> {
        self.sections()
            .map(|(_, section)| section)
            .find(|section| section.objects.iter().any(|object| object.holds(id)))
    }

    /// Stores a picture once, and gives the name that it is under.
    pub fn keep_picture(&mut self, name: &str, picture: Picture) -> String {
        if let Some((name, _)) = self.pictures.iter().find(|(_, other)| **other == picture) {
            return name.clone();
        }
        let mut names =
            std::iter::once(name.to_owned()).chain((2..).map(|number| format!("{number}-{name}")));
        let name = names.find(|name| !self.pictures.contains_key(name)).unwrap_or_default();
        self.pictures.insert(name.clone(), picture);
        name
    }

    /// The definition of a database field.
    pub fn field_def(&self, field: &FieldRef) -> Option<&FieldDef> {
        let FieldRef::Database { table, name } = field else { return None };
        if table == FieldRef::SQL {
            return self.sql_expression(name).map(|expression| &expression.field);
        }
        self.table(table)?.field(name)
    }

    pub fn table(&self, name: &str) -> Option<&TableDef> {
        self.tables.iter().find(|table| same_name(&table.name, name))
    }

    pub fn sql_expression(&self, name: &str) -> Option<&crate::SqlExpression> {
        self.sql_expressions.iter().find(|expression| same_name(&expression.field.name, name))
    }

    /// `a`, `b` and so on where an area has several sections; otherwise nothing.
    pub fn section_letter(&self, id: SectionId) -> String {
        let Some((kind, index)) = self.locate_section(id) else { return String::new() };
        let letter = |index: usize| char::from(b'a' + (index % 26) as u8);
        match self.area(kind).map(|area| area.sections.len()) {
            Some(1) => String::new(),
            _ if index < 26 => letter(index).to_string(),
            _ => [letter(index / 26 - 1), letter(index)].iter().collect(),
        }
    }

    /// `Details`, or `Details b`.
    pub fn section_name(&self, id: SectionId) -> String {
        let area =
            self.locate_section(id).map_or("A deleted section".to_owned(), |(kind, _)| kind.name());
        format!("{area} {}", self.section_letter(id)).trim_end().to_owned()
    }

    /// Names an object for a message: `Details, city`.
    pub fn object_name(&self, id: ObjectId) -> String {
        match (self.section_of(id), self.object(id)) {
            (Some(section), Some(object)) => {
                format!("{}, {}", self.section_name(section.id), object.content.label())
            }
            _ => "A deleted object".to_owned(),
        }
    }

    /// Gives an id to each section and object that lacks one or shares one, as a merge of two files
    /// can leave.
    pub fn assign_ids(&mut self) {
        renumber(self.sections_mut().map(|section| &mut section.id.0).collect());
        let mut ids = Vec::new();
        for Object { id, content, .. } in self.objects_mut() {
            ids.push(&mut id.0);
            if let crate::Content::CrossTab(tab) = content {
                ids.extend(tab.cells.iter_mut().map(|cell| &mut cell.id.0));
            }
        }
        renumber(ids);
        self.subreports_mut().for_each(|subreport| subreport.report.assign_ids());
    }
}

fn renumber(ids: Vec<&mut u32>) {
    let mut taken = BTreeSet::new();
    let lacking: Vec<_> = ids.into_iter().filter(|id| **id == 0 || !taken.insert(**id)).collect();
    let after_last = taken.last().map_or(1, |last| last.saturating_add(1));
    let free = (after_last..u32::MAX).chain(1..after_last).filter(|id| !taken.contains(id));
    for (id, new) in lacking.into_iter().zip(free) {
        *id = new;
    }
}
