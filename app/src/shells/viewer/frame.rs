//! The viewer's bar, side panel and pages; or one object alone.

use beryl_model::{ObjectId, Severity};
use beryl_protocol::embedding::{Fault, FaultCode, ToHost};
use beryl_protocol::request;
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::cause;
use crate::browser::language::{t, t_with};
use crate::browser::{clock, host};
use crate::features::export::ExportDialog;
use crate::features::parameters::Panel;
use crate::features::preview::{Breadcrumb, Find, GroupTree, LanguagePicker, Pager, pages};
use crate::ui::css::TWIPS_A_PIXEL;
use crate::ui::{Icon, IconButton};
use crate::workspace::ReportSource;
use crate::workspace::dialogs::Dialog;
use crate::workspace::doc::{Doc, ZOOM_STEPS, Zoom};

/// Narrower than this, the side panel covers the pages.
const ROOMY: &str = "(min-width: 720px)";

/// Whether the records are those of the parameters' values.
#[derive(Clone, PartialEq)]
enum Records {
    Current,
    Coming,
    Refused(String),
}

/// Keeps the records in step with the parameters. Gives their state, and what fetches them again.
fn follow(doc: Doc, reader: ReportSource) -> (RwSignal<Records>, impl Fn() + Copy + Send + Sync) {
    let records = RwSignal::new(Records::Current);
    let latest = StoredValue::new(0u32);
    let answers = Memo::new(move |_| reader.answers(&doc.whole().read()));
    let fetch = move || {
        *latest.write_value() += 1;
        let turn = latest.get_value();
        records.set(Records::Coming);
        spawn_local(async move {
            let fetched = async {
                let (_, data) = reader.fetch(&doc.worker()?, answers.get_untracked()).await?;
                if latest.get_value() == turn { doc.replace_data(data).await } else { Ok(()) }
            };
            let state = fetched
                .await
                .map_or_else(|failure| Records::Refused(cause(failure)), |()| Records::Current);
            if latest.get_value() == turn {
                records.set(state);
            }
        });
    };
    Effect::watch(
        move || answers.with(|_| ()),
        move |(), _, _| reader.is_served().then(fetch),
        false,
    );
    (records, fetch)
}

fn banner(tone: &str, text: String) -> impl IntoView + use<> {
    view! {
        <div class=format!("banner {tone}") role="alert">
            <Icon name="triangle-alert" />
            <p>{text}</p>
        </div>
    }
}

