//! The Query Panel's panes: the universe's objects, the results, and the parts of a combined query.

use beryl_model::{Combine, PanelPart};
use beryl_query_model::universe::{Class, ReadyMade, Role, Universe, UniverseObject};
use leptos::prelude::*;

use super::query_panel::Panel;
use crate::browser::dom::step_focus;
use crate::features::universes::{Offered, drop_zone, role_icon};
use crate::ui::{Bind, Branch, Icon, IconButton, labelled};

impl Panel {
    fn add_result(self, part: Bind<PanelPart>, name: String) {
        part.update(|part| {
            part.results.extend(Some(name).filter(|name| !part.results.contains(name)))
        });
    }

    fn row(
        self,
        icon: &'static str,
        name: String,
        tip: String,
        offered: Offered,
        press: impl Fn() + 'static,
    ) -> AnyView {
        let dragged = self.filtering.dragged;
        let start = move |event: web_sys::DragEvent| {
            // Firefox starts no drag without data.
            event.data_transfer().map(|data| data.set_data("application/x-beryl-object", "1"));
            dragged.set(Some(offered.clone()));
        };
        view! {
            <button
                type="button"
                class="row"
                title=tip
                draggable="true"
                on:dragstart=start
                on:dragend=move |_| dragged.set(None)
                on:click=move |_| press()
            >
                <Icon name=icon />
                <span>{name}</span>
            </button>
        }
        .into_any()
    }

    pub fn objects(self, part: Bind<PanelPart>) -> AnyView {
        let filtering = self.filtering;
        let filters = part.part(|it| &mut it.filters);
        let search = RwSignal::new(String::new());
        let admits =
            move |name: &str| name.to_lowercase().contains(search.read().to_lowercase().trim());
        let object = move |UniverseObject { field, role, description, .. }| {
            let name = StoredValue::new(field.name.clone());
            let filter = move || filtering.add(filters, Offered::Object(name.get_value()));
            let add = move || self.add_result(part, name.get_value());
            view! {
                <li
                    class:detail=matches!(role, Role::Detail(_))
                    class:measure=matches!(role, Role::Measure(_))
                >
                    {self
                        .row(
                            role_icon(&role),
                            field.name.clone(),
                            description,
                            Offered::Object(field.name.clone()),
                            add,
                        )}
                    <IconButton
                        icon="funnel"
                        label=format!("Filter by {}", field.name)
                        on_press=filter
                    />
                </li>
            }
        };
        let class = move |Class { name, objects }| {
            let found = StoredValue::new(
                objects.into_iter().filter(|it| admits(&it.field.name)).collect::<Vec<_>>(),
            );
            let rows = move || found.get_value().into_iter().map(object).collect_view();
            (!found.read_value().is_empty()).then(|| {
                view! {
                    <Branch label=name>
                        <ul>{rows()}</ul>
                    </Branch>
                }
            })
        };
        let ready = move |ReadyMade { name, .. }| {
            let offered = Offered::ReadyMade(name.clone());
            view! {
                <li>
                    {self
                        .row(
                            "funnel",
                            name,
                            String::new(),
                            offered.clone(),
                            move || filtering.add(filters, offered.clone()),
                        )}
                </li>
            }
        };
        let tree = move || {
            let Universe { classes, filters, .. } = filtering.universe.get();
            let found = StoredValue::new(
                filters.into_iter().filter(|it| admits(&it.name)).collect::<Vec<_>>(),
            );
            let rows = move || found.get_value().into_iter().map(ready).collect_view();
            view! {
                {classes.into_iter().map(class).collect_view()}
                {(!found.read_value().is_empty())
                    .then(|| {
                        view! {
                            <Branch label="Ready-made filters">
                                <ul>{rows()}</ul>
                            </Branch>
                        }
                    })}
            }
        };
        view! {
            <section class="available" aria-label="Objects">
                <label class="search">
                    <Icon name="search" />
                    <input
                        type="search"
                        placeholder="Find an object"
                        aria-label="Find an object"
                        autofocus
                        bind:value=search
                    />
                </label>
                <div class="sources" on:keydown=|event| _ = step_focus(&event, ".sources", ".row")>
                    {tree}
                </div>
            </section>
        }
        .into_any()
    }

    pub fn results(self, part: Bind<PanelPart>) -> AnyView {
        let all = part.part(|it| &mut it.results);
        let chip = move |index: usize, name: Bind<String>| {
            let icon = move || {
                self.filtering
                    .universe
                    .read()
                    .object(&name.value.get()?)
                    .map(|it| view! { <Icon name=role_icon(&it.role) /> })
            };
            view! {
                <li class="value-chip" aria-label=move || name.value.get()>
                    {icon}
                    <span>{move || name.value.get()}</span>
                    {(index > 0)
                        .then(|| {
                            view! {
                                <IconButton
                                    icon="arrow-left"
                                    label="Move left"
                                    on_press=move || all.update(|all| all.swap(index, index - 1))
                                />
                            }
                        })}
                    <IconButton
                        icon="x"
                        label="Remove"
                        on_press=move || all.update(|all| drop(all.remove(index)))
                    />
                </li>
            }
            .into_any()
        };
        let take = move |offered| match offered {
            Offered::Object(name) => self.add_result(part, name),
            other => self.filtering.add(part.part(|it| &mut it.filters), other),
        };
        let chips = view! {
            <ul
                class="value-chips"
                aria-label="Result objects"
                data-empty="Drag objects here, or click them."
            >
                {all.each(chip)}
            </ul>
        };
        drop_zone(self.filtering.dragged, take, chips.into_any())
    }

    /// A tab for each of the queries that are combined.
    pub fn parts(self, part: Bind<PanelPart>) -> AnyView {
        let Panel { query, current, .. } = self;
        let tab = move |index: usize| {
            let name = format!("Query {}", index + 1);
            let combine = move || {
                query.read().parts.get(index).filter(|_| index > 0).map(|it| it.combine.label())
            };
            view! {
                <button
                    type="button"
                    role="tab"
                    aria-selected=move || (current.get() == index).to_string()
                    on:click=move |_| current.set(index)
                >
                    {name}
                    {move || combine().map(|label| format!(" ({label})"))}
                </button>
            }
        };
        let add = move |_| {
            let results = query
                .read_untracked()
                .parts
                .first()
                .map(|it| it.results.clone())
                .unwrap_or_default();
            query.write().parts.push(PanelPart { results, ..PanelPart::default() });
            current.set(query.read_untracked().parts.len() - 1);
        };
        let remove = move || {
            let index = current.get_untracked();
            current.set(index - 1);
            query.write().parts.remove(index);
        };
        let combine = part.part(|it| &mut it.combine);
        view! {
            <div class="query-parts">
                <div class="tabs" role="tablist" aria-label="Queries">
                    <For each=move || 0..query.read().parts.len() key=|index| *index children=tab />
                </div>
                {move || {
                    (current.get() > 0)
                        .then(|| {
                            view! {
                                {combine
                                    .choose("Combined by", labelled(Combine::ALL, Combine::label))}
                                <IconButton
                                    icon="trash-2"
                                    label="Remove this query"
                                    on_press=remove
                                />
                            }
                        })
                }}
                <span class="spacer" />
                <button type="button" class="button" on:click=add>
                    <Icon name="combine" />
                    "Combine with another"
                </button>
            </div>
        }
        .into_any()
    }
}
