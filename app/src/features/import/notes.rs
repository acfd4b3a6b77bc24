//! Lists what did not carry over from a Crystal report.

use beryl_protocol::ImportNote;
use leptos::prelude::*;

use crate::ui::ModalFrame;
use crate::workspace::App;
use crate::workspace::dialogs::AppDialog;

#[component]
pub fn ImportNotes(app: App, mut notes: Vec<ImportNote>) -> impl IntoView {
    let close = move || app.dialogs.close_all(|it| matches!(it, AppDialog::ImportNotes(_)));
    let row = |ImportNote { is_left_out, place, message }| {
        view! {
            <tr>
                <td class:left-out=is_left_out>
                    {if is_left_out { "Left out" } else { "Approximated" }}
                </td>
                <th scope="row">{place}</th>
                <td>{message}</td>
            </tr>
        }
    };
    notes.sort_by_key(|note| !note.is_left_out);
    view! {
        <ModalFrame
            title="Opened from Crystal Reports"
            icon="file-input"
            class="crystal-notes"
            on_close=Callback::new(move |()| close())
        >
            <div class="modal-body" tabindex="0">
                <p>"These parts did not carry over as they were. Your .rpt file is unchanged."</p>
                <table>
                    <thead>
                        <tr>
                            <th scope="col">"Result"</th>
                            <th scope="col">"Where"</th>
                            <th scope="col">"Details"</th>
                        </tr>
                    </thead>
                    <tbody>{notes.into_iter().map(row).collect_view()}</tbody>
                </table>
            </div>
            <footer class="modal-buttons">
                <span class="spacer" />
                <button type="button" class="button primary" autofocus on:click=move |_| close()>
                    "OK"
                </button>
            </footer>
        </ModalFrame>
    }
}
