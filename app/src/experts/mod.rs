//! The dialogs, under Crystal's names.

mod alerts;
mod conditions;
mod crosstab;
mod data_source;
mod export;
mod group;
mod group_options;
mod group_sort;
mod highlighting;
pub mod list;
mod page_setup;
mod plot;
mod rule;
mod running_total;
mod section;
mod select;
pub mod sketch;
mod sort;
mod subreport;
mod summary;

use beryl_model::{FormulaPlace, ObjectId};
pub use data_source::first_source;
pub use export::{ExportDialog, format_rows};
use leptos::prelude::*;
pub use page_setup::PageFields;

use crate::commands::Palette;
use crate::database::{self, DatabaseDialog, Tab};
use crate::doc::Doc;
use crate::workshop::Workshop;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Dialog {
    DataSource,
    Database(DatabaseDialog),
    Select,
    Group,
    Sort,
    GroupSort,
    /// These five edit the one that they name, or make a new one.
    Summary(Option<ObjectId>),
    Subreport(Option<ObjectId>),
    Parameter(Option<String>),
    RunningTotal(Option<String>),
    Alert(Option<String>),
    Alerts,
    Prompts,
    Explain,
    Section,
    CrossTab(ObjectId),
    /// The grid of the report, or of the subreport, at this path; or a new one.
    Olap(Option<Vec<ObjectId>>),
    /// A chart or a map.
    Plot(ObjectId),
    Highlighting(ObjectId),
    PageSetup,
    Wizard(crate::wizards::Wizard),
    Template,
    Accessibility,
    Options,
    Export,
    Share,
    Schedules,
    Palette,
    /// The place may have no formula yet, and a formula field may be new.
    Workshop(Option<FormulaPlace>),
}

#[component]
pub fn Dialogs(doc: Doc) -> impl IntoView {
    let show = move |dialog| match dialog {
        Dialog::Database(dialog) => database::dialog(doc, dialog),
        Dialog::DataSource
            if doc.table().is_none() && !doc.report.read_untracked().tables.is_empty() =>
        {
            database::dialog(doc, DatabaseDialog::Expert(Tab::Data))
        }
        Dialog::DataSource => view! { <data_source::DataSource doc /> }.into_any(),
        Dialog::Select => view! { <select::SelectExpert doc /> }.into_any(),
        Dialog::Group => view! { <group::GroupExpert doc /> }.into_any(),
        Dialog::Sort => view! { <sort::SortExpert doc /> }.into_any(),
        Dialog::GroupSort => view! { <group_sort::GroupSortExpert doc /> }.into_any(),
        Dialog::Summary(id) => view! { <summary::SummaryDialog doc id /> }.into_any(),
        Dialog::Subreport(id) => view! { <subreport::SubreportDialog doc id /> }.into_any(),
        Dialog::Parameter(name) => view! { <crate::parameters::Definition doc name /> }.into_any(),
        Dialog::RunningTotal(name) => {
            view! { <running_total::RunningTotalDialog doc name /> }.into_any()
        }
        Dialog::Alert(name) => view! { <alerts::AlertDialog doc name /> }.into_any(),
        Dialog::Alerts => view! { <alerts::Alerts doc /> }.into_any(),
        Dialog::Prompts => view! { <crate::parameters::Prompts doc /> }.into_any(),
        Dialog::Explain => view! { <crate::preview::Explain doc /> }.into_any(),
        Dialog::Section => view! { <section::SectionExpert doc /> }.into_any(),
        Dialog::CrossTab(id) => view! { <crosstab::CrossTabExpert doc id /> }.into_any(),
        Dialog::Olap(path) => crate::olap::expert(doc, path),
        Dialog::Plot(id) => view! { <plot::PlotExpert doc id /> }.into_any(),
        Dialog::Highlighting(id) => {
            view! { <highlighting::HighlightingExpert doc id /> }.into_any()
        }
        Dialog::PageSetup => view! { <page_setup::PageSetupDialog doc /> }.into_any(),
        Dialog::Wizard(wizard) => untrack(|| wizard.dialog(doc)),
        Dialog::Template => untrack(|| crate::wizards::template_expert(doc)),
        Dialog::Accessibility => crate::designer::accessibility_check(doc),
        Dialog::Options => crate::options::dialog(doc),
        Dialog::Export => view! { <ExportDialog doc /> }.into_any(),
        Dialog::Share => view! { <crate::sharing::Share doc /> }.into_any(),
        Dialog::Schedules => view! { <crate::sharing::Schedules doc /> }.into_any(),
        Dialog::Palette => view! { <Palette doc /> }.into_any(),
        Dialog::Workshop(place) => view! { <Workshop doc place /> }.into_any(),
    };
    view! { <For each=move || doc.dialogs.get() key=Dialog::clone children=show /> }
}

impl Doc {
    /// The field that the main selected object shows, which an expert starts from.
    fn selected_field(self) -> Option<beryl_model::FieldRef> {
        use beryl_model::{Content, FieldRef};
        self.peek(|editor| match &editor.selected().last()?.content {
            Content::Field(
                field @ (FieldRef::Database { .. } | FieldRef::Formula(_) | FieldRef::Summary(_)),
            ) => Some(field.clone()),
            _ => None,
        })
    }
}
