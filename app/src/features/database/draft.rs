//! The report as the Database Expert has it, until OK.

use beryl_editor::linking::{self, Likeness};
use beryl_editor::relocation::{
    PlacedTable, Relocation, is_in_second_database, moved, moved_to_file, placed_tables,
};
use beryl_editor::{EditError, Outcome, tables};
use beryl_http_types::server::{DatabaseObject, Description, ForeignKey};
use beryl_model::{
    FieldRef, Link, ObjectId, Parameter, ReadOptions, Report, Source, TableDef, same_name,
};
use beryl_protocol::request;
use beryl_query_model::query::QueryTable;
use beryl_query_model::universe::PathQuestion;
use leptos::prelude::*;

use super::command::Subject;
use crate::browser::files::Named;
use crate::browser::reading::read_data;
use crate::browser::server::{ApiClient, route};
use crate::browser::worker::{Failure, Worker};
use crate::ui::Tasks;
use crate::workspace::doc::Doc;

/// What a table is to be read from, and what that was found to have.
#[derive(Clone)]
pub struct DescribedTable {
    pub table: TableDef,
    pub foreign_keys: Vec<ForeignKey>,
}

/// A dialog over the expert.
#[derive(Clone)]
pub enum Inner {
    Command(Subject),
    Browse(Source),
    MapFields(Vec<Relocation>),
}

#[derive(Clone, Copy)]
pub struct Draft {
    pub doc: Doc,
    pub tasks: Tasks,
    /// Its links are kept in `links`.
    pub report: RwSignal<Report>,
    pub links: RwSignal<Vec<Link>>,
    pub inner: RwSignal<Option<Inner>>,
    /// The table that the next source chosen is for. Without one, that source is added.
    pub moving: RwSignal<Option<String>>,
    /// The subreport that has that table, as a path from this report.
    pub moving_in: RwSignal<Vec<ObjectId>>,
    /// The fields that have been mapped to others, each with the path of its report.
    renames: StoredValue<Vec<(Vec<ObjectId>, FieldRef, FieldRef)>>,
    /// Files that the user has chosen, by the sources that stand for them.
    files: StoredValue<Vec<(Source, Named)>, LocalStorage>,
    keys: StoredValue<Vec<(Source, Vec<ForeignKey>)>>,
}

/// A source as a query names it, with the values of its parameters.
pub async fn query_table(
    doc: Doc,
    name: &str,
    source: &Source,
    parameters: &[Parameter],
) -> Result<QueryTable, Failure> {
    let table = TableDef { name: name.to_owned(), source: source.clone(), fields: Vec::new() };
    doc.ask(request::QueryTable { table, parameters: parameters.to_vec() }).await
}

/// Asks a source's database what it has now.
pub async fn describe(
    doc: Doc,
    client: &ApiClient,
    name: &str,
    source: &Source,
    given: &[Parameter],
) -> Result<DescribedTable, Failure> {
    let path = route(source.connection().unwrap_or_default(), "/describe");
    let mut source = source.clone();
    let description: Description =
        client.post(&path, &query_table(doc, name, &source, given).await?).await?;
    if let Some(question) = description.question {
        return Err(format!("{} Open the query, or the grid, to choose.", question.text).into());
    } else if description.fields.is_empty() {
        return Err(format!("{name} gives no columns.").into());
    }
    source.set_key(description.key);
    source.set_repetitions(description.repetitions);
    let table = TableDef { name: name.to_owned(), source, fields: description.fields };
    Ok(DescribedTable { table, foreign_keys: description.foreign_keys })
}

/// What must be settled before a universe can answer.
pub async fn question(
    doc: Doc,
    client: &ApiClient,
    source: &Source,
    given: &[Parameter],
) -> Result<Option<PathQuestion>, Failure> {
    let table = query_table(doc, own_name(source), source, given).await?;
    let path = route(source.connection().unwrap_or_default(), "/describe");
    Ok(client.post::<Description>(&path, &table).await?.question)
}

