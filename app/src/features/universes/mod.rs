//! Universes: their editor, and the controls that it shares with the Query Panel and the OLAP
//! Expert.

mod editor;
mod filters;
mod objects;
mod operands;
mod rules;
mod tables;

use beryl_model::JoinPath;
use beryl_query_model::universe::{PathQuestion, Role};
pub use editor::editor;
pub use filters::{Filtering, Offered, drop_zone};
use leptos::prelude::*;

use crate::ui::{Bind, Icon};

pub fn role_icon(role: &Role) -> &'static str {
    match role {
        Role::Dimension => "diamond",
        Role::Detail(_) => "corner-down-right",
        Role::Measure(_) => "sigma",
    }
}

/// Asks which way between two tables is meant, or offers to ask again.
pub fn path_question(asked: RwSignal<Option<PathQuestion>>, paths: Bind<Vec<JoinPath>>) -> AnyView {
    let choice = move |(words, path): (String, JoinPath)| {
        let choose = move |_| {
            paths.update(|all| all.push(path.clone()));
            asked.set(None);
        };
        view! {
            <button type="button" class="row" on:click=choose>
                <Icon name="route" />
                <span>{words}</span>
            </button>
        }
    };
    let shown = move || match asked.get() {
        Some(PathQuestion { text, choices }) => view! {
            <div class="inset path-question" role="alert">
                <p>{text}</p>
                {choices.into_iter().map(choice).collect_view()}
            </div>
        }
        .into_any(),
        None if paths.value.get().is_some_and(|all| !all.is_empty()) => view! {
            <p class="hint chosen-paths">
                "It follows the join paths that you chose. "
                <button type="button" class="link" on:click=move |_| paths.set.run(Vec::new())>
                    "Choose again"
                </button>
            </p>
        }
        .into_any(),
        None => ().into_any(),
    };
    shown.into_any()
}
