//! What an object of the repository holds, and how it is taken from a report and put in one.

use beryl_model::*;
use beryl_value::Kind;
use serde::{Deserialize, Serialize};

use crate::{ItemKind, PieceError};

/// It is stored as JSON, with its parts written as in a report's file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Piece {
    /// The size is that of a new copy. Each report then has its own.
    Text {
        runs: Vec<Run>,
        format: Box<Format>,
        width: Twips,
        height: Twips,
    },
    Picture {
        name: String,
        picture: Picture,
        width: Twips,
        height: Twips,
    },
    /// A report that lacks one of the functions that it `calls` gets that too.
    Function {
        function: CustomFunction,
        calls: Vec<CustomFunction>,
    },
    /// A report that lacks one of the parameters gets that too.
    Command {
        connection: String,
        sql: String,
        fields: Vec<FieldDef>,
        parameters: Vec<Parameter>,
    },
    Values {
        #[serde(rename = "type")]
        kind: Kind,
        list: ValueList,
    },
    /// Reports query it where it is, and take no copy.
    Universe(Box<beryl_query_model::universe::Universe>),
    Theme {
        theme: Theme,
        /// The files of the fonts that its styles name.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        fonts: Vec<OwnFont>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        logo: Option<Picture>,
    },
}

impl Piece {
    pub fn kind(&self) -> ItemKind {
        match self {
            Piece::Text { .. } => ItemKind::Text,
            Piece::Picture { .. } => ItemKind::Picture,
            Piece::Function { .. } => ItemKind::Function,
            Piece::Command { .. } => ItemKind::Command,
            Piece::Values { .. } => ItemKind::Values,
            Piece::Universe(_) => ItemKind::Universe,
            Piece::Theme { .. } => ItemKind::Theme,
        }
    }

    /// `None` if the report has no such part, or it is of a kind that cannot be shared.
    pub fn of(report: &Report, part: &SharedPart) -> Option<Piece> {
        Some(match part {
            SharedPart::Object(id) => {
                let object = report.object(*id)?;
                let Rect { width, height, .. } = object.bounds;
                match &object.content {
                    Content::Text(runs) => Piece::Text {
                        runs: runs.clone(),
                        format: object.format.clone().into(),
                        width,
                        height,
                    },
                    Content::Picture(name) => Piece::Picture {
                        name: name.clone(),
                        picture: report.pictures.get(name)?.clone(),
                        width,
                        height,
                    },
                    _ => return None,
                }
            }
            SharedPart::Function(name) => {
                let function = report.functions.iter().find(|it| it.name == *name)?.clone();
                Piece::Function { calls: called(report, &function), function }
            }
            SharedPart::Command(name) => {
                let table = report.tables.iter().find(|it| it.name == *name)?;
                let Source::Command { connection, sql } = table.source.clone() else { return None };
                let is_used = |it: &&Parameter| {
                    sql.to_lowercase().contains(&format!("{{?{}}}", it.name.to_lowercase()))
                };
                // The answers last given, and lists from this report's own tables, are no use to
                // another.
                let bare = |it: &Parameter| {
                    let list = it.list.clone().filter(|list| matches!(list, ValueList::Static(_)));
                    Parameter { values: None, list, ..it.clone() }
                };
                let parameters = report.parameters.iter().filter(is_used).map(bare).collect();
                Piece::Command { connection, sql, fields: table.fields.clone(), parameters }
            }
            SharedPart::Theme => {
                let theme = Some(&report.theme).filter(|theme| **theme != Theme::default())?;
                let is_named = |font: &&OwnFont| {
                    theme.styles.iter().any(|it| same_name(&it.format.font, &font.name))
                };
                Piece::Theme {
                    theme: theme.clone(),
                    fonts: report.fonts.iter().filter(is_named).cloned().collect(),
                    logo: theme.logo.as_ref().and_then(|name| report.pictures.get(name)).cloned(),
                }
            }
            SharedPart::Values(name) => {
                let parameter = report.parameters.iter().find(|it| it.name == *name)?;
                Piece::Values { kind: parameter.kind, list: parameter.list.clone()? }
            }
        })
    }

    /// The parts of a report that can be shared, other than its objects.
    pub fn named_parts(report: &Report) -> Vec<SharedPart> {
        let functions = report.functions.iter().map(|it| SharedPart::Function(it.name.clone()));
        let commands =
            report.tables.iter().filter(|it| matches!(it.source, Source::Command { .. }));
        let lists = report.parameters.iter().filter(|it| it.list.is_some());
        (functions.chain(commands.map(|it| SharedPart::Command(it.name.clone()))))
            .chain(lists.map(|it| SharedPart::Values(it.name.clone())))
            .chain((report.theme != Theme::default()).then_some(SharedPart::Theme))
            .collect()
    }

    /// Whether they are alike in all that a linked report may not change.
    pub fn is_like(&self, other: &Piece) -> bool {
        use Piece::*;
        match (self, other) {
            (Text { runs, format, .. }, Text { runs: others, format: its, .. }) => {
                (runs, format) == (others, its)
            }
            (Picture { picture, .. }, Picture { picture: its, .. }) => picture == its,
            (Function { function, .. }, Function { function: its, .. }) => {
                function.formula == its.formula
            }
            (Command { sql, .. }, Command { sql: its, .. }) => sql == its,
            _ => self == other,
        }
    }

