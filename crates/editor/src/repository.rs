//! Parts of a report that are linked to a repository: adding, locking and disconnecting them.

use beryl_folders::{Item, Piece, part_name};
use beryl_model::{Content, Object, Report, RepositoryLink, SharedPart, ValueList, same_name};

use crate::{Difference, EditError, Editor, Outcome, Selection, tables, updating};

fn link(report: &mut Report, part: SharedPart, item: &str, version: i64) {
    report.repository.links.retain(|link| link.part != part);
    report.repository.links.push(RepositoryLink { part, item: item.to_owned(), version });
}

pub(crate) fn put(report: &mut Report, part: &SharedPart, item: &Item, piece: &Piece) -> Outcome {
    let refusal = |why: String| EditError(format!("“{}” cannot be used here: {why}.", item.name));
    if let Piece::Values {
        list: ValueList::Dynamic { field: field @ beryl_model::FieldRef::Database { .. }, .. },
        ..
    } = piece
        && report.field_def(field).is_none()
    {
        return Err(refusal(format!("it lists the values of {field}, which this report lacks")));
    }
    let theme = report.theme.clone();
    piece.put(report, part).map_err(|cause| refusal(cause.to_string()))?;
    crate::styles::follow_theme(report, &theme);
    link(report, part.clone(), &item.id, item.version);
    Ok(())
}

impl Editor {
    /// Adds a linked copy. A list of values goes to the parameter that is named, or else to a new
    /// one.
    ///
    /// The report keeps its own functions and parameters. Gives those that differ from what the
    /// object brings.
    pub fn insert_shared(
        &mut self,
        item: &Item,
        piece: &Piece,
        parameter: Option<&str>,
    ) -> Outcome<Vec<Difference>> {
        let report = self.report().clone();
        let header = report.report_header.sections.first().map(|section| section.id);
        let section = self.current_section().or(header).ok_or_else(EditError::gone)?;
        let named = match piece {
            Piece::Universe(_) => {
                return Err(EditError(
                    "A universe is used through the Database Expert.".to_owned(),
                ));
            }
            Piece::Theme { .. } => {
                let label = format!("Use {}", item.name);
                self.edit_whole(&label, |whole| put(whole, &SharedPart::Theme, item, piece))?;
                return Ok(Vec::new());
            }
            Piece::Text { width, height, .. } | Piece::Picture { width, height, .. } => {
                Err(self.free_place(section, *width, *height))
            }
            Piece::Function { function, .. } => {
                let own = report.functions.iter().find(|it| same_name(&it.name, &function.name));
                let part = SharedPart::Function(own.unwrap_or(function).name.clone());
                if own.is_some_and(|own| own.formula != function.formula)
                    && report.repository.link(&part).is_none()
                {
                    let name = &function.name;
                    return Err(EditError(format!(
                        "The report has another function called {name}. Rename it first."
                    )));
                }
                Ok(part)
            }
            Piece::Command { .. } => {
                let taken = self.table_names();
                let is_taken = |name: &str| taken.iter().any(|it| same_name(it, name));
                Ok(SharedPart::Command(tables::unused_name(&item.name, is_taken)))
            }
            Piece::Values { .. } => {
                let new =
                    || tables::unused_name(&item.name, |name| report.parameter(name).is_some());
                Ok(SharedPart::Values(parameter.map_or_else(new, str::to_owned)))
            }
        };
        self.edit(&format!("Insert {}", item.name), |draft| {
            let part = match named {
                Ok(part) => part,
                Err(bounds) => {
                    let id = draft.add(section, Object::new(Content::Line, bounds))?;
                    draft.selection = Selection::Objects(vec![id]);
                    SharedPart::Object(id)
                }
            };
            put(&mut draft.report, &part, item, piece)?;
            Ok(updating::differences(&draft.report, item, piece))
        })
    }

    /// Notes that a part has been added to the repository as `item`.
    pub fn link_shared(&mut self, part: SharedPart, item: &Item) -> Outcome {
        self.change("Add to Repository", |report| link(report, part, &item.id, item.version))
    }

    pub fn disconnect(&mut self, part: &SharedPart) -> Outcome {
        self.change("Disconnect", |report| {
            report.repository.links.retain(|link| link.part != *part)
        })
    }
}

/// Refuses a change to a linked part. A link follows a part that is renamed, and goes with one that
/// is deleted.
pub(crate) fn keep_links(before: &Report, after: &mut Report) -> Outcome {
    for mut link in std::mem::take(&mut after.repository.links) {
        let was = Piece::of(before, &link.part).filter(|_| before.repository.links.contains(&link));
        match (was, Piece::of(after, &link.part)) {
            (Some(was), Some(now)) if !was.is_like(&now) => {
                let name = part_name(before, &link.part);
                return Err(EditError(format!(
                    "{name} is linked to the repository. Disconnect it to change it."
                )));
            }
            (_, Some(_)) => {}
            (Some(was), None) => {
                let is_it = |part: &SharedPart| {
                    Piece::of(before, part).is_none()
                        && Piece::of(after, part).is_some_and(|now| was.is_like(&now))
                };
                let Some(renamed) = Piece::named_parts(after).into_iter().find(is_it) else {
                    continue;
                };
                link.part = renamed;
            }
            (None, None) => continue,
        }
        after.repository.links.push(link);
    }
    for Object { id, content, .. } in after.objects_mut() {
        if let Content::Subreport(now) = content
            && let Some(was) = before.subreport(*id)
        {
            keep_links(&was.report, &mut now.report)?;
        }
    }
    Ok(())
}
