//! The Workbench: this browser's reports, gathered into projects.

use beryl_model::{Report, Severity};
use beryl_saving::LocalReport;
use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::browser::preferences;
use crate::browser::storage;
use crate::ui::{Bind, Icon, ModalFrame, count, picking};
use crate::workspace::dialogs::AppDialog;
use crate::workspace::projects::{PROJECTS, Project};
use crate::workspace::{App, MOST_OPEN};

/// What the Dependency Checker says of a stored report, in a line.
async fn verdict(id: &str) -> Option<String> {
    fn errors(report: &Report) -> Vec<String> {
        let problems = [beryl_formula::check(report), beryl_query::command_problems(report)];
        let errors = problems.into_iter().flatten().filter(|it| it.severity == Severity::Error);
        errors.map(|it| format!("{}: {}", it.place.describe(report), it.message)).collect()
    }
    let report = storage::load(id).await.ok()??.report;
    let errors = report.map_or_else(|error| vec![error.to_string()], |report| errors(&report));
    Some(errors.first().map_or("No errors".to_owned(), |first| {
        format!("{}. {first}", count(errors.len() as u32, "error"))
    }))
}

fn project(
    app: App,
    entries: RwSignal<Vec<LocalReport>>,
    own: Bind<Project>,
    remove: AnyView,
) -> AnyView {
    let reports = own.part(|it| &mut it.reports);
    let verdicts = RwSignal::new(Vec::<(String, String)>::new());
    let usable = move || {
        reports.value.get().into_iter().flatten().filter(|id| app.may_use(id)).collect::<Vec<_>>()
    };
    let ids = move || untrack(usable);
    let others = move || {
        let own = reports.value.get().unwrap_or_default();
        let is_offered = |it: &LocalReport| !own.contains(&it.id) && app.may_use(&it.id);
        entries.get().into_iter().filter(is_offered).map(|it| (it.id, it.name)).collect()
    };
    let row = move |index: usize, id: Bind<String>| {
        let id = move || id.value.get().unwrap_or_default();
        let is_anothers = move || !app.may_use(&id());
        let name = move || match is_anothers() {
            true => Some("A report of a user who is not signed in".to_owned()),
            false => entries.read().iter().find(|it| it.id == id()).map(|it| it.name.clone()),
        };
        let verdict = move || {
            verdicts.get().into_iter().find(|it| it.0 == id() && !is_anothers()).map(|it| it.1)
        };
        let open = move |_| {
            app.open_stored(untrack(id));
            app.dialogs.close(AppDialog::Workbench);
        };
        view! {
            <li>
                <button type="button" class="row" disabled=is_anothers on:click=open>
                    <Icon name="file-text" />
                    <span>{name}</span>
                    <small title=verdict>{verdict}</small>
                </button>
                {reports.raise_button(index, "Move up")}
                {reports.remove_button(index, "Take out of the project")}
            </li>
        }
        .into_any()
    };
    let open_all = move |_| {
        let ids = ids();
        app.dialogs.close(AppDialog::Workbench);
        app.attempt(async move {
            for id in ids.into_iter().take(MOST_OPEN) {
                app.show_stored(id).await?;
            }
            Ok(())
        });
    };
    let check = move |_| {
        let ids = ids();
        verdicts.set(Vec::new());
        spawn_local(async move {
            for id in ids {
                let found = verdict(&id).await.unwrap_or_else(|| "It cannot be read".to_owned());
                verdicts.try_update(|all| all.push((id, found)));
            }
        });
    };
    let is_empty = move || usable().is_empty();
    view! {
        <li class="project" aria-label=move || own.value.get().map(|it| it.name)>
            <div class="sentence">
                {own.part(|it| &mut it.name).input("Project name", "Name")}
                {picking("Add a report", others, move |id| reports.update(|all| all.push(id)))}
                <button type="button" class="button" disabled=is_empty on:click=check>
                    "Check"
                </button> <button type="button" class="button" disabled=is_empty on:click=open_all>
                    "Open all"
                </button> {remove}
            </div>
            <ul data-empty="No reports yet.">{reports.each(row)}</ul>
        </li>
    }
    .into_any()
}

pub fn dialog(app: App) -> AnyView {
    let projects = preferences::remembered(PROJECTS, Vec::<Project>::new());
    let entries = RwSignal::new(Vec::new());
    spawn_local(async move {
        let Ok(stored) = storage::list().await else { return };
        let is_stored = |id: &String| stored.iter().any(|entry| entry.id == *id);
        projects
            .try_update(|all| all.iter_mut().for_each(|project| project.reports.retain(is_stored)));
        entries.try_set(stored);
    });
    let all = Bind::from(projects);
    let new = move || {
        let reports = app.doc.get_untracked().map(|doc| doc.id()).into_iter().collect();
        Some(Project { name: format!("Project {}", projects.read_untracked().len() + 1), reports })
    };
    let each = move |index, own| {
        project(
            app,
            entries,
            own,
            all.remove_button(index, "Delete the project, and keep its reports"),
        )
    };
    view! {
        <ModalFrame
            title="Workbench"
            icon="folder-kanban"
            class="workbench"
            on_close=Callback::new(move |()| app.dialogs.close(AppDialog::Workbench))
        >
            <div class="modal-body chosen">
                <ol data-empty="A project gathers this browser's reports, to open or check them together.">
                    {all.each(each)}
                </ol>
            </div>
            <footer class="modal-buttons">
                {all.add_button("New project", new)} <span class="spacer" />
                <button
                    type="button"
                    class="button primary"
                    on:click=move |_| app.dialogs.close(AppDialog::Workbench)
                >
                    "Done"
                </button>
            </footer>
        </ModalFrame>
    }
    .into_any()
}