/// What a source is called until it has an alias.
pub fn own_name(source: &Source) -> &str {
    match source {
        Source::Table { name, .. }
        | Source::Procedure { name, .. }
        | Source::Resource { name, .. }
        | Source::DataSet { name } => name,
        Source::Universe { .. } => "Query",
        Source::Cube { .. } => "Cube",
        Source::Command { .. } | Source::File { .. } => "Command",
    }
}

impl Draft {
    pub fn new(doc: Doc) -> Draft {
        let report = Report::clone(&doc.report().get_untracked());
        let tasks = Tasks::new(doc.app.server);
        let links = RwSignal::new(report.links.clone());
        Draft {
            doc,
            tasks,
            report: RwSignal::new(report),
            links,
            inner: Default::default(),
            moving: Default::default(),
            moving_in: Default::default(),
            renames: Default::default(),
            files: StoredValue::new_local(vec![]),
            keys: Default::default(),
        }
    }

    pub fn current(self) -> Report {
        Report { links: self.links.get_untracked(), ..self.report.get_untracked() }
    }

    pub fn is_changed(self) -> bool {
        self.current() != **self.doc.report().read_untracked()
    }

    /// A change that is refused, or would leave the report invalid, is not made, and the footer
    /// says why.
    pub fn edit<T>(self, change: impl FnOnce(&mut Report) -> Outcome<T>) -> Option<T> {
        let mut report = self.current();
        let outcome = change(&mut report).and_then(|result| {
            report.validate().map(|()| result).map_err(|error| EditError(format!("{error}.")))
        });
        self.tasks.refusal.set(outcome.as_ref().err().map(|refusal| refusal.0.clone()));
        let result = outcome.ok()?;
        self.links.set(report.links.clone());
        self.report.set(report);
        Some(result)
    }

    pub fn change(self, change: impl FnOnce(&mut Report)) -> bool {
        let edit = |report: &mut Report| {
            change(report);
            Ok(())
        };
        self.edit(edit).is_some()
    }

    /// Whether a name is that of a file with other rows than a source's. Saved rows go by their
    /// table's name.
    fn has_other_rows(self, name: &str, source: &Source) -> bool {
        let opened = self.doc.whole().get_untracked();
        let is_other = |it: &&TableDef| {
            same_name(&it.name, name) && it.source.is_local() && it.source != *source
        };
        source.is_local() && opened.all_tables().iter().any(is_other)
    }

    pub fn rename(self, old: &str, new: &str) {
        self.edit(|report| match report.table(old) {
            Some(table) if self.has_other_rows(new, &table.source) => Err(EditError(format!(
                "{new} names the saved rows of another file. Choose another alias."
            ))),
            _ => {
                tables::rename(report, old, new);
                Ok(())
            }
        });
    }

    /// Takes a source that the user has chosen from a database.
    pub fn choose(self, source: Source) {
        let replaced = self.moving.get_untracked();
        self.tasks.run(async move {
            let client = self.tasks.client();
            let path = route(source.connection().unwrap_or_default(), "/describe");
            if let Source::Procedure { name, .. } = &source {
                let Description { arguments, .. } =
                    client.post(&path, &QueryTable::new(name, source.clone())).await?;
                if !arguments.is_empty() {
                    self.inner.set(Some(Inner::Command(Subject { source, replaced, arguments })));
                    return Ok(());
                }
            }
            self.take(
                describe(self.doc, &client, own_name(&source), &source, &[]).await?,
                replaced,
            );
            Ok(())
        });
    }

    /// Shows how a file, or one of its tables, is understood, and then takes it.
    pub fn choose_file(self, file: Named, table: Option<String>) {
        let replaced = self.moving.get_untracked();
        let options = ReadOptions { table, ..ReadOptions::default() };
        let source = Source::File { path: file.name.clone(), options };
        let start = TableDef { name: String::new(), source, fields: Vec::new() };
        self.doc.app.ask_how_to_read(file, Some(start), move |file, table| {
            self.files.write_value().push((table.source.clone(), file));
            self.take(DescribedTable { table, foreign_keys: Vec::new() }, replaced.clone());
        });
    }

