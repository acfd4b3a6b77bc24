//! The group tree, fetched a branch at a time. A click goes to the group's first page.

use beryl_protocol::{GroupList, GroupNode, request};
use leptos::prelude::*;
use leptos::task::spawn_local;
use web_sys::KeyboardEvent;

use crate::browser::language::{t, t_with};
use crate::ui::{Icon, IconButton, grouped};
use crate::workspace::dialogs::Dialog;
use crate::workspace::doc::{Doc, View};

/// How many groups of a branch are listed at first, and added by each "Show more".
const BATCH: u32 = 200;

#[component]
pub fn GroupTree(doc: Doc) -> impl IntoView {
    let has_groups = Memo::new(move |_| doc.with_viewed(|report| !report.groups.is_empty()));
    let current = RwSignal::new(Vec::new());
    move || {
        doc.tabs().drills.track();
        if has_groups.get() {
            current.set(Vec::new());
            return view! {
                <nav class="group-tree" aria-label=t("Group tree")>
                    {branch(doc, Vec::new(), current)}
                </nav>
            }
            .into_any();
        }
        view! {
            <div class="empty-state">
                <p>"Group the records, and each group is listed here to jump to."</p>
                <button
                    type="button"
                    class="button"
                    disabled=move || doc.report().read().tables.is_empty()
                    on:click=move |_| doc.open(Dialog::Group)
                >
                    "Add a group…"
                </button>
            </div>
        }
        .into_any()
    }
}

fn branch(doc: Doc, path: Vec<u32>, current: RwSignal<Vec<u32>>) -> AnyView {
    let path = StoredValue::new(path);
    let wanted = RwSignal::new(BATCH);
    let listed = RwSignal::new((Vec::new(), None));
    Effect::new(move || {
        doc.edition().track();
        let request = request::Groups { path: path.get_value(), start: 0, count: wanted.get() };
        spawn_local(async move {
            if let Ok(GroupList { nodes, total }) = doc.ask(request).await {
                listed.try_set((nodes, Some(total)));
            }
        });
    });
    let key = |(index, node): &(u32, GroupNode)| {
        (*index, node.name.clone(), node.drill.clone(), node.records, node.has_children, node.depth)
    };
    let child = move |(index, node)| {
        node_view(doc, [path.get_value(), vec![index]].concat(), node, current)
    };
    let rest =
        move || listed.with(|(nodes, total)| total.unwrap_or(0).saturating_sub(nodes.len() as u32));
    let is_empty = move || listed.read().1 == Some(0);
    view! {
        <ul>
            <For each=move || (0..).zip(listed.get().0) key children=child />
            {move || {
                is_empty()
                    .then(|| {
                        view! {
                            <li class="empty-state">{t("There are no groups in this view.")}</li>
                        }
                    })
            }}
            {move || {
                (rest() > 0)
                    .then(|| {
                        view! {
                            <li>
                                <button
                                    type="button"
                                    class="row link"
                                    on:click=move |_| *wanted.write() += BATCH
                                >
                                    {t_with("Show more of {count}", &[("count", &grouped(rest()))])}
                                </button>
                            </li>
                        }
                    })
            }}
        </ul>
    }
    .into_any()
}

fn node_view(doc: Doc, path: Vec<u32>, node: GroupNode, current: RwSignal<Vec<u32>>) -> AnyView {
    let path = StoredValue::new(path);
    let open = RwSignal::new(false);
    let go = move |_| {
        current.set(path.get_value());
        let request = request::GroupPage { path: path.get_value() };
        doc.app.attempt(async move {
            let page = doc.ask(request).await?;
            doc.page().set(page);
            doc.jump().set(page);
            if doc.view().get_untracked() == View::Design {
                doc.show(View::Preview);
            }
            Ok(())
        });
    };
    let on_key = move |event: KeyboardEvent| match event.key().as_str() {
        "ArrowRight" => open.set(node.has_children),
        "ArrowLeft" => open.set(false),
        _ => {}
    };
    let name = if node.name.is_empty() { t(beryl_model::BLANK_NAME).to_owned() } else { node.name };
    let label = t_with("Groups in {name}", &[("name", &name)]);
    let into = t_with("Drill down into {name}", &[("name", &name)]);
    let indent = format!("{}px", node.depth.min(12) * 12);
    view! {
        <li>
            <div class="node" class:leaf=!node.has_children style:margin-left=indent>
                {node
                    .has_children
                    .then(|| {
                        view! {
                            <button
                                type="button"
                                class="twisty"
                                tabindex="-1"
                                aria-label=label
                                aria-expanded=move || open.get().to_string()
                                on:click=move |_| open.update(|open| *open = !*open)
                            >
                                <Icon name="chevron-right" />
                            </button>
                        }
                    })}
                <button
                    type="button"
                    class="row"
                    aria-current=move || (*current.read() == *path.read_value()).then_some("true")
                    on:click=go
                    on:keydown=on_key
                >
                    <span>{name}</span>
                    <small>{(node.records > 0).then(|| grouped(node.records))}</small>
                </button>
                <IconButton
                    icon="zoom-in"
                    label=into
                    on_press=move || doc.drill(node.drill.clone())
                />
            </div>
            {move || open.get().then(|| branch(doc, path.get_value(), current))}
        </li>
    }
    .into_any()
}
