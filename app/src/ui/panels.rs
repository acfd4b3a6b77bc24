//! The parts that side panels and forms are laid out with.

use leptos::prelude::*;

use super::Icon;

/// A control with its name at the left.
#[component]
pub fn Row(label: &'static str, children: Children) -> impl IntoView {
    view! {
        <div class="property">
            <span class="property-name">{label}</span>
            {children()}
        </div>
    }
}

/// A heading that folds what is under it. `action` is a button at its right.
#[component]
pub fn Branch(
    #[prop(into)] label: Signal<String>,
    #[prop(optional)] action: Option<AnyView>,
    #[prop(optional)] closed: bool,
    children: ChildrenFn,
) -> impl IntoView {
    let open = RwSignal::new(!closed);
    view! {
        <section class="branch">
            <h2>
                <button
                    type="button"
                    class="row"
                    aria-expanded=move || open.get().to_string()
                    on:click=move |_| open.update(|open| *open = !*open)
                >
                    <Icon name="chevron-right" />
                    <span>{label}</span>
                </button>
                {action}
            </h2>
            {move || open.get().then(|| children())}
        </section>
    }
}
