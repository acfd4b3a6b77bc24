//! The first screen: drop a file, start blank, open a sample or go back to a recent report.

mod recent;
mod samples;

use leptos::prelude::*;

use crate::ui::{Icon, IconButton, Logo};
use crate::workspace::App;
use crate::workspace::dialogs::{AppDialog, DatabaseDialog, DatabaseTab, Dialog, Wizard};

#[component]
pub fn StartPage(app: App) -> impl IntoView {
    let theme = move || {
        let (icon, label) =
            if app.dark.get() { ("sun", "Light Theme") } else { ("moon", "Dark Theme") };
        view! { <IconButton icon label on_press=move || app.dark.update(|dark| *dark = !*dark) /> }
    };
    let from_database =
        move |_| app.begin_with(Dialog::Database(DatabaseDialog::Expert(DatabaseTab::Data)));
    let wizard =
        move |(icon, name, about, dialog): (&'static str, &'static str, &'static str, Dialog)| {
            view! {
                <li>
                    <button
                        type="button"
                        class="recent-report"
                        on:click=move |_| app.begin_with(dialog.clone())
                    >
                        <Icon name=icon />
                        <span>
                            <strong>{name}</strong>
                            <small>{about}</small>
                        </span>
                    </button>
                </li>
            }
        };
    let wizards = [
        ("rows-3", "Standard", "A list, with groups and totals", Dialog::Wizard(Wizard::Standard)),
        ("table-2", "Cross-Tab", "Totals by row and column", Dialog::Wizard(Wizard::CrossTab)),
        ("tags", "Mailing Label", "Avery sheets, or any size", Dialog::Wizard(Wizard::Labels)),
        ("box", "OLAP", "A grid from a cube", Dialog::Olap(None)),
    ];
    view! {
        <div class="start">
            <header>
                <Logo />
                <b>"Beryl"</b>
                <span class="spacer" />
                <crate::features::people::AccountButtons app />
                {theme}
            </header>
            <main>
                {crate::features::sharing::failed_runs(app)} <section class="welcome">
                    <div>
                        <h1>"From your data to a finished report"</h1>
                        <p>
                            "Design listings, statements and invoices in bands, preview them \
                             live, and export to PDF, Excel or Word. It all runs in this \
                             browser, online or off."
                        </p>
                        <div class="actions">
                            <button
                                type="button"
                                class="button primary large"
                                on:click=move |_| app.open_blank()
                            >
                                <Icon name="file-plus" />
                                "Blank report"
                            </button>
                            <button
                                type="button"
                                class="button large"
                                on:click=move |_| app.choose_files()
                            >
                                <Icon name="folder-open" />
                                "Open a file…"
                            </button>
                            <button type="button" class="button large" on:click=from_database>
                                <Icon name="database" />
                                "From a database"
                            </button>
                        </div>
                        <button
                            type="button"
                            class="link migrate"
                            on:click=move |_| app.dialogs.open(AppDialog::Migration)
                        >
                            "Migrate a folder of Crystal reports…"
                        </button>
                    </div>
                    <button type="button" class="drop-zone" on:click=move |_| app.choose_files()>
                        <Icon name="file-up" />
                        <strong>"Drop a data file here"</strong>
                        <span>
                            "It becomes a listing at once, and never leaves this computer. \
                             Crystal .rpt files open too."
                        </span>
                    </button>
                </section> <section aria-label="Wizards">
                    <h2>"Wizards"</h2>
                    <ul class="recent wizards">{wizards.map(wizard)}</ul>
                </section> <recent::Recent app /> <samples::Samples app />
            </main>
            <footer>"Crystal Reports is a trademark of SAP. Beryl is independent of SAP."</footer>
        </div>
    }
}
