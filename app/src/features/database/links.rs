//! The Links tab: the picture of the tables, and beside it each link's options in the order of
//! joining.

use beryl_editor::linking::{self, Likeness};
use beryl_model::{Comparison, Enforce, Join, Link, Report};
use leptos::prelude::*;

use super::canvas::Canvas;
use super::draft::Draft;
use crate::features::experts::list::{Item, Reorder, each_item};
use crate::ui::{Choose, Icon, IconButton};

fn pair(item: Item<Link>, at: usize) -> AnyView {
    let part = move |read: fn(&beryl_model::LinkFields) -> String| {
        move || item.items.read().get(item.index)?.on.get(at).map(read)
    };
    let options = Comparison::ALL.map(|it| (it, it.symbol().to_owned())).to_vec();
    let value =
        Signal::derive(move || Some(item.items.read().get(item.index)?.on.get(at)?.comparison));
    let on_change =
        Callback::new(move |comparison| item.update(|link| link.on[at].comparison = comparison));
    let is_only = move || item.items.read().get(item.index).is_none_or(|link| link.on.len() < 2);
    view! {
        <div class="pair">
            <span>{part(|pair| pair.from.clone())}</span>
            <Choose label="Link type" options value on_change />
            <span>{part(|pair| pair.to.clone())}</span>
            <span hidden=is_only>
                <IconButton
                    icon="x"
                    label="Unlink these fields"
                    on_press=move || item.update(|link| drop(link.on.remove(at)))
                />
            </span>
        </div>
    }
    .into_any()
}

fn options(item: Item<Link>, chosen: RwSignal<Option<usize>>) -> AnyView {
    let title = item.get(|link| format!("{} to {}", link.from, link.to));
    let pairs = item.get(|link| link.on.len());
    // Unlike mirroring, this keeps the join's name, and so changes which table's rows are all kept.
    let reverse = move || item.update(|link| *link = Link { join: link.join, ..link.mirrored() });
    let joins = Join::ALL.map(|it| (it, it.label().to_owned())).to_vec();
    let enforcements = Enforce::ALL.map(|it| (it, it.label().to_owned())).to_vec();
    view! {
        <li
            aria-label=title
            class:current=move || chosen.get() == Some(item.index)
            on:focusin=move |_| chosen.set(Some(item.index))
        >
            <b class="rank">{item.index + 1}</b>
            <strong title=title>{title}</strong>
            <span class="reorder">
                <IconButton icon="arrow-left-right" label="Reverse" on_press=reverse />
                <Reorder item />
            </span>
            <For
                each=move || 0..pairs.get().unwrap_or(0)
                key=|at| *at
                children=move |at| pair(item, at)
            />
            <div class="joining">
                <Choose
                    label="Join type"
                    options=joins
                    value=item.get(|link| link.join)
                    on_change=item.set(|link, join| link.join = join)
                />
                <Choose
                    label="Enforce join"
                    options=enforcements
                    value=item.get(|link| link.enforce)
                    on_change=item.set(|link, it| link.enforce = it)
                />
            </div>
        </li>
    }
    .into_any()
}

#[component]
pub fn Links(draft: Draft) -> impl IntoView {
    let chosen = RwSignal::new(None);
    let add = move |what: &str, link: &dyn Fn(&mut Report)| {
        let before = draft.links.read_untracked().len();
        if draft.change(link) && draft.links.read_untracked().len() == before {
            draft
                .work
                .refusal
                .set(Some(format!("No {what} links tables that are not linked already.")));
        }
    };
    let by_key = move |_| {
        let tables =
            draft.current().tables.into_iter().filter(|table| table.source.key().is_some());
        let sources = tables.map(|table| (table.name, table.source)).collect();
        draft.work.run(async move {
            draft.describe_all(sources).await?;
            add("foreign key", &|report| draft.link_by_keys(report));
            Ok(())
        });
    };
    let by_name =
        move |_| add("field's name", &|report| linking::by_names(report, Likeness::SameName));
    view! {
        <div class="link-board">
            <Canvas draft chosen />
            <section class="chosen" aria-label="Links">
                <div class="link-tools">
                    <button type="button" class="button" on:click=by_key>
                        <Icon name="key-round" />
                        "Link by key"
                    </button>
                    <button type="button" class="button" on:click=by_name>
                        <Icon name="case-sensitive" />
                        "Link by name"
                    </button>
                    <button
                        type="button"
                        class="button"
                        disabled=move || draft.links.read().is_empty()
                        on:click=move |_| draft.links.set(Vec::new())
                    >
                        "Clear"
                    </button>
                </div>
                <ol data-empty="No links yet.">
                    {each_item(draft.links, move |item| options(item, chosen))}
                </ol>
                <p class="hint">
                    "To link two fields, drag one onto the other, or press one and then the \
                     other. Tables are joined in this order."
                </p>
            </section>
        </div>
    }
}
