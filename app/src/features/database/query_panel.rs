//! The Query Panel: a question to a universe, made of its objects.

use beryl_model::{Combine, Filters, PanelPart, PanelQuery, Parameter, Source, same_name};
use beryl_query_model::query::Explanation;
use beryl_query_model::universe::{Class, PathQuestion, ReadyMade, Role, Universe, UniverseObject};
use leptos::prelude::*;

use super::browse::{ROWS, Sample, whole_query};
use super::draft::{Draft, describe, own_name, question};
use crate::browser::dom::step_focus;
use crate::browser::server::route;
use crate::browser::worker::Failure;
use crate::features::universes::{Filtering, Offered, drop_zone, path_question, role_icon};
use crate::ui::{Bind, Branch, Footer, Icon, IconButton, ModalFrame, Work, labelled};

const SUGGESTED: u32 = 1000;
const SUGGESTIONS: &str = "object-values";

/// What the lower pane shows.
#[derive(Clone)]
enum Shown {
    Rows(Sample),
    Sql(Explanation),
}

#[derive(Clone, Copy)]
struct Panel {
    draft: Draft,
    work: Work,
    connection: StoredValue<String>,
    query: RwSignal<PanelQuery>,
    /// The index of the part in sight.
    current: RwSignal<usize>,
    parameters: RwSignal<Vec<Parameter>>,
    asked: RwSignal<Option<PathQuestion>>,
    filtering: Filtering,
}

impl Panel {
    fn part(self) -> Bind<PanelPart> {
        let write = move |query: &mut PanelQuery, new| {
            _ = query.parts.get_mut(self.current.get_untracked()).map(|old| *old = new)
        };
        Bind::from(self.query)
            .view(move |query| query.parts.into_iter().nth(self.current.get()), write)
    }

    /// The query as a source, with the parameters that go with it, once nothing is left to ask.
    async fn settled(self) -> Result<(Source, Vec<Parameter>), Failure> {
        let source = Source::Universe {
            connection: self.connection.get_value(),
            query: Box::new(self.query.get_untracked()),
        };
        let prompts = source.prompts();
        let known = self.draft.current();
        let mut parameters = self.parameters.get_untracked();
        parameters.retain(|it| {
            known.parameter(&it.name).is_some()
                || prompts.iter().any(|name| same_name(name, &it.name))
        });
        self.asked.set(question(self.draft.doc, &self.work.line(), &source, &parameters).await?);
        if self.asked.read_untracked().is_some() {
            Err(Failure::Cancelled)
        } else {
            Ok((source, parameters))
        }
    }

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

    fn objects(self, part: Bind<PanelPart>) -> AnyView {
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

    fn results(self, part: Bind<PanelPart>) -> AnyView {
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
    fn parts(self, part: Bind<PanelPart>) -> AnyView {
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

#[component]
pub fn QueryPanel(
    draft: Draft,
    connection: String,
    query: PanelQuery,
    replaced: Option<String>,
) -> impl IntoView {
    let doc = draft.doc;
    let work = Work::new(draft.doc.app.server);
    let connection = StoredValue::new(connection);
    let universe = RwSignal::new(Universe::default());
    let parameters = RwSignal::new(draft.current().parameters);
    let query = RwSignal::new(query);
    let shown = RwSignal::new(None);
    work.run(async move {
        universe.set(work.line().get(&route(&connection.get_value(), "/universe")).await?);
        Ok(())
    });
    let values = RwSignal::new(Vec::new());
    let listing = Work::new(doc.app.server);
    let listed = StoredValue::new(String::new());
    let suggest = Callback::new(move |object: String| {
        if std::mem::replace(&mut *listed.write_value(), object.clone()) != object {
            values.set(Vec::new());
            let query = Box::new(PanelQuery::of(vec![object.clone()], Filters::default()));
            listing.run(async move {
                let source = Source::Universe { connection: connection.get_value(), query };
                let mut rows =
                    Sample::of(doc, &listing.line(), &source, &[], SUGGESTED).await?.rows.concat();
                rows.sort();
                if *listed.read_value() == object {
                    values.set(rows);
                }
                Ok(())
            });
        }
        SUGGESTIONS.to_owned()
    });
    let filtering = Filtering {
        universe: universe.into(),
        parameters: Some(parameters),
        dragged: RwSignal::new(None),
        suggest: Some(suggest),
    };
    let panel = Panel {
        draft,
        work,
        connection,
        query,
        current: RwSignal::new(0),
        parameters,
        asked: RwSignal::new(None),
        filtering,
    };
    Effect::watch(move || query.track(), move |_, _, _| shown.set(None), false);

    let on_close = Callback::new(move |()| draft.inner.set(None));
    let on_ok = Callback::new(move |()| {
        let replaced = replaced.clone();
        work.run(async move {
            let (source, parameters) = panel.settled().await?;
            let name = replaced.as_deref().unwrap_or(own_name(&source));
            let found = describe(doc, &work.line(), name, &source, &parameters).await?;
            draft.inner.set(None);
            if draft.change(|report| report.parameters = parameters) {
                draft.take(found, replaced);
            }
            Ok(())
        });
    });
    let show = move |is_sql: bool| {
        work.run(async move {
            let (source, parameters) = panel.settled().await?;
            let line = work.line();
            shown.set(Some(if is_sql {
                let (query, _) = whole_query(doc, &line, &source, &parameters).await?;
                Shown::Sql(line.post(&route(&connection.get_value(), "/sql"), &query).await?)
            } else {
                Shown::Rows(Sample::of(doc, &line, &source, &parameters, ROWS).await?)
            }));
            Ok(())
        })
    };
    let pane = move || {
        shown.get().map(|shown| match shown {
            Shown::Rows(sample) => view! {
                <h3>{sample.extent()}</h3>
                <div class="import-rows" tabindex="0" role="group" aria-label="First rows">
                    {sample.view()}
                </div>
            }
            .into_any(),
            Shown::Sql(explained) => view! {
                <h3>"SQL"</h3>
                <div class="show-sql" role="group" aria-label="SQL">
                    {super::show_sql::sql(explained)}
                </div>
            }
            .into_any(),
        })
    };
    let part = panel.part();
    view! {
        <ModalFrame title="Query Panel" icon="orbit" class="database-expert query-panel" on_close>
            <div class="modal-body chooser">
                {panel.objects(part)}
                <div class="query">
                    {panel.parts(part)} <h3>"Result objects"</h3> {panel.results(part)}
                    <h3>"Query filters"</h3> {filtering.group(part.part(|it| &mut it.filters), 0)}
                    {path_question(panel.asked, Bind::from(query).part(|it| &mut it.paths))} {pane}
                </div>
            </div>
            <datalist id=SUGGESTIONS>
                {move || {
                    values
                        .get()
                        .into_iter()
                        .flatten()
                        .map(|value| view! { <option value=value /> })
                        .collect_view()
                }}
            </datalist>
            <Footer work on_close on_ok>
                <button type="button" class="button" on:click=move |_| show(false)>
                    <Icon name="scan-search" />
                    "Preview"
                </button>
                <button type="button" class="button" on:click=move |_| show(true)>
                    <Icon name="code" />
                    "View SQL"
                </button>
            </Footer>
        </ModalFrame>
    }
}