    /// Takes files as they are understood, and asks only about one that is doubtful.
    pub async fn add_files(self, files: Vec<Named>) -> Result<(), Failure> {
        let worker = Worker::start(drop);
        for file in files {
            let read = read_data(&worker, &file, None).await?;
            if read.doubtful && self.doc.app.import.read_untracked().is_none() {
                self.choose_file(file, None);
                continue;
            }
            read.notes.into_iter().for_each(|note| self.doc.app.notices.warn(note));
            self.files.write_value().push((read.table.source.clone(), file));
            self.take(DescribedTable { table: read.table, foreign_keys: Vec::new() }, None);
        }
        Ok(())
    }

    /// Adds a table and links it to the others, or puts its source in the place of another's.
    pub fn take(
        self,
        DescribedTable { table, foreign_keys }: DescribedTable,
        replaced: Option<String>,
    ) {
        self.keys.write_value().push((table.source.clone(), foreign_keys));
        if let Some(name) = replaced {
            let report = self.current();
            let path = self.moving_in.get_untracked();
            let is_it = |it: &PlacedTable| it.path == path && same_name(&it.table.name, &name);
            let old = placed_tables(&report).into_iter().find(is_it);
            return self.relocate(
                old.map_or(Vec::new(), |old| Relocation::with_twins(&report, &old, &table)),
            );
        }
        self.change(|report| {
            let is_taken = |name: &str| {
                report.table(name).is_some() || self.has_other_rows(name, &table.source)
            };
            let name = tables::unused_name(&table.name, is_taken);
            let before = report.links.len();
            report.tables.push(TableDef { name: name.clone(), ..table });
            self.link_by_keys(report);
            linking::by_names(report, Likeness::SameCode);
            // Links that the user has taken out stay out.
            let added = report.links.split_off(before);
            report.links.extend(added.into_iter().filter(|link| link.touches(&name)));
        });
    }

    fn relocate(self, moves: Vec<Relocation>) {
        if moves.iter().all(|it| it.mapping.is_empty()) {
            self.apply(&moves);
        } else {
            self.inner.set(Some(Inner::MapFields(moves)));
        }
    }

    pub fn apply(self, moves: &[Relocation]) {
        if self.change(|report| moves.iter().for_each(|it| it.apply(report))) {
            let designed = self.doc.tabs().path.get_untracked();
            for it in moves {
                let path = [&designed[..], &it.old.path].concat();
                self.renames
                    .write_value()
                    .extend(it.renames().map(|(old, new)| (path.clone(), old, new)));
            }
        }
    }

    /// Asks a database what a table, of the report or of a subreport, would have from a source.
    pub async fn examine(self, old: PlacedTable, source: &Source) -> Result<Relocation, Failure> {
        let report = self.current();
        let home = beryl_editor::subreport_at(&report, &old.path).map_or(&report, |it| &it.report);
        let client = self.tasks.client();
        let found = describe(self.doc, &client, &old.table.name, source, &home.parameters).await?;
        self.keys.write_value().push((found.table.source.clone(), found.foreign_keys));
        Ok(Relocation::new(&report, old, found.table))
    }

    /// Moves every table of one connection to another, in the subreports too.
    pub async fn move_connection(self, from: String, to: String) -> Result<(), Failure> {
        let objects: Vec<DatabaseObject> = self.tasks.client().get(&route(&to, "/objects")).await?;
        let offered: Vec<_> = objects.into_iter().map(|it| (it.schema, it.name)).collect();
        let mut moves = Vec::new();
        let report = self.current();
        for old in placed_tables(&report) {
            if old.table.source.connection() == Some(&from) {
                let keeps_name = is_in_second_database(&report, &old.table.source);
                let source = moved(&old.table.source, &to, if keeps_name { &[] } else { &offered });
                moves.push(self.examine(old, &source).await?);
            }
        }
        self.relocate(moves);
        Ok(())
    }

