//! The dialogs, under Crystal's names.

mod data_source;
mod group;
mod highlighting;
mod list;
mod page_setup;
mod rule;
mod section;
mod select;
mod sort;
mod summary;

use beryl_model::FormulaPlace;
use leptos::prelude::*;
pub use page_setup::PageFields;

use crate::commands::Palette;
use crate::doc::Doc;
use crate::workshop::Workshop;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Dialog {
    DataSource,
    Select,
    Group,
    Sort,
    Summary,
    Section,
    Highlighting(beryl_model::ObjectId),
    PageSetup,
    Palette,
    /// The place may have no formula yet, and a formula field may be new.
    Workshop(Option<FormulaPlace>),
}

#[component]
pub fn Dialogs(doc: Doc) -> impl IntoView {
    let show = move |dialog| match dialog {
        Dialog::DataSource => view! { <data_source::DataSource doc /> }.into_any(),
        Dialog::Select => view! { <select::SelectExpert doc /> }.into_any(),
        Dialog::Group => view! { <group::GroupExpert doc /> }.into_any(),
        Dialog::Sort => view! { <sort::SortExpert doc /> }.into_any(),
        Dialog::Summary => view! { <summary::InsertSummary doc /> }.into_any(),
        Dialog::Section => view! { <section::SectionExpert doc /> }.into_any(),
        Dialog::Highlighting(id) => view! { <highlighting::HighlightingExpert doc id /> }.into_any(),
        Dialog::PageSetup => view! { <page_setup::PageSetupDialog doc /> }.into_any(),
        Dialog::Palette => view! { <Palette doc /> }.into_any(),
        Dialog::Workshop(place) => view! { <Workshop doc place /> }.into_any(),
    };
    view! { <For each=move || doc.dialogs.get() key=Dialog::clone children=show /> }
}

impl Doc {
    /// The database or formula field that the main selected object shows, which an expert starts from.
    fn selected_field(self) -> Option<beryl_model::FieldRef> {
        use beryl_model::{Content, FieldRef};
        self.peek(|editor| match &editor.selected().last()?.content {
            Content::Field(field @ (FieldRef::Database { .. } | FieldRef::Formula(_))) => Some(field.clone()),
            _ => None,
        })
    }
}
