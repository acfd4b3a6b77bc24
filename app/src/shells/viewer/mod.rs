//! The read-only viewer that links lead to. It keeps nothing in the browser.

mod frame;
mod hosted;

use beryl_protocol::request;
use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::browser::address::{self, Target};
use crate::browser::dom::listen;
use crate::browser::language::{self, t, t_with};
use crate::browser::worker::{Failure, Worker};
use crate::browser::{host, storage};
use crate::features::sign_in::SignIn;
use crate::ui::{Icon, Logo, Toasts};
use crate::workspace::dialogs::AppDialog;
use crate::workspace::doc::{Opened, View};
use crate::workspace::print_for_reader;
use crate::workspace::{App, ReportSource};

/// What stands before the report.
#[derive(Clone, PartialEq)]
enum Access {
    /// The language is being loaded.
    Unworded,
    Waiting,
    /// With why the last one was refused.
    Password(String),
    SignIn,
    Refused(String),
    Open,
}

#[component]
pub fn Viewer() -> impl IntoView {
    if host::is_hosted() {
        return hosted::viewer();
    }
    let fragment = window().location().hash().unwrap_or_default();
    if fragment.starts_with("#/named/") {
        // A link to a report by its name, which only the designer can look up.
        drop(window().location().replace(&format!("./{fragment}")));
    }
    listen(&window(), "hashchange", |_: &web_sys::Event| drop(window().location().reload()));
    let address = address::read(&fragment);
    let locale = address.as_ref().ok().and_then(|(_, start)| start.locale);
    let server = crate::browser::server::Server::new();
    let reader = address.map(|(place, start)| ReportSource::new(server, place, start));
    let app = App::new(server, reader.as_ref().ok().copied());
    let access = RwSignal::new(Access::Unworded);
    let reader = match reader {
        Ok(reader) => reader,
        Err(cause) => {
            let shown = RwSignal::new(None);
            spawn_local(async move {
                language::speak(None).await;
                shown.set(Some(t(&cause.to_string()).to_owned()));
            });
            return (move || shown.get().map(|cause| notice(cause, false))).into_any();
        }
    };
    // It loads while the server answers.
    Worker::start(drop).retire();
    let enter = move |password: String| {
        spawn_local(async move {
            language::speak(locale).await;
            access.set(Access::Waiting);
            let has_password = !password.is_empty();
            let is_item = matches!(*reader.place.read_value(), Target::Item(_));
            access.set(match reader.admit(password).await {
                Err(_) if is_item && untrack(|| app.server.is_signed_out()) => Access::SignIn,
                Err(failure) if has_password => Access::Password(cause(failure)),
                Err(failure) => Access::Refused(cause(failure)),
                Ok(()) if reader.admission.read_untracked().needs_password => {
                    Access::Password(String::new())
                }
                Ok(()) => open(app, reader)
                    .await
                    .map_or_else(|failure| Access::Refused(cause(failure)), |()| Access::Open),
            });
        });
    };
    enter(String::new());
    let is_signed_in = Memo::new(move |_| app.server.user().is_some());
    Effect::watch(
        move || is_signed_in.get(),
        move |is_in, _, _| is_in.then(|| enter(String::new())),
        false,
    );

    let shown = move || match (access.get(), app.doc.get_untracked()) {
        (Access::Open, Some(doc)) => view! { <frame::Frame doc reader /> }.into_any(),
        (Access::Unworded, _) => view! {
            <main class="gate">
                <span class="spinner" />
            </main>
        }
        .into_any(),
        (Access::Refused(cause), _) => notice(cause, true),
        (Access::Password(refusal), _) => password_form(refusal, enter),
        (Access::SignIn, _) => view! {
            <main class="gate">
                <Logo />
                <h1>{t("Sign in to read this report")}</h1>
                <button
                    type="button"
                    class="button primary"
                    on:click=move |_| app.dialogs.open(AppDialog::SignIn)
                >
                    {t("Sign in…")}
                </button>
                {move || {
                    app.dialogs
                        .any(AppDialog::is_for_connecting)
                        .then(|| view! { <SignIn app token=None /> })
                }}
            </main>
        }
        .into_any(),
        _ => loading(),
    };
    view! {
        {shown}
        <Toasts notices=app.notices />
    }
    .into_any()
}

fn loading() -> AnyView {
    view! {
        <main class="gate" role="status">
            <span class="spinner" />
            {t("Loading the report…")}
        </main>
    }
    .into_any()
}

fn cause(failure: Failure) -> String {
    if let Failure::Failed(cause) = failure {
        t(&cause).to_owned()
    } else {
        t("It was cancelled.").to_owned()
    }
}

fn notice(text: String, can_retry: bool) -> AnyView {
    let retry = can_retry.then(|| {
        view! {
            <button type="button" class="button" on:click=|_| drop(window().location().reload())>
                {t("Try again")}
            </button>
        }
    });
    view! {
        <main class="gate">
            <Logo />
            <h1>{t("This report cannot be opened")}</h1>
            <p role="alert">{text}</p>
            {retry}
        </main>
    }
    .into_any()
}

fn password_form(refusal: String, enter: impl Fn(String) + 'static) -> AnyView {
    let password = RwSignal::new(String::new());
    let submit = move |event: web_sys::SubmitEvent| {
        event.prevent_default();
        enter(password.get_untracked());
    };
    request_animation_frame(|| crate::browser::dom::focus(".gate input"));
    view! {
        <main class="gate">
            <Icon name="lock" />
            <h1>{t("This report needs a password")}</h1>
            <form on:submit=submit>
                <input
                    type="password"
                    aria-label=t("Password")
                    autocomplete="off"
                    required
                    bind:value=password
                />
                <button type="submit" class="button primary">
                    {t("Open")}
                </button>
            </form>
            {(!refusal.is_empty())
                .then(|| {
                    view! {
                        <p class="prompt-error" role="alert">
                            {refusal}
                        </p>
                    }
                })}
        </main>
    }
    .into_any()
}

async fn open(app: App, reader: ReportSource) -> Result<(), Failure> {
    let worker = Worker::start(drop);
    let start = reader.start.get_value();
    let (mut report, data) = reader.fetch(&worker, start.parameters).await?;
    print_for_reader(&mut report, start.locale);
    worker.retire();
    let names = [reader.admission.get_untracked().name, report.properties.title.clone()];
    let name =
        names.into_iter().find(|name| !name.trim().is_empty()).unwrap_or(t("Report").to_owned());
    document().set_title(&report.in_printing_language(&name));
    let doc =
        app.adopt(Opened { entry: storage::new_entry(&name), report, data, view: View::Preview });
    // Someone else's report must not query a database with this reader's rights.
    doc.fetching().cancel();
    if !start.group.is_empty() {
        let missing =
            t_with("The report has no group “{name}”.", &[("name", &start.group.join(" › "))]);
        match doc.ask(request::GroupNamed(start.group)).await? {
            Some(drill) => doc.drill(drill),
            _ if start.object.is_some() => return Err(missing.into()),
            _ => app.notices.warn(missing),
        }
    }
    doc.page().set(start.page.unwrap_or(1).max(1));
    Ok(())
}
