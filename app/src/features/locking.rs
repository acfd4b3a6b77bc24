//! The rows of a form that give PDFs passwords and permissions.

use beryl_model::{FieldRef, Locking, Password, PdfRight, Report};
use leptos::prelude::*;

use crate::ui::{Bind, Row, options, picking};
use crate::workspace::doc::{Doc, data_fields};

#[derive(Clone, Copy, PartialEq)]
enum Way {
    None,
    Fixed,
    Formula,
}

/// What a form begins with.
pub fn remembered(report: &Report) -> Locking {
    let formula = Some(report.password_formula.clone()).filter(|text| !text.is_empty());
    Locking { password: formula.map(Password::Formula), ..Locking::default() }
}

/// For a trial in the browser, which cannot open what a server has sealed.
pub fn unsealed(mut locking: Locking) -> Locking {
    for password in locking.passwords_mut() {
        if let Password::Sealed(sealed) = password {
            *password = Password::Fixed(std::mem::take(sealed));
        }
    }
    locking
}

fn way_of(password: &Option<Password>) -> Way {
    match password {
        None => Way::None,
        Some(Password::Fixed(_) | Password::Sealed(_)) => Way::Fixed,
        Some(Password::Formula(_)) => Way::Formula,
    }
}

fn fixed_input(password: Bind<Option<Password>>, label: &'static str) -> AnyView {
    let is_shown = RwSignal::new(false);
    let text = move || match password.value.get().flatten() {
        Some(Password::Fixed(text)) => text,
        _ => String::new(),
    };
    let is_sealed = move || matches!(password.value.get().flatten(), Some(Password::Sealed(_)));
    view! {
        <div class="with-placeholders fixed-password">
            <input
                type=move || if is_shown.get() { "text" } else { "password" }
                aria-label=label
                placeholder=move || if is_sealed() { "As it was saved" } else { "" }
                autocomplete="new-password"
                spellcheck="false"
                prop:value=text
                on:input=move |event| {
                    password.set.run(Some(Password::Fixed(event_target_value(&event))))
                }
            />
            {Bind::from(is_shown).checkbox("Show")}
        </div>
    }
    .into_any()
}

fn formula_input(doc: Doc, password: Bind<Option<Password>>, label: &'static str) -> AnyView {
    let text = password.case(|it| match it {
        Some(Password::Formula(text)) => Some(text),
        _ => None,
    });
    let fields = move || {
        let whole = doc.whole().get_untracked();
        let parameters = whole.parameters.iter().map(|it| FieldRef::Parameter(it.name.clone()));
        let fields = data_fields(&whole).into_iter().chain(parameters);
        fields.map(|it| (it.to_string(), beryl_editor::full_label(&whole, &it))).collect()
    };
    let add = move |field: String| text.update(|text| text.push_str(&field));
    view! {
        <div class="with-placeholders" role="group" aria-label="With fields">
            {text.input(label, "ToText({Staff.Born}, \"ddMMyyyy\")")}
            {picking("Insert", fields, add)}
        </div>
    }
    .into_any()
}

/// The labels are those of the choice, of a fixed password, and of a formula.
fn password_rows(
    doc: Doc,
    password: Bind<Option<Password>>,
    [label, of_fixed, of_formula]: [&'static str; 3],
    none: &'static str,
) -> AnyView {
    let way = password.view(
        |it| Some(way_of(&it)),
        |it, way| {
            *it = match way {
                Way::None => None,
                Way::Fixed => Some(Password::Fixed(String::new())),
                Way::Formula => Some(Password::Formula(String::new())),
            }
        },
    );
    let ways = options([
        (Way::None, none),
        (Way::Fixed, "A fixed password"),
        (Way::Formula, "A password from a formula"),
    ]);
    let chosen = Memo::new(move |_| way.value.get());
    let input = move || {
        let input = match chosen.get()? {
            Way::None => return None,
            Way::Fixed => untrack(|| fixed_input(password, of_fixed)),
            Way::Formula => untrack(|| formula_input(doc, password, of_formula)),
        };
        Some(view! { <Row label="">{input}</Row> })
    };
    view! {
        <Row label>{way.choose(label, ways)}</Row>
        {input}
    }
    .into_any()
}

fn forbidding(forbid: Bind<Vec<PdfRight>>, right: PdfRight) -> AnyView {
    let is_forbidden = forbid.view(
        move |all| Some(all.contains(&right)),
        move |all, is_forbidden| {
            all.retain(|other| *other != right);
            all.extend(is_forbidden.then_some(right));
        },
    );
    is_forbidden.checkbox(right.label())
}

/// They stay in sight for another format while they hold anything, so that nobody takes its file
/// for a locked one.
pub fn rows(doc: Doc, locking: Bind<Locking>, is_pdf: Signal<bool>) -> AnyView {
    let is_used = move || locking.value.read().as_ref().is_some_and(|it| !it.is_empty());
    let has_owner = move || {
        let locking = locking.value.get().unwrap_or_default();
        !locking.forbid.is_empty() || locking.owner_password.is_some()
    };
    let forbid = locking.part(|it| &mut it.forbid);
    let opening = ["Password", "Fixed password", "Password formula"];
    let of_owner = ["Full access", "Owner's password", "Owner's password formula"];
    view! {
        <Show when=move || {
            is_pdf.get() || is_used()
        }>
            {password_rows(doc, locking.part(|it| &mut it.password), opening, "None")}
            <Row label="Forbid">
                <div class="rights" role="group" aria-label="Forbid">
                    {PdfRight::ALL.iter().map(|right| forbidding(forbid, *right)).collect_view()}
                </div>
            </Row>
            <Show when=has_owner>
                {password_rows(
                    doc,
                    locking.part(|it| &mut it.owner_password),
                    of_owner,
                    "For nobody",
                )}
            </Show>
        </Show>
    }
    .into_any()
}
