//! The Formula Expert: makes the formula in hand from a custom function, by filling in a form.

use beryl_editor::{FunctionCall, formula_of_call};
use beryl_folders::{Filter, Item, ItemKind, Piece};
use beryl_formula::edit::FunctionSignature;
use beryl_model::{CustomFunction, Formula, SharedPart};
use leptos::prelude::*;

use super::arguments::argument_table;
use super::state::Shop;
use crate::browser::dom::step_focus;
use crate::browser::worker::Failure;
use crate::features::repository::{piece, sentences};
use crate::ui::{Branch, Footer, Icon, ModalFrame, Tasks};

#[derive(Clone, Copy)]
struct Form {
    shop: Shop,
    tasks: Tasks,
    call: RwSignal<Option<FunctionCall>>,
    /// Where the function is from, if the report is yet to get it.
    shared: RwSignal<Option<(Item, Piece)>>,
    /// The repository's item that was picked last, whose function may still be on its way.
    picked: RwSignal<Option<String>>,
}

impl Form {
    fn choose(self, function: &CustomFunction, shared: Option<(Item, Piece)>) {
        let signature = FunctionSignature::of(function);
        let error = signature.as_ref().err();
        let refusal = error.map(|it| format!("{} has an error. {}", function.name, it.message));
        self.tasks.refusal.set(refusal);
        self.picked.set(shared.as_ref().map(|(item, _)| item.id.clone()));
        self.shared.set(shared);
        // Picking the same function again keeps what has been filled in.
        let signature = signature.ok();
        if self.call.read_untracked().as_ref().map(|call| &call.function) != signature.as_ref() {
            self.call.set(signature.map(FunctionCall::new));
        }
    }

    fn choose_shared(self, item: Item) {
        self.picked.set(Some(item.id.clone()));
        self.call.set(None);
        self.tasks.run(async move {
            let (item, piece) = piece(self.shop.doc.app, item).await?;
            if let Piece::Function { function, .. } = piece.clone()
                && self.picked.get_untracked().as_ref() == Some(&item.id)
            {
                self.choose(&function, Some((item, piece)));
            }
            Ok::<(), Failure>(())
        });
    }

    fn accept(self) {
        let Shop { doc, place, draft, .. } = self.shop;
        let Some(call) = self.call.get_untracked() else {
            return self.tasks.refusal.set(Some("Choose a custom function first.".to_owned()));
        };
        let place = place.get_untracked();
        let old = draft.get_untracked();
        let shared = self.shared.get_untracked();
        let shared = shared.as_ref().map(|(item, piece)| (item, piece));
        match doc.act(|editor| editor.set_function_call(&place, &old, &call, shared)) {
            Ok(differences) => {
                if !differences.is_empty() {
                    let differences = sentences(&differences);
                    doc.app.notices.warn(format!("{differences} The report's is kept."));
                }
                self.shop.is_expert_open.set(false);
                self.shop.open(place, None);
            }
            Err(refusal) => self.tasks.refusal.set(Some(refusal.0)),
        }
    }
}

fn function_row(
    name: String,
    tip: String,
    is_current: impl Fn() -> bool + Send + 'static,
    pick: impl Fn() + 'static,
) -> AnyView {
    view! {
        <li>
            <button
                type="button"
                class="row"
                title=tip
                aria-current=move || is_current().then_some("true")
                on:click=move |_| pick()
            >
                <Icon name="square-function" />
                <span>{name}</span>
            </button>
        </li>
    }
    .into_any()
}

