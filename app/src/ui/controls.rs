//! Icons, buttons and inputs.

use beryl_model::Twips;
use beryl_value::{NumberFormat, write_number};
use leptos::prelude::*;
use web_sys::KeyboardEvent;

use super::{Draft, Unit, reading};

/// `12,345`.
pub fn grouped(number: u32) -> String {
    let mut text = String::new();
    write_number(
        &mut text,
        number.into(),
        &NumberFormat { decimals: 0, ..NumberFormat::number(crate::browser::language::locale()) },
    );
    text
}

/// `1 page`, `2,009 pages`.
pub fn count(number: u32, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

/// A Lucide icon. The build puts each one that the source names into the sprite.
#[component]
pub fn Icon(name: &'static str) -> impl IntoView {
    view! {
        <svg class="icon" aria-hidden="true">
            <use href=format!("#icon-{name}") />
        </svg>
    }
}

#[component]
pub fn Logo() -> impl IntoView {
    view! { <img class="logo" src="logo.svg" alt="" /> }
}

#[component]
pub fn IconButton(
    icon: &'static str,
    #[prop(into)] label: String,
    #[prop(into)] on_press: Callback<()>,
    #[prop(into, optional)] disabled: Signal<bool>,
) -> impl IntoView {
    view! {
        <button
            type="button"
            class="icon-button"
            aria-label=label.clone()
            title=label
            disabled=disabled
            on:click=move |_| on_press.run(())
        >
            <Icon name=icon />
        </button>
    }
}

/// `None` shows as mixed.
#[component]
pub fn Checkbox(
    #[prop(into)] label: String,
    #[prop(into)] checked: Signal<Option<bool>>,
    on_change: Callback<bool>,
) -> impl IntoView {
    view! {
        <label class="checkbox">
            <input
                type="checkbox"
                prop:checked=move || checked.get() == Some(true)
                prop:indeterminate=move || checked.get().is_none()
                on:change=move |event| on_change.run(event_target_checked(&event))
            />
            <span>{label}</span>
        </label>
    }
}

/// A drop-down list of values with their labels. A value that is not among them shows as blank.
#[component]
pub fn Choose<T: Clone + PartialEq + Send + Sync + 'static>(
    #[prop(into)] label: String,
    #[prop(into)] options: Signal<Vec<(T, String)>>,
    value: Signal<Option<T>>,
    on_change: Callback<T>,
    #[prop(into, optional)] disabled: Signal<bool>,
    /// Whether a pick does something, and the list then shows its label again.
    #[prop(optional)]
    acts: bool,
) -> impl IntoView {
    let labels = Memo::new(move |_| {
        options.with(|all| all.iter().map(|(_, label)| label.clone()).collect())
    });
    let index = Signal::derive(move || {
        let value = value.get()?;
        options.with(|all| all.iter().position(|(other, _)| *other == value))
    });
    let choose = Callback::new(move |index: usize| {
        if let Some((value, _)) = options.with_untracked(|all| all.get(index).cloned()) {
            on_change.run(value);
        }
    });
    choose_index(label, labels, index, choose, disabled, acts)
}

/// The part of [`Choose`] that is compiled once.
fn choose_index(
    label: String,
    labels: Memo<Vec<String>>,
    index: Signal<Option<usize>>,
    choose: Callback<usize>,
    disabled: Signal<bool>,
    acts: bool,
) -> AnyView {
    let take = move |event: &web_sys::Event| {
        event_target_value(event).parse().into_iter().for_each(|at| choose.run(at));
        // A choice that was refused, or that only does something, must not stay in sight.
        if let Some(index) = index.try_get_untracked() {
            event_target::<web_sys::HtmlSelectElement>(event)
                .set_selected_index(index.map_or(0, |at| at as i32 + 1));
        }
    };
    // A browser picks at every key, so typing US would act on UK first. Keys wait for Enter.
    let is_key_down = StoredValue::new(false);
    let is_pending = StoredValue::new(false);
    let change = move |event: web_sys::Event| {
        is_pending.set_value(acts && is_key_down.get_value());
        if !is_pending.get_value() {
            take(&event);
        }
    };
    let take_pending = move |event: &web_sys::Event| {
        if is_pending.try_update_value(std::mem::take) == Some(true) {
            event.prevent_default();
            take(event);
        }
    };
    let on_key = move |event: KeyboardEvent| match &*event.key() {
        "Enter" => take_pending(&event),
        // These open the list, which then has the keys.
        " " | "F4" => {}
        _ => is_key_down.set_value(!event.alt_key()),
    };
    let option = move |(at, label): (usize, String)| {
        view! {
            <option value=at prop:selected=move || index.get() == Some(at)>
                {label}
            </option>
        }
    };
    view! {
        <select
            aria-label=label
            disabled=disabled
            on:change=change
            on:keydown=on_key
            on:keyup=move |_| _ = is_key_down.try_set_value(false)
            on:pointerdown=move |_| is_key_down.set_value(false)
            on:blur=move |event| take_pending(&event)
        >
            <option hidden disabled prop:selected=move || index.get().is_none() />
            {move || labels.get().into_iter().enumerate().map(option).collect_view()}
        </select>
    }
    .into_any()
}

/// Text that takes effect on Enter or on leaving, and goes back on Escape or if it is not taken.
#[component]
pub fn TextInput(
    #[prop(into)] label: String,
    #[prop(into)] value: Signal<String>,
    on_change: Callback<String>,
    #[prop(optional)] placeholder: &'static str,
    /// The id of a `<datalist>` of suggestions.
    #[prop(optional, into)]
    list: Option<String>,
    #[prop(into, optional)] disabled: Signal<bool>,
) -> impl IntoView {
    let draft = Draft::of(value);
    let on_key = move |event: KeyboardEvent| {
        if event.key() == "Escape" && event_target_value(&event) != value.get_untracked() {
            event.prevent_default();
            draft.discard();
        }
    };
    view! {
        <input
            type="text"
            aria-label=label
            placeholder=placeholder
            list=list
            spellcheck="false"
            autocomplete="off"
            disabled=disabled
            node_ref=draft.node
            on:blur=move |_| draft.follow()
            on:keydown=on_key
            on:change=move |event| {
                on_change.try_run(event_target_value(&event));
                draft.discard();
            }
        />
    }
}

/// A length in the report's unit. The user may type another, as in `12 pt`.
#[component]
pub fn LengthInput(
    label: &'static str,
    unit: Signal<Unit>,
    value: Signal<Option<Twips>>,
    on_change: Callback<Twips>,
) -> impl IntoView {
    let text = Signal::derive(move || {
        value.get().map(|length| unit.get().show(length)).unwrap_or_default()
    });
    let read = move |text: &str| unit.get_untracked().read(text);
    let on_change = reading("a length, such as 2.5 cm, 1 1/2 in or 12 pt", read, move |length| {
        on_change.run(length)
    });
    view! {
        <span class="with-unit" data-unit=move || unit.get().symbol()>
            <TextInput label value=text on_change />
        </span>
    }
}

/// `412 bytes`, `38 KB`, `2.5 MB`.
pub fn size_text(bytes: i64) -> String {
    match bytes {
        ..1000 => format!("{bytes} bytes"),
        1000..999_500 => format!("{} KB", (bytes + 500) / 1000),
        _ => format!("{:.1} MB", bytes as f64 / 1e6),
    }
}
