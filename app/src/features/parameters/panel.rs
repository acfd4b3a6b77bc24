//! Where the reader gives the parameters their values. Each takes effect as it is given.

use beryl_model::{Parameter, same_name};
use leptos::prelude::*;

use super::entries::entries_view;
use crate::browser::language::{t, t_with};
use crate::ui::{Bind, IconButton};
use crate::workspace::doc::{Doc, Modal};

fn prompt(doc: Doc, parameter: Parameter) -> impl IntoView {
    let label = parameter.label().to_owned();
    let name = parameter.name.clone();
    let given = Memo::new(move |_| {
        let whole = doc.whole().get();
        whole
            .prompts()
            .iter()
            .find(|(_, it)| same_name(&it.name, &name))
            .map(|(_, it)| it.entries().to_vec())
    });
    // What was refused stays in sight, to be mended.
    let refused = RwSignal::new(None::<(Vec<String>, String)>);
    Effect::new(move || given.with(|_| refused.set(None)));
    let own = label.clone();
    Effect::new(move || {
        if refused.read().is_some() {
            let own = own.clone();
            doc.refused_prompts().write_value().push(own.clone());
            on_cleanup(move || doc.refused_prompts().write_value().retain(|other| *other != own));
        }
    });
    let name = parameter.name.clone();
    let set = Callback::new(move |entries: Vec<String>| {
        let outcome = doc.act(|editor| editor.answer(&name, &entries));
        refused.set(outcome.err().map(|refusal| (entries, refusal.0)));
    });
    let value =
        Signal::derive(move || refused.get().map(|(entries, _)| entries).or_else(|| given.get()));
    let name = parameter.name.clone();
    let usual = Memo::new(move |_| {
        doc.whole().track();
        doc.peek(|editor| editor.reset_entries(&name))
    });
    let tip = t_with("Reset {name}", &[("name", &label)]);
    let caption = label.clone();
    let reset = move || {
        let tip = tip.clone();
        let entries = usual.get().filter(|usual| value.get().as_ref() != Some(usual))?;
        let on_press = move || set.run(entries.clone());
        Some(view! { <IconButton icon="rotate-ccw" label=tip on_press /> })
    };
    view! {
        <li class="prompt">
            <h3>
                {caption}{parameter.optional.then(|| view! { <small>{t("optional")}</small> })}
                <span class="spacer" />{reset}
            </h3>
            {entries_view(doc, parameter, label, true, Bind { value, set })}
            {move || {
                refused
                    .get()
                    .map(|(_, cause)| {
                        view! {
                            <p class="prompt-error" role="alert">
                                {cause}
                            </p>
                        }
                    })
            }}
        </li>
    }
}

fn prompts(doc: Doc, with_hidden: bool) -> impl IntoView {
    let all = Memo::new(move |_| {
        let whole = doc.whole().get();
        let asked =
            whole.prompts().into_iter().filter(|(_, parameter)| with_hidden || !parameter.hidden);
        asked
            .map(|(_, parameter)| Parameter { values: None, ..whole.as_prompted(parameter) })
            .collect::<Vec<_>>()
    });
    view! {
        <ul class="prompts">
            {move || {
                all.get()
                    .into_iter()
                    .map(|parameter| untrack(|| prompt(doc, parameter)))
                    .collect_view()
            }}
        </ul>
    }
}

#[component]
pub fn Panel(doc: Doc) -> impl IntoView {
    view! {
        <section class="parameter-panel" aria-label=t("Parameters")>
            <h2 class="panel-title">{t("Parameters")}</h2>
            {prompts(doc, false)}
        </section>
    }
}

#[component]
pub fn Prompts(doc: Doc) -> impl IntoView {
    view! {
        <Modal doc title="Parameter Values" icon="sliders-horizontal" class="small live">
            <div class="modal-body">{prompts(doc, true)}</div>
            <footer class="modal-buttons">
                <span class="spacer" />
                <button type="button" class="button primary" on:click=move |_| doc.close_dialog()>
                    "Done"
                </button>
            </footer>
        </Modal>
    }
}