    /// Reads one, and refuses what a report could not hold.
    pub fn from_json(bytes: &[u8]) -> Result<Piece, PieceError> {
        let piece: Piece = beryl_model::read_json(bytes)?;
        if let Piece::Text { runs, .. } = &piece
            && let Some(Run::Field(field)) = runs.iter().find(
                |run| matches!(run, Run::Field(field) if !matches!(field, FieldRef::Special(_))),
            )
        {
            return Err(PieceError::ReportField(field.clone()));
        }
        let mut report = Report::default();
        let part = match &piece {
            Piece::Text { width, height, .. } | Piece::Picture { width, height, .. } => {
                let bounds = Rect { width: *width, height: *height, ..Rect::default() };
                report.details.sections[0].objects.push(Object::new(Content::Line, bounds));
                SharedPart::Object(ObjectId::default())
            }
            Piece::Function { function, .. } => SharedPart::Function(function.name.clone()),
            Piece::Command { .. } => SharedPart::Command("Command".to_owned()),
            Piece::Values { .. } => SharedPart::Values("List".to_owned()),
            Piece::Theme { .. } => SharedPart::Theme,
            Piece::Universe(universe) => {
                universe.check().map_err(PieceError::Universe)?;
                return Ok(piece);
            }
        };
        piece.put(&mut report, &part)?;
        report.assign_ids();
        report.validate()?;
        Ok(piece)
    }

    /// Makes a part of a report like this. A named part that is not there is added.
    pub fn put(&self, report: &mut Report, part: &SharedPart) -> Result<(), PieceError> {
        match (self.clone(), part) {
            (Piece::Text { runs, format, .. }, SharedPart::Object(id)) => {
                let object = report.object_mut(*id).ok_or(PieceError::WrongPart)?;
                (object.content, object.format) = (Content::Text(runs), *format);
            }
            (Piece::Picture { name, picture, .. }, SharedPart::Object(id)) => {
                let old = std::mem::replace(
                    &mut report.object_mut(*id).ok_or(PieceError::WrongPart)?.content,
                    Content::Line,
                );
                if let Content::Picture(shown) = &old
                    && !report.objects().any(|object| object.content == old)
                {
                    report.pictures.remove(shown);
                }
                let name = report.keep_picture(&name, picture);
                report.object_mut(*id).ok_or(PieceError::WrongPart)?.content =
                    Content::Picture(name);
            }
            (Piece::Function { function, calls }, SharedPart::Function(name)) => {
                report.set_formula(&FormulaPlace::Function(name.clone()), function.formula);
                for call in calls {
                    if !report.functions.iter().any(|it| same_name(&it.name, &call.name)) {
                        report.functions.push(call);
                    }
                }
            }
            (Piece::Command { connection, sql, fields, parameters }, SharedPart::Command(name)) => {
                match report.tables.iter_mut().find(|it| it.name == *name) {
                    Some(table) => {
                        let connection =
                            table.source.connection().map_or(connection, str::to_owned);
                        (table.source, table.fields) =
                            (Source::Command { connection, sql }, fields);
                    }
                    None => {
                        let source = Source::Command { connection, sql };
                        report.tables.push(TableDef { name: name.clone(), source, fields });
                    }
                }
                for parameter in parameters {
                    if report.parameter(&parameter.name).is_none() {
                        report.parameters.push(parameter);
                    }
                }
            }
            (Piece::Values { kind, list }, SharedPart::Values(name)) => {
                match report.parameters.iter_mut().find(|it| it.name == *name) {
                    Some(it) if it.kind != kind => {
                        return Err(PieceError::WrongListType {
                            list: kind,
                            parameter: name.clone(),
                            kind: it.kind,
                        });
                    }
                    Some(it) => it.list = Some(list),
                    None => report
                        .parameters
                        .push(Parameter { list: Some(list), ..Parameter::new(name, kind) }),
                }
            }
            (Piece::Theme { theme, fonts, logo }, SharedPart::Theme) => {
                match theme.logo.as_ref().zip(logo) {
                    Some((name, picture)) => report.set_logo(name, picture),
                    None => report.theme.logo = None,
                }
                report.theme.colors = theme.colors;
                report.theme.styles = theme.styles;
                report.fonts.retain(|own| !fonts.iter().any(|it| same_name(&it.name, &own.name)));
                report.fonts.extend(fonts);
            }
            _ => return Err(PieceError::WrongPart),
        }
        Ok(())
    }
}

/// The report's other functions that one names, directly or not.
fn called(report: &Report, function: &CustomFunction) -> Vec<CustomFunction> {
    let mut found = vec![function];
    let mut next = 0;
    while let Some(&caller) = found.get(next) {
        for word in
            caller.formula.text.split(|letter: char| !letter.is_alphanumeric() && letter != '_')
        {
            let named = report.functions.iter().find(|it| same_name(&it.name, word));
            found.extend(named.filter(|it| !found.contains(it)));
        }
        next += 1;
    }
    found.into_iter().skip(1).cloned().collect()
}

/// Names a part for people.
pub fn part_name(report: &Report, part: &SharedPart) -> String {
    match part {
        SharedPart::Object(id) => report.object_name(*id),
        SharedPart::Function(name) => format!("Function {name}"),
        SharedPart::Command(name) => format!("Command {name}"),
        SharedPart::Theme => "The theme".to_owned(),
        SharedPart::Values(name) => format!("List of values of {{?{name}}}"),
    }
}
