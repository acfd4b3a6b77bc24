//! The list of the report's alerts, and the dialog for one.

use beryl_editor::totals;
use beryl_model::{Alert, FieldRef, Report, same_name};
use beryl_protocol::Drill;
use leptos::prelude::*;

use super::conditions::Conditions;
use crate::ui::{Bind, Icon, IconButton, Row, count};
use crate::workspace::dialogs::Dialog;
use crate::workspace::doc::{Buttons, Doc, DoneFooter, Modal, Tab, data_fields};

#[component]
pub fn Alerts(doc: Doc) -> impl IntoView {
    doc.act(|editor| editor.enter(&[]));
    let row = move |alert: Alert| {
        let triggered =
            doc.status().read().alerts.iter().find(|found| found.name == alert.name).cloned();
        let state = match &triggered {
            Some(found) => format!("{} · {}", count(found.records, "record"), found.message),
            None => if alert.disabled { "Turned off" } else { "Not triggered" }.to_owned(),
        };
        let is_triggered = triggered.is_some();
        let view_records = triggered.map(|found| {
            let show = move |_| {
                doc.close_dialog();
                doc.show_tab(Tab::Drill(vec![Drill::Alert(found.name.clone())]));
            };
            view! {
                <button type="button" class="button" on:click=show>
                    "View Records"
                </button>
            }
        });
        let name = alert.name.clone();
        let label = format!("Edit {}", alert.name);
        view! {
            <li class:warning=is_triggered>
                <Icon name="bell" />
                <strong>{alert.name}<small>{state}</small></strong>
                {view_records}
                <IconButton
                    icon="pencil"
                    label
                    on_press=move || doc.open(Dialog::Alert(Some(name.clone())))
                />
            </li>
        }
    };
    view! {
        <Modal doc title="Report Alerts" icon="bell">
            <div class="modal-body chosen alerts">
                <ol data-empty="An alert shows the reader a message when records meet a condition.">
                    {move || doc.whole().read().alerts.iter().cloned().map(row).collect_view()}
                </ol>
            </div>
            <DoneFooter doc>
                <button
                    type="button"
                    class="button"
                    on:click=move |_| doc.open(Dialog::Alert(None))
                >
                    <Icon name="plus" />
                    "New alert…"
                </button>
            </DoneFooter>
        </Modal>
    }
}

fn testable(report: &Report) -> Vec<FieldRef> {
    [data_fields(report), totals(report)].concat()
}

#[component]
pub fn AlertDialog(doc: Doc, name: Option<String>) -> impl IntoView {
    let report = doc.report().get_untracked();
    let find =
        |name: &str| report.alerts.iter().find(|alert| same_name(&alert.name, name)).cloned();
    let free = (1..)
        .map(|number| format!("Alert {number}"))
        .find(|name| find(name).is_none())
        .unwrap_or_default();
    let old = name.as_deref().and_then(find).unwrap_or(Alert { name: free, ..Alert::default() });
    let conditions = Conditions::new(doc, Some(&old.condition), testable);
    let draft = RwSignal::new(old);
    let alert = Bind::from(draft);
    let on_delete = name
        .clone()
        .map(|name| Callback::new(move |()| doc.act(|editor| editor.delete_alert(&name))));
    let on_ok = Callback::new(move |()| {
        let alert = Alert { condition: untrack(|| conditions.formula())?, ..draft.get_untracked() };
        doc.act(|editor| editor.set_alert(name.as_deref(), alert))
    });
    view! {
        <Modal doc title="Alert" icon="bell">
            <div class="modal-body form">
                <Row label="Name">{alert.part(|alert| &mut alert.name).input("Name", "")}</Row>
                <Row label="Message">
                    {alert
                        .part(|alert| &mut alert.message)
                        .input("Message", "What the reader is told")}
                </Row>
                <Row label="Or by formula">
                    {alert
                        .part(|alert| &mut alert.message_formula)
                        .code("Message formula", "Such as {Orders.Customer} & \" is overdue\"")}
                </Row>
                <Row label="">
                    {alert.part(|alert| &mut alert.disabled).not().checkbox("Turned on")}
                </Row>
                <div class="inset">
                    {conditions.view("Triggered by a record that meets", "Add a condition.")}
                </div>
            </div>
            <Buttons doc on_ok on_delete />
        </Modal>
    }
}
