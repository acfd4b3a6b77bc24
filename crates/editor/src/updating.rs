//! Brings a report's linked parts up to date, with the functions and parameters that they need.

use std::collections::BTreeMap;
use std::fmt;

use beryl_folders::{Item, Piece};
use beryl_model::{CustomFunction, Parameter, Report, SharedPart, ValueList, same_name};

use crate::{Editor, Outcome, repository};

/// An object as the repository has it now.
pub struct Newest {
    pub item: Item,
    pub piece: Piece,
    /// What the report's copies were made from, by version, as far as that is known.
    pub former: BTreeMap<i64, Piece>,
}

/// What an update does with a function or parameter that may be the report's own work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OwnParts {
    Keep,
    Replace,
}

/// What a shared object brings with it.
#[derive(Clone, Debug, PartialEq)]
pub enum Dependency {
    Function(CustomFunction),
    Parameter(Box<Parameter>),
}

/// A dependency that a report has in another form than the shared object does.
#[derive(Clone, Debug, PartialEq)]
pub struct Difference {
    /// The name of the shared object.
    pub object: String,
    pub subreport: Option<String>,
    pub own: Dependency,
    pub shared: Dependency,
    /// It follows another object of the repository, so this one never replaces it.
    pub is_linked: bool,
}

/// What an update did, and did not do.
#[derive(Debug, Default, PartialEq)]
pub struct Update {
    /// The names of the objects and dependencies that changed.
    pub changed: Vec<String>,
    pub left: Vec<Difference>,
}

impl fmt::Display for Dependency {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Dependency::Function(function) => write!(out, "the function {}", function.name),
            Dependency::Parameter(parameter) => {
                write!(out, "the parameter {{?{}}}", parameter.name)
            }
        }
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let report = self
            .subreport
            .as_ref()
            .map_or("this report".to_owned(), |name| format!("the subreport {name}"));
        let link =
            if self.is_linked { ", which is linked to the repository by itself" } else { "" };
        write!(out, "“{}” uses {}, and {report} has a different one{link}.", self.object, self.own)
    }
}

impl Dependency {
    fn all_of(piece: &Piece) -> Vec<Dependency> {
        match piece {
            Piece::Function { calls, .. } => {
                calls.iter().cloned().map(Dependency::Function).collect()
            }
            Piece::Command { parameters, .. } => {
                parameters.iter().cloned().map(Box::new).map(Dependency::Parameter).collect()
            }
            Piece::Text { .. }
            | Piece::Picture { .. }
            | Piece::Values { .. }
            | Piece::Universe(_)
            | Piece::Theme { .. } => Vec::new(),
        }
    }

    fn namesake_in(&self, report: &Report) -> Option<Dependency> {
        match self {
            Dependency::Function(shared) => {
                let own = report.functions.iter().find(|own| same_name(&own.name, &shared.name));
                own.cloned().map(Dependency::Function)
            }
            Dependency::Parameter(shared) => {
                report.parameter(&shared.name).cloned().map(Box::new).map(Dependency::Parameter)
            }
        }
    }

    /// This as it would stand in a report in the place of `own`.
    fn in_place_of(&self, own: &Dependency, report: &Report) -> Dependency {
        match (self.clone(), own.clone()) {
            (Dependency::Function(shared), Dependency::Function(own)) => {
                Dependency::Function(CustomFunction { name: own.name, ..shared })
            }
            (Dependency::Parameter(shared), Dependency::Parameter(own)) => {
                Dependency::Parameter(merged(*shared, *own, report).into())
            }
            (shared, _) => shared,
        }
    }

    fn is_linked_in(&self, report: &Report) -> bool {
        match self {
            Dependency::Function(own) => {
                report.repository.link(&SharedPart::Function(own.name.clone())).is_some()
            }
            Dependency::Parameter(_) => false,
        }
    }

    fn put(self, report: &mut Report) {
        match self {
            Dependency::Function(new) => {
                let own = report.functions.iter_mut().find(|own| own.name == new.name);
                own.into_iter().for_each(|own| *own = new.clone());
            }
            Dependency::Parameter(new) => {
                let own = report.parameters.iter_mut().find(|own| own.name == new.name);
                own.into_iter().for_each(|own| *own = Parameter::clone(&new));
            }
        }
    }
}