#[component]
pub fn Frame(doc: Doc, reader: ReportSource) -> impl IntoView {
    doc.lend_fonts();
    let (records, fetch) = follow(doc, reader);
    let has_errors = Memo::new(move |_| {
        doc.status().read().problems.iter().any(|it| it.severity == Severity::Error)
    });
    let unanswered = Memo::new(move |_| has_errors.get().then(|| doc.unanswered()).flatten());
    let is_ready =
        Memo::new(move |_| *records.read() == Records::Current && unanswered.read().is_none());
    let trouble = Memo::new(move |_| match (records.get(), unanswered.get(), doc.status().get()) {
        (Records::Coming, ..) => None,
        (Records::Refused(cause), ..) => Some(("error", cause)),
        (_, Some(labels), _) => Some((
            "warning",
            t_with("This report needs a value for {parameters}.", &[("parameters", &labels)]),
        )),
        (.., status) if status.stale.is_some() && !reader.is_served() => {
            status.stale.map(|why| ("warning", why))
        }
        (.., status) if status.details.is_some() => {
            Some(("warning", t("This group's records were not saved with the report.").to_owned()))
        }
        (.., status) => match status.problems.iter().find(|it| it.severity == Severity::Error) {
            Some(problem) => Some((
                "error",
                format!(
                    "{} {}",
                    t("The report has an error, so it is incomplete."),
                    problem.message
                ),
            )),
            None => {
                let notice = Some(reader.admission.get().notice)
                    .filter(|text| !text.is_empty() && !reader.is_live.get());
                status.lost.or(notice).map(|text| ("warning", text))
            }
        },
    });
    Effect::new(move || reader.is_barred.set(!is_ready.get()));
    Effect::new(move || {
        if let Some(("error", cause)) = trouble.get() {
            let is_refused = matches!(*records.read_untracked(), Records::Refused(_));
            let code = if is_refused { FaultCode::Server } else { FaultCode::Report };
            host::tell(&ToHost::Failed { fault: Fault::new(code, cause) });
        }
    });
    let trouble = move || trouble.get().map(|(tone, text)| banner(tone, text));
    if let Some(object) = reader.start.read_value().object {
        return view! {
            <main class="report-part">
                {trouble}{move || is_ready.get().then(|| part(doc, object))}
            </main>
        }
        .into_any();
    }

    let asks =
        doc.whole().read_untracked().prompts().iter().any(|(_, parameter)| !parameter.hidden);
    let has_groups =
        Memo::new(move |_| is_ready.get() && doc.with_viewed(|report| !report.groups.is_empty()));
    let is_roomy =
        || window().match_media(ROOMY).ok().flatten().is_some_and(|query| query.matches());
    let is_open = RwSignal::new(is_roomy());
    Effect::new(move |_| unanswered.read().is_some().then(|| is_open.set(true)));
    let close_if_covering = move |event: web_sys::MouseEvent| {
        if !is_roomy() && crate::browser::dom::closest(&event, ".node > :not(.twisty)").is_some() {
            is_open.set(false);
        }
    };
    let has_panel = Memo::new(move |_| asks || has_groups.get());
    let zoom = move |is_in: bool| {
        let now = doc.scale().get_untracked();
        let mut steps = ZOOM_STEPS.into_iter();
        let next = if is_in {
            steps.find(|step| *step > now + 0.01)
        } else {
            steps.rfind(|step| *step < now - 0.01)
        };
        next.into_iter().for_each(|scale| doc.zoom().set(Zoom::Scale(scale)));
    };
    let refresh = reader.admission.read_untracked().can_refresh.then(|| {
        let press = move || {
            reader.is_live.set(true);
            fetch();
        };
        view! {
            <IconButton
                icon="refresh-cw"
                label=t("Refresh")
                on_press=press
                disabled=Signal::derive(move || *records.read() == Records::Coming)
            />
        }
    });
    let is_exporting = Memo::new(move |_| doc.is_covered());
    let preview = move |_| pages::<false>(doc);
    let is_barred = Signal::derive(move || !is_ready.get());
    let age = move || {
        doc.status()
            .read()
            .data_date
            .filter(|_| is_ready.get())
            .map(|date| t_with("Data read {when}", &[("when", &clock::describe(date))]))
    };
    let task = Memo::new(move |_| {
        doc.status().read().progress.as_ref().map(|progress| t(&progress.task).to_owned())
    });
    let fraction =
        move || doc.status().read().progress.as_ref().map_or(0.0, |progress| progress.fraction);
    view! {
        <div class="viewer">
            <header>
                <div class="viewer-title">
                    <button
                        type="button"
                        class="icon-button"
                        aria-label=t("Parameters and groups")
                        title=t("Parameters and groups")
                        hidden=move || !has_panel.get()
                        aria-pressed=move || is_open.get().to_string()
                        on:click=move |_| is_open.update(|open| *open = !*open)
                    >
                        <Icon name="panel-left" />
                    </button>
                    <h1>{move || doc.whole().read().in_printing_language(&doc.name().read())}</h1>
                </div>
                <fieldset class="viewer-place" disabled=is_barred>
                    <Pager doc />
                    <Find doc />
                </fieldset>
                <div class="viewer-actions">
                    <LanguagePicker doc />
                    {refresh}
                    <IconButton
                        icon="printer"
                        label=t("Print")
                        disabled=is_barred
                        on_press=move || doc.print()
                    />
                    <button
                        type="button"
                        class="button primary"
                        disabled=is_barred
                        on:click=move |_| doc.open(Dialog::Export)
                    >
                        <Icon name="file-down" />
                        {t("Export")}
                    </button>
                </div>
            </header>
            <div class="workspace">
                <aside
                    class="explorer"
                    aria-label=t("Parameters and groups")
                    hidden=move || !is_open.get() || !has_panel.get()
                    on:click=close_if_covering
                >
                    {asks.then(|| view! { <Panel doc /> })}
                    {move || {
                        has_groups
                            .get()
                            .then(|| {
                                view! {
                                    <div class="explorer-body">
                                        <GroupTree doc />
                                    </div>
                                }
                            })
                    }}
                </aside>
                <main class="centre">
                    <Breadcrumb doc />
                    {trouble}
                    <div class="panes">
                        <For
                            each=move || is_ready.get().then(|| doc.tabs().drills.get())
                            key=Vec::clone
                            children=preview
                        />
                        {move || {
                            is_barred
                                .get()
                                .then(|| {
                                    view! {
                                        <div class="gate">
                                            {move || {
                                                (*records.read() == Records::Coming)
                                                    .then(|| {
                                                        view! {
                                                            <span
                                                                class="spinner"
                                                                role="status"
                                                                aria-label=t("Loading")
                                                            />
                                                        }
                                                    })
                                            }}
                                        </div>
                                    }
                                })
                        }}
                    </div>
                </main>
            </div>
            <footer class="status-bar">
                <span>{age}</span>
                {move || {
                    task.get()
                        .map(|task| {
                            view! {
                                <span class="progress">
                                    <progress aria-label=task value=fraction />
                                    <button
                                        type="button"
                                        class="link"
                                        on:click=move |_| doc.tell(request::Cancel)
                                    >
                                        {t("Cancel")}
                                    </button>
                                </span>
                            }
                        })
                }}
                <span class="spacer" />
                <div class="zoom">
                    <IconButton icon="zoom-out" label=t("Zoom out") on_press=move || zoom(false) />
                    <IconButton
                        icon="move-horizontal"
                        label=t("Fit width")
                        on_press=move || doc.zoom().set(Zoom::FitWidth)
                    />
                    <IconButton icon="zoom-in" label=t("Zoom in") on_press=move || zoom(true) />
                </div>
            </footer>
            {move || is_exporting.get().then(|| view! { <ExportDialog doc /> })}
        </div>
    }
    .into_any()
}

/// At its own size, or smaller if the window is.
fn part(doc: Doc, object: ObjectId) -> impl IntoView {
    let shown = RwSignal::new(None);
    Effect::new(move || {
        doc.edition().track();
        spawn_local(async move { drop(shown.try_set(Some(doc.ask(request::Part(object)).await))) });
    });
    move || match shown.get()? {
        Ok(page) => {
            let width = format!("{}px", (f64::from(page.width.0) / TWIPS_A_PIXEL).ceil());
            Some(view! { <figure style:width=width inner_html=page.svg /> }.into_any())
        }
        Err(failure) => Some(banner("error", cause(failure)).into_any()),
    }
}