    /// Moves every table of one connection to the table of the same name in a file.
    pub async fn move_to_file(self, from: String, file: Named) -> Result<(), Failure> {
        let worker = Worker::start(drop);
        let inspect = async |options| {
            let file_name = file.name.clone();
            let request = request::InspectFile { file_name, options, types: Vec::new() };
            worker.call(request, Some(&file.blob)).await.map(|answer| *answer.reply)
        };
        let unreadable = |why: String| format!("{}: {why}.", file.name);
        let whole = inspect(ReadOptions::default()).await?;
        if whole.tables.is_empty() {
            let why = whole.sample.err().unwrap_or("it has no named tables".to_owned());
            return Err(unreadable(why).into());
        }
        let report = self.current();
        let mut moves = Vec::new();
        for old in placed_tables(&report) {
            if old.table.source.connection() != Some(&from) {
                continue;
            }
            let source = moved_to_file(&old.table.source, &file.name, &whole.tables)
                .ok_or_else(|| format!("{} needs a database to run it.", old.label))?;
            let sample = inspect(source.read_options()).await?.sample.map_err(unreadable)?;
            self.files.write_value().push((sample.table.source.clone(), file.clone()));
            moves.push(Relocation::new(&report, old, sample.table));
        }
        self.doc.app.remember_tables(&file, whole);
        self.relocate(moves);
        Ok(())
    }

    /// By the keys that the databases and files have told of since the expert opened.
    pub fn link_by_keys(self, report: &mut Report) {
        let known = self.keys.read_value();
        let files = self.doc.app.data_files.read_untracked();
        let of = |table: &TableDef| {
            if let Some(path) = table.source.path() {
                let links = &files.iter().find(|known| known.file.name == path)?.links;
                return Some((table.name.clone(), linking::keys_in_file(&table.source, links)));
            }
            let (_, keys) =
                known.iter().rfind(|(source, _)| source.describe() == table.source.describe())?;
            Some((table.name.clone(), keys.clone()))
        };
        let keys: Vec<_> = report.tables.iter().filter_map(of).collect();
        linking::by_keys(report, &keys);
    }

    /// Reads the new files, and makes the draft the report, as one undo step.
    pub async fn finish(self, label: &'static str) -> Result<(), Failure> {
        let doc = self.doc;
        let draft = self.current();
        let opened = doc.report().get_untracked();
        let mut change = doc.begin_data_change()?;
        let known = opened.all_tables();
        for table in draft.all_tables().into_iter().filter(|table| table.source.is_local()) {
            let file = self
                .files
                .read_value()
                .iter()
                .rfind(|(source, _)| *source == table.source)
                .cloned();
            let same_file = || known.iter().filter(|old| old.source == table.source);
            if let Some((_, file)) = file {
                change.read(&file, Some(table.clone())).await?;
            } else if let Some(old) = same_file().next()
                && same_file().all(|old| old.name != table.name)
            {
                change
                    .load(
                        request::CopyTable { from: old.name.clone(), to: table.name.clone() },
                        None,
                    )
                    .await?;
            }
        }
        let sources = |report: &Report| -> Vec<_> {
            report
                .with_subreports()
                .into_iter()
                .map(|it| (it.tables.clone(), it.links.clone()))
                .collect()
        };
        let has_other_sources = sources(&draft) != sources(&opened);
        if has_other_sources && doc.saved_data().is_some() {
            let report = Box::new(doc.peek(|editor| editor.whole_with(draft.clone())));
            change
                .load(request::FollowTables { report, renames: self.renames.get_value() }, None)
                .await?;
        }
        change.commit(label, |editor| editor.change(label, |report| *report = draft)).await?;
        if has_other_sources {
            doc.fetching().allow();
        }
        doc.close_dialog();
        Ok(())
    }
}
