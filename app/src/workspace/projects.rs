//! The Workbench's projects, as this browser stores them.

use serde::{Deserialize, Serialize};

use crate::browser::preferences;

pub const PROJECTS: &str = "projects";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Project {
    pub name: String,
    /// By their ids in this browser's storage.
    pub reports: Vec<String>,
}

/// Puts one report in the place of another, in every project.
pub fn replace_report(old: &str, new: &str) {
    let Some(mut projects) = preferences::read::<Vec<Project>>(PROJECTS) else { return };
    for id in projects.iter_mut().flat_map(|project| &mut project.reports).filter(|id| *id == old) {
        new.clone_into(id);
    }
    preferences::write(PROJECTS, &projects);
}
