//! Gives each dialog of the stack its view.

use leptos::prelude::*;

use crate::features::commands::Palette;
use crate::features::export::ExportDialog;
use crate::features::folders::{self, Location};
use crate::features::import::{ImportDialog, ImportNotes};
use crate::features::sign_in::SignIn;
use crate::features::workshop::Workshop;
use crate::features::{
    database, experts, migration, olap, options, parameters, people, preview, repository, sharing,
    universes, wizards, workbench,
};
use crate::ui::QuestionDialog;
use crate::workspace::App;
use crate::workspace::dialogs::{AppDialog, DatabaseDialog, DatabaseTab, Dialog, Layer};
use crate::workspace::doc::Doc;

#[component]
pub fn DialogStack(app: App) -> impl IntoView {
    let in_sight = move || {
        let shown = app.doc.get();
        let mut layers = app.dialogs.layers();
        layers.retain(|(_, layer)| !matches!(layer, Layer::Report(doc, _) if Some(*doc) != shown));
        layers
    };
    let show = move |(id, layer)| match layer {
        Layer::Report(doc, dialog) => report_dialog(doc, dialog),
        Layer::App(dialog) => app_dialog(app, dialog),
        Layer::Question(question) => {
            let on_answer = Callback::new(move |goes_ahead| app.dialogs.answer(id, goes_ahead));
            view! { <QuestionDialog question on_answer /> }.into_any()
        }
    };
    view! { <For each=in_sight key=|(id, _)| *id children=move |layer| untrack(|| show(layer)) /> }
}

fn report_dialog(doc: Doc, dialog: Dialog) -> AnyView {
    match dialog {
        Dialog::Database(dialog) => database::dialog(doc, dialog),
        Dialog::DataSource
            if doc.table().is_none() && !doc.report().read_untracked().tables.is_empty() =>
        {
            database::dialog(doc, DatabaseDialog::Expert(DatabaseTab::Data))
        }
        Dialog::DataSource => view! { <experts::DataSource doc /> }.into_any(),
        Dialog::Styles => view! { <experts::StylesDialog doc /> }.into_any(),
        Dialog::Select => view! { <experts::SelectExpert doc /> }.into_any(),
        Dialog::Group => view! { <experts::GroupExpert doc /> }.into_any(),
        Dialog::Sort => view! { <experts::SortExpert doc /> }.into_any(),
        Dialog::GroupSort => view! { <experts::GroupSortExpert doc /> }.into_any(),
        Dialog::Summary(id) => view! { <experts::SummaryDialog doc id /> }.into_any(),
        Dialog::Subreport(id) => view! { <experts::SubreportDialog doc id /> }.into_any(),
        Dialog::Parameter(name) => view! { <parameters::Definition doc name /> }.into_any(),
        Dialog::RunningTotal(name) => view! { <experts::RunningTotalDialog doc name /> }.into_any(),
        Dialog::Alert(name) => view! { <experts::AlertDialog doc name /> }.into_any(),
        Dialog::Alerts => view! { <experts::Alerts doc /> }.into_any(),
        Dialog::Prompts => view! { <parameters::Prompts doc /> }.into_any(),
        Dialog::Explain => view! { <preview::Explain doc /> }.into_any(),
        Dialog::Section => view! { <experts::SectionExpert doc /> }.into_any(),
        Dialog::CrossTab(id) => view! { <experts::CrossTabExpert doc id /> }.into_any(),
        Dialog::Olap(path) => olap::expert(doc, path),
        Dialog::Plot(id) => view! { <experts::PlotExpert doc id /> }.into_any(),
        Dialog::Highlighting(id) => view! { <experts::HighlightingExpert doc id /> }.into_any(),
        Dialog::PageSetup => view! { <experts::PageSetupDialog doc /> }.into_any(),
        Dialog::Languages => view! { <experts::LanguagesDialog doc /> }.into_any(),
        Dialog::Attachments => view! { <experts::AttachmentsDialog doc /> }.into_any(),
        Dialog::EInvoice => view! { <experts::EInvoiceExpert doc /> }.into_any(),
        Dialog::Stationery => view! { <experts::StationeryDialog doc /> }.into_any(),
        Dialog::Wizard(wizard) => wizards::dialog(doc, wizard),
        Dialog::Template => wizards::template_expert(doc),
        Dialog::Accessibility => super::problems::accessibility_check(doc),
        Dialog::Options => options::dialog(doc),
        Dialog::Export => view! { <ExportDialog doc /> }.into_any(),
        Dialog::Share => view! { <sharing::Share doc /> }.into_any(),
        Dialog::Schedules => view! { <sharing::Schedules doc /> }.into_any(),
        Dialog::Palette => view! { <Palette doc /> }.into_any(),
        Dialog::Workshop(place) => view! { <Workshop doc place /> }.into_any(),
    }
}

fn app_dialog(app: App, dialog: AppDialog) -> AnyView {
    match dialog {
        AppDialog::SignIn => view! { <SignIn app token=None /> }.into_any(),
        AppDialog::SetUp(token) => {
            // Someone with a report open is in the middle of something, such as sharing it.
            let connects = app.doc.read_untracked().is_none();
            view! { <SignIn app token=Some(token) connects /> }.into_any()
        }
        AppDialog::Connections => view! { <database::Connections app /> }.into_any(),
        AppDialog::Universes => universes::editor(app),
        AppDialog::Folders(folder) => folders::browser(app, folder.map(Location::Folder), None),
        AppDialog::SaveAs => folders::browser(app, None, app.doc.get_untracked()),
        AppDialog::WaitingSaves => folders::browser(app, Some(Location::Waiting), None),
        AppDialog::Versions(item) => folders::versions(app, item),
        AppDialog::Rights(item) => folders::rights(app, item),
        AppDialog::Account => people::account(app),
        AppDialog::People => people::administration(app),
        AppDialog::AddToRepository => app.doc.get_untracked().map(repository::adding).into_any(),
        AppDialog::Workbench => workbench::dialog(app),
        AppDialog::Migration => migration::dialog(app),
        AppDialog::Import => {
            (move || app.import.get().map(|import| view! { <ImportDialog app import /> }))
                .into_any()
        }
        AppDialog::ImportNotes(notes) => view! { <ImportNotes app notes /> }.into_any(),
    }
}
