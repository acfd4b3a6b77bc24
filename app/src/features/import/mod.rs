//! The import dialog: shows how a data file is understood, and lets the user correct it.

mod notes;
mod options;
mod rows;
mod totals;

use beryl_model::{ReadOptions, Source, TableDef};
use beryl_protocol::{Inspection, Sample, request};
use beryl_value::Kind;
use leptos::prelude::*;
use leptos::task::spawn_local;
pub use notes::{ImportNotes, loss_label};

use crate::browser::files::Named;
use crate::browser::worker::{Failure, Worker};
use crate::ui::{Icon, ModalFrame, count};
use crate::workspace::dialogs::AppDialog;
use crate::workspace::{App, Import};

/// What the user has chosen, and what the file comes to that way.
#[derive(Clone, Copy)]
struct Trial {
    options: RwSignal<ReadOptions>,
    types: RwSignal<Vec<(String, Kind)>>,
    seen: RwSignal<Option<Inspection>>,
    /// Whether `seen` is from before the last change.
    stale: RwSignal<bool>,
}

impl Trial {
    fn sample<T>(self, read: impl FnOnce(&Sample) -> T) -> Option<T> {
        self.seen.with(|seen| seen.as_ref()?.sample.as_ref().ok().map(read))
    }

    /// Reads the file again after each change, in a worker that ends with the dialog.
    fn follow(self, file: Named) {
        let worker = Worker::start(drop);
        let latest = StoredValue::new(0);
        Effect::new(move || {
            let options = self.options.get();
            let types = self.types.get();
            *latest.write_value() += 1;
            let turn = latest.get_value();
            self.stale.set(true);
            drop(worker.call(request::Cancel, None));
            let answer = worker.call(
                request::InspectFile { file_name: file.name.clone(), options, types },
                Some(&file.blob),
            );
            spawn_local(async move {
                let seen = match answer.await.map(|answer| answer.reply) {
                    Ok(seen) => *seen,
                    Err(Failure::Failed(message)) => Inspection::failed(message),
                    Err(Failure::Cancelled) => return,
                };
                if latest.try_get_value() == Some(turn) {
                    self.seen.set(Some(seen));
                    self.stale.set(false);
                }
            });
        });
    }

    /// The user has now seen the guesses, so they are kept as choices.
    fn table(self) -> Option<TableDef> {
        let (mut table, guesses) =
            self.sample(|sample| (sample.table.clone(), sample.guesses.clone()))?;
        let Source::File { options, .. } = &mut table.source else { return None };
        options.header_row = options.header_row.or(guesses.header_row);
        options.decimal_mark = options.decimal_mark.or(guesses.decimal_mark);
        options.date_order = options.date_order.or(guesses.date_order);
        options.keep_rows.extend(guesses.keep_rows);
        options.drop_rows.extend(guesses.drop_rows);
        Some(table)
    }
}

#[component]
pub fn ImportDialog(app: App, import: Import) -> impl IntoView {
    let (options, types) = import.start.clone().map_or_else(Default::default, |table| {
        (
            table.source.read_options(),
            table.fields.into_iter().map(|field| (field.name, field.kind)).collect(),
        )
    });
    let options = RwSignal::new(options);
    let types = RwSignal::new(types);
    let trial = Trial { options, types, seen: RwSignal::new(None), stale: RwSignal::new(true) };
    trial.follow(import.file.clone());

    let close = move || {
        app.dialogs.close(AppDialog::Import);
        app.import.set(None);
    };
    let accept = move |_| {
        if let Some((table, Import { file, accept, .. })) =
            untrack(|| trial.table().zip(app.import.get()))
        {
            if let Some(seen) = trial.seen.get_untracked() {
                app.remember_tables(&file, seen);
            }
            close();
            accept(file, table);
        }
    };
    let is_first_use = import.start.is_none();
    let has_lists = Memo::new(move |_| {
        let has_lists = |seen: &Inspection| {
            seen.tables.len() > 1 && matches!(seen.format.as_str(), "JSON" | "XML")
        };
        is_first_use && trial.seen.read().as_ref().is_some_and(has_lists)
    });
    let use_all = move |_| {
        if let Some(Import { file, .. }) = app.import.get_untracked() {
            close();
            app.use_data_set(file);
        }
    };
    let as_data_set = move || {
        has_lists.get().then(|| {
            view! {
                <button type="button" class="button wide" on:click=use_all>
                    <Icon name="braces" />
                    "Use them all, as a DataSet"
                </button>
            }
        })
    };
    let reset = move |_| {
        options.update(|options| {
            *options = ReadOptions { table: options.table.take(), ..ReadOptions::default() }
        });
        types.set(Vec::new());
    };
    let is_untouched = move || {
        types.read().is_empty()
            && ReadOptions { table: None, ..options.get() } == ReadOptions::default()
    };
    let size = move || {
        trial.sample(|sample| {
            format!(
                "{}, {}",
                count(sample.rows, "record"),
                count(sample.table.fields.len() as u32, "column")
            )
        })
    };
    let note = |text: String| {
        view! {
            <li class="warning">
                <Icon name="triangle-alert" />
                <span>{text}</span>
            </li>
        }
    };
    let notes = move || {
        let notes =
            trial.sample(|sample| sample.notes.clone()).filter(|notes| !notes.is_empty())?;
        Some(view! {
            <ul class="import-notes" aria-label="Notes" tabindex="0">
                {notes.into_iter().map(note).collect_view()}
            </ul>
        })
    };
    let failure = move || {
        let cause = trial.seen.with(|seen| seen.as_ref()?.sample.as_ref().err().cloned())?;
        Some(view! {
            <p class="refusal" role="alert">
                <Icon name="circle-alert" />
                {format!("It cannot be read this way: {}.", cause.trim_end_matches('.'))}
            </p>
        })
    };
    view! {
        <ModalFrame
            title="Import Data"
            icon="table"
            class="import"
            on_close=Callback::new(move |()| close())
        >
            <div class="import-body">
                <section
                    class="import-options"
                    aria-label="How to read the file"
                    tabindex="-1"
                    autofocus
                >
                    <h3 title=import.file.name.clone()>{import.file.name.clone()}</h3>
                    <p>
                        {move || {
                            trial.seen.with(|seen| seen.as_ref().map(|seen| seen.format.clone()))
                        }}
                    </p>
                    {options::controls(trial)}
                    {as_data_set}
                </section>
                <section
                    class="import-result"
                    aria-label="Result"
                    aria-busy=move || trial.stale.get().to_string()
                >
                    {notes}
                    {failure}
                    {totals::table(trial)}
                    {rows::table(trial)}
                </section>
            </div>
            <footer class="modal-buttons">
                <button type="button" class="button" disabled=is_untouched on:click=reset>
                    "Guess again"
                </button>
                <span class="import-size" role="status">
                    {move || {
                        if trial.stale.get() {
                            view! {
                                <span class="spinner" />
                                "Reading…"
                            }
                                .into_any()
                        } else {
                            size().into_any()
                        }
                    }}
                </span>
                <span class="spacer" />
                <button type="button" class="button" on:click=move |_| close()>
                    "Cancel"
                </button>
                <button
                    type="button"
                    class="button primary"
                    disabled=move || trial.stale.get() || trial.sample(|_| ()).is_none()
                    on:click=accept
                >
                    "Import"
                </button>
            </footer>
        </ModalFrame>
    }
}