/// The report keeps its spelling of the name and, while they suit, its answers and a dynamic or
/// linked list.
fn merged(shared: Parameter, own: Parameter, report: &Report) -> Parameter {
    let is_list_linked = report.repository.link(&SharedPart::Values(own.name.clone())).is_some();
    let is_list_own = is_list_linked || matches!(own.list, Some(ValueList::Dynamic { .. }));
    let list = if is_list_own && own.kind == shared.kind { own.list } else { shared.list.clone() };
    let takes_same_answers =
        (own.kind, own.multiple, own.ranges) == (shared.kind, shared.multiple, shared.ranges);
    let values = own.values.filter(|_| takes_same_answers);
    Parameter { name: own.name, values, list, ..shared }
}

/// Where a report differs from what a shared object brings.
pub(crate) fn differences(report: &Report, item: &Item, piece: &Piece) -> Vec<Difference> {
    let difference = |shared: Dependency| {
        let own = shared.namesake_in(report)?;
        let shared = shared.in_place_of(&own, report);
        let is_linked = own.is_linked_in(report);
        (own != shared).then(|| Difference {
            object: item.name.clone(),
            subreport: None,
            own,
            shared,
            is_linked,
        })
    };
    Dependency::all_of(piece).into_iter().filter_map(difference).collect()
}

/// Whether the report's own is just what an earlier version of the object brought.
fn is_as_brought(own: &Dependency, former: &Piece, report: &Report) -> bool {
    let is_it = |old: &Dependency| {
        old.namesake_in(report).as_ref() == Some(own) && old.in_place_of(own, report) == *own
    };
    Dependency::all_of(former).iter().any(is_it)
}

struct Updater<'a> {
    newest: &'a BTreeMap<String, Newest>,
    own_parts: OwnParts,
    update: Update,
}

impl Updater<'_> {
    fn note_change(&mut self, name: String) {
        if !self.update.changed.contains(&name) {
            self.update.changed.push(name);
        }
    }

    fn run(&mut self, report: &mut Report, subreport: Option<&str>) -> Outcome {
        // The objects go first, since one of them may be a function that another calls.
        let mut objects = Vec::new();
        for link in report.repository.links.clone() {
            let Some(newest) = self.newest.get(&link.item) else { continue };
            if newest.item.version < link.version || Piece::of(report, &link.part).is_none() {
                continue;
            }
            if newest.item.version > link.version {
                repository::put(report, &link.part, &newest.item, &newest.piece)?;
                self.note_change(newest.item.name.clone());
            }
            objects.push((newest, link.version));
        }
        // Of two objects that bring the same thing, the one that has changed has the say.
        objects.sort_by_key(|(newest, version)| newest.item.version == *version);
        let mut replaced = Vec::new();
        for (newest, version) in &objects {
            for Difference { own, shared, is_linked, .. } in
                differences(report, &newest.item, &newest.piece)
            {
                let is_copy = newest
                    .former
                    .get(version)
                    .is_some_and(|former| is_as_brought(&own, former, report));
                if !is_linked
                    && !replaced.contains(&own)
                    && (is_copy || self.own_parts == OwnParts::Replace)
                {
                    self.note_change(shared.to_string());
                    replaced.push(shared.clone());
                    shared.put(report);
                }
            }
        }
        for (newest, _) in objects {
            for difference in differences(report, &newest.item, &newest.piece) {
                self.update
                    .left
                    .push(Difference { subreport: subreport.map(str::to_owned), ..difference });
            }
        }
        report.subreports_mut().try_for_each(|inner| self.run(&mut inner.report, Some(&inner.name)))
    }
}

fn update(
    whole: &mut Report,
    newest: &BTreeMap<String, Newest>,
    own_parts: OwnParts,
) -> Outcome<Update> {
    let mut updater = Updater { newest, own_parts, update: Update::default() };
    updater.run(whole, None)?;
    Ok(updater.update)
}

impl Editor {
    /// What an update would replace only with [`OwnParts::Replace`], and so what to ask the user
    /// about.
    pub fn own_parts_at_stake(
        &self,
        newest: &BTreeMap<String, Newest>,
    ) -> Outcome<Vec<Difference>> {
        let mut left = update(&mut Report::clone(self.whole()), newest, OwnParts::Keep)?.left;
        left.retain(|difference| !difference.is_linked);
        Ok(left)
    }

    /// Brings every copy of some objects, given by their ids, up to date: in subreports too, as one
    /// step.
    pub fn update_shared(
        &mut self,
        newest: &BTreeMap<String, Newest>,
        own_parts: OwnParts,
    ) -> Outcome<Update> {
        let mut done = Update::default();
        self.edit_whole("Update from Repository", |whole| {
            done = update(whole, newest, own_parts)?;
            Ok(())
        })?;
        Ok(done)
    }
}
