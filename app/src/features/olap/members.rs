//! The Member Selector: a dimension's tree, fetched a branch at a time.

use beryl_model::{CubeAxis, CubePlace, caption};
use beryl_query_model::universe::CubeMember;
use leptos::prelude::*;

use super::expert::Expert;
use crate::ui::{Bind, Icon, grouped};

/// The most that one branch shows. The filter finds the rest.
const SHOWN: usize = 200;

#[derive(Clone, Copy)]
struct Tree {
    expert: Expert,
    dimension: StoredValue<String>,
    chosen: Signal<Vec<String>>,
    /// Takes a path, and whether it is ticked.
    tick: Callback<(String, bool)>,
}

impl Tree {
    fn member(self, member: CubeMember, is_sole: bool) -> AnyView {
        let name = caption(&member.path).to_owned();
        let is_open = RwSignal::new(is_sole && member.has_children);
        let path = StoredValue::new(member.path);
        view! {
            <li>
                <button
                    type="button"
                    class="icon-button"
                    aria-label=format!("Members of {name}")
                    aria-expanded=move || is_open.get().to_string()
                    disabled=!member.has_children
                    on:click=move |_| is_open.update(|it| *it = !*it)
                >
                    <Icon name="chevron-right" />
                </button>
                <label class="checkbox">
                    <input
                        type="checkbox"
                        prop:checked=move || self.chosen.read().contains(&path.read_value())
                        on:change=move |event| {
                            self.tick.run((path.get_value(), event_target_checked(&event)))
                        }
                    />
                    <span>{name.clone()}</span>
                </label>
                {move || is_open.get().then(|| untrack(|| self.branch(path.get_value())))}
            </li>
        }
        .into_any()
    }

    fn branch(self, parent: String) -> AnyView {
        let all = RwSignal::new(Vec::<CubeMember>::new());
        let filter = RwSignal::new(String::new());
        let dimension = self.dimension.get_value();
        self.expert.tasks.run(async move {
            all.try_set(self.expert.ask("/members", &dimension, &parent).await?);
            Ok(())
        });
        let found = move || {
            let wanted = filter.get().to_lowercase();
            all.get()
                .into_iter()
                .filter(move |it| caption(&it.path).to_lowercase().contains(wanted.trim()))
                .take(SHOWN)
        };
        let search = move || {
            let count = Some(all.read().len()).filter(|count| *count > SHOWN)?;
            let label = format!("Find among {} members", grouped(count as u32));
            Some(view! {
                <li>
                    <input
                        type="search"
                        placeholder=label.clone()
                        aria-label=label
                        bind:value=filter
                    />
                </li>
            })
        };
        let member = move |member| self.member(member, all.read_untracked().len() == 1);
        view! { <ul>{search}<For each=found key=CubeMember::clone children=member /></ul> }
            .into_any()
    }
}

pub(super) fn tree(
    expert: Expert,
    dimension: String,
    chosen: Signal<Vec<String>>,
    tick: Callback<(String, bool)>,
) -> AnyView {
    let label = format!("Members of {dimension}");
    let tree = Tree { expert, dimension: StoredValue::new(dimension), chosen, tick };
    view! {
        <div class="members" role="group" aria-label=label>
            {tree.branch(String::new())}
        </div>
    }
    .into_any()
}

pub(super) fn selector(expert: Expert, dimension: String, axis: Bind<CubeAxis>) -> AnyView {
    let tick = Callback::new(move |(path, is_ticked): (String, bool)| {
        axis.update(|axis| {
            axis.members.retain(|other| *other != path && axis.place != CubePlace::Slice);
            axis.members.extend(is_ticked.then_some(path));
            axis.drilled.clear();
        })
    });
    tree(
        expert,
        dimension,
        Signal::derive(move || axis.value.get().unwrap_or_default().members),
        tick,
    )
}