fn function_lists(form: Form) -> AnyView {
    let doc = form.shop.doc;
    let app = doc.app;
    let own_row = move |function: CustomFunction| {
        let name = function.name.clone();
        let is_current = move || {
            form.picked.read().is_none()
                && form.call.read().as_ref().is_some_and(|call| call.function.name == name)
        };
        let name = function.name.clone();
        function_row(name.clone(), name, is_current, move || form.choose(&function, None))
    };
    let own = move || doc.report().read().functions.iter().cloned().map(own_row).collect_view();

    let filter = || Some(Filter { kind: Some(ItemKind::Function), ..Filter::default() });
    let listed = app.listed(form.tasks, filter);
    let shared_row = move |item: Item| {
        let id = item.id.clone();
        let is_current = move || form.picked.read().as_ref() == Some(&id);
        let tip = format!("{}, version {}", item.full_name(), item.version);
        function_row(item.name.clone(), tip, is_current, move || form.choose_shared(item.clone()))
    };
    // One that the report is linked to is among its own.
    let shared = move || {
        let report = doc.report().get();
        let is_linked = |item: &Item| {
            let mut links = report.repository.links.iter();
            links.any(|link| link.item == item.id && matches!(link.part, SharedPart::Function(_)))
        };
        let items = listed.get().into_iter().flatten();
        items.filter(|item| !is_linked(item)).map(shared_row).collect_view()
    };
    let empty =
        move || if app.server.user().is_some() { "No others" } else { "Sign in to see them" };
    view! {
        <nav
            class="formula-tree"
            aria-label="Custom functions"
            on:keydown=move |event| _ = step_focus(&event, ".formula-tree", ".row")
        >
            <Branch label="In the Report">
                <ul data-empty="None yet">{own}</ul>
            </Branch>
            <Branch label="In the Repository">
                <ul data-empty=empty>{shared}</ul>
            </Branch>
        </nav>
    }
    .into_any()
}

fn function_form(form: Form, function: FunctionSignature, old: Formula) -> AnyView {
    let doc = form.shop.doc;
    let description = move || form.shared.read().as_ref().map(|(item, _)| item.description.clone());
    let about = function.about.clone();
    let about = move || description().filter(|it| !it.is_empty()).unwrap_or_else(|| about.clone());
    let written = move || {
        let call = form.call.get()?;
        Some(match formula_of_call(&doc.report().read(), &old, &call) {
            Ok(formula) => view! { <pre>{formula.text}</pre> }.into_any(),
            Err(refusal) => view! { <p class="hint">{refusal.0}</p> }.into_any(),
        })
    };
    view! {
        <h3>{function.name.clone()}</h3>
        <p class="function-about">{about}</p>
        {argument_table(form.shop, form.call, function.parameters)}
        <div class="written" role="status" aria-label="The formula">
            {written}
        </div>
    }
    .into_any()
}

pub fn formula_expert(shop: Shop) -> AnyView {
    let doc = shop.doc;
    let old = shop.draft.get_untracked();
    let call = FunctionCall::read(&doc.report().read_untracked(), &old);
    let warning = (call.is_none() && !old.is_blank())
        .then_some("This formula is not one call of a custom function. OK replaces its text.");
    let form = Form {
        shop,
        tasks: Tasks::new(doc.app.server),
        call: RwSignal::new(call),
        shared: RwSignal::new(None),
        picked: RwSignal::new(None),
    };
    let function = Memo::new(move |_| form.call.read().as_ref().map(|call| call.function.clone()));
    let filling = move || {
        match function.get() {
        Some(function) => untrack(|| function_form(form, function, old.clone())),
        None => view! {
            <p class="hint">
                "Choose a custom function, then give a value to each of its arguments. To write one, add it under Custom Functions in the Workshop."
            </p>
        }
        .into_any(),
    }
    };
    let on_close = Callback::new(move |()| _ = shop.is_expert_open.try_set(false));
    let on_ok = Callback::new(move |()| form.accept());
    view! {
        <ModalFrame title="Formula Expert" icon="wand-sparkles" class="formula-expert" on_close>
            <form class="modal-form" on:input=move |_| form.tasks.refusal.set(None)>
                <div class="formula-expert-body">
                    {function_lists(form)} <div class="function-form">{filling}</div>
                </div>
                <Footer tasks=form.tasks on_close on_ok>
                    <span class="hint">{warning}</span>
                </Footer>
            </form>
        </ModalFrame>
    }
    .into_any()
}
