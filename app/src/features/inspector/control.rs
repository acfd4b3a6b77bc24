//! The control for a row of a property table, and the formula button beside it.

use beryl_model::{Color, Control, FormulaPlace, PropertyInfo, Twips};
use beryl_value::{Date, Locale, Time, Value, write_date_time};
use leptos::prelude::*;

use crate::ui::css::font_names;
use crate::ui::{
    Checkbox, Choose, Draft, Icon, IconButton, LengthInput, Refusal, Row, TextInput, Unit,
    read_color, read_number, reading,
};
use crate::workspace::doc::Doc;

const DATE_PATTERNS: &[&str] = &[
    "M/d/yyyy",
    "MM/dd/yyyy",
    "dd/MM/yyyy",
    "dd.MM.yyyy",
    "yyyy-MM-dd",
    "d MMM yyyy",
    "MMM d, yyyy",
    "MMMM d, yyyy",
    "dddd, MMMM d, yyyy",
    "MMMM yyyy",
    "h:mm tt",
    "HH:mm:ss",
    "M/d/yyyy h:mm tt",
    "yyyy-MM-dd HH:mm",
];

/// A property as the inspector sees it.
#[derive(Clone, Copy)]
pub struct Bound {
    pub info: PropertyInfo,
    /// `None` where the selected objects differ.
    pub value: Memo<Option<Value>>,
    pub set: Callback<Value>,
}

/// `place` is where the property's formula is, when there is exactly one such place.
pub fn formula_button(
    doc: Doc,
    label: &'static str,
    place: Signal<Option<FormulaPlace>>,
) -> AnyView {
    let has_formula =
        move || place.get().is_some_and(|place| doc.report().read().formula_at(&place).is_some());
    let tip = move || match (place.read().is_some(), has_formula()) {
        (false, _) => "Select one object to set this by formula",
        (true, false) => "Set by formula",
        (true, true) => "A formula sets this. Edit it",
    };
    view! {
        <button
            type="button"
            class="icon-button formula-button"
            class:active=has_formula
            aria-label=format!("{label} formula")
            title=tip
            disabled=move || place.read().is_none()
            on:click=move |_| {
                place.get_untracked().into_iter().for_each(|place| doc.edit_formula(place))
            }
        >
            <Icon name="square-function" />
        </button>
    }
    .into_any()
}

pub fn property_row(doc: Doc, bound: Bound, place: Signal<Option<FormulaPlace>>) -> AnyView {
    let label = bound.info.label;
    let button = formula_button(doc, label, place);
    match bound.info.control {
        Control::Toggle => {
            view! { <div class="property toggle">{control(doc, bound)}{button}</div> }.into_any()
        }
        _ => view! { <Row label>{control(doc, bound)}{button}</Row> }.into_any(),
    }
}

/// The control for a colour that is no property, and may be absent.
pub fn optional_color(
    label: &'static str,
    color: Signal<Option<Option<Color>>>,
    on_change: Callback<Option<Color>>,
) -> AnyView {
    let bound = Bound {
        info: PropertyInfo { label, ..beryl_model::Property::Background.info() },
        value: Memo::new(move |_| color.get().flatten().map(|color| color.number().into())),
        set: Callback::new(move |value: Value| {
            on_change.run(value.as_f64().and_then(Color::from_number))
        }),
    };
    color_control(bound, Some(label), Signal::default())
}

pub fn control(doc: Doc, bound: Bound) -> AnyView {
    let Bound { info: PropertyInfo { label, control, .. }, value, set } = bound;
    let number = move || value.get()?.as_f64();
    let text =
        Signal::derive(move || value.get().and_then(|value| value.as_str().map(str::to_owned)));
    let set_text = Callback::new(move |text: String| set.run(text.into()));
    match control {
        Control::Toggle => {
            let checked =
                Signal::derive(move || value.get().map(|value| value == Value::Boolean(true)));
            view! { <Checkbox label checked on_change=Callback::new(move |on: bool| set.run(on.into())) /> }.into_any()
        }
        Control::Choice(choices) => {
            let options: Vec<_> =
                choices.iter().map(|choice| (choice.number, choice.label.to_owned())).collect();
            let value = Signal::derive(move || number().map(|number| number as u8));
            view! {
                <Choose
                    label
                    options
                    value
                    on_change=Callback::new(move |number: u8| set.run(f64::from(number).into()))
                />
            }
            .into_any()
        }
        Control::Color { optional } => {
            let theme = Memo::new(move |_| doc.report().read().theme.clone());
            color_control(bound, optional.then_some("None"), theme.into())
        }
        Control::Number { min, max, step } => {
            let draft = Draft::of(Signal::derive(move || {
                number().map(|number| number.to_string()).unwrap_or_default()
            }));
            let refusal = Refusal::new();
            let change = move |event: web_sys::Event| {
                refusal.withdraw();
                match read_number(&event_target_value(&event)) {
                    Some(number) if (min..=max).contains(&number) => set.run(number.into()),
                    _ => refusal.show(format!("{label} takes a number from {min} to {max}.")),
                }
                draft.discard();
            };
            view! {
                <input
                    type="number"
                    aria-label=label
                    min=min
                    max=max
                    step=step
                    node_ref=draft.node
                    on:change=change
                    on:blur=move |_| draft.follow()
                />
            }
            .into_any()
        }
        Control::Length { .. } => {
            let value = Signal::derive(move || number().map(|twips| Twips(twips as i32)));
            let on_change = Callback::new(move |length: Twips| set.run(f64::from(length.0).into()));
            view! { <LengthInput label unit=Signal::stored(Unit::Point) value on_change /> }
                .into_any()
        }
        Control::Text => view! {
            <TextInput
                label
                value=Signal::derive(move || text.get().unwrap_or_default())
                on_change=set_text
            />
        }
        .into_any(),
        Control::FontName => {
            let options = Signal::derive(move || {
                let mut names = font_names(&doc.report().read());
                names.extend(text.get().filter(|name| !names.contains(name)));
                names.into_iter().map(|name| (name.clone(), name)).collect::<Vec<_>>()
            });
            view! { <Choose label options value=text on_change=set_text /> }.into_any()
        }
        Control::DatePattern => {
            let options = Signal::derive(move || {
                let locale = doc.report().read().options.locale.0;
                let mut patterns = vec![String::new()];
                let offered = [locale.long_date_pattern]
                    .into_iter()
                    .chain(DATE_PATTERNS.iter().copied())
                    .map(str::to_owned);
                for pattern in offered.chain(text.get()) {
                    patterns.extend(Some(pattern).filter(|pattern| !patterns.contains(pattern)));
                }
                let label = |pattern: &str| {
                    if pattern.is_empty() { "Default".to_owned() } else { example(pattern, locale) }
                };
                patterns
                    .into_iter()
                    .map(|pattern| (pattern.clone(), label(&pattern)))
                    .collect::<Vec<_>>()
            });
            view! {
                <span class="stack">
                    <Choose label="Date style" options value=text on_change=set_text />
                    <TextInput
                        label
                        placeholder="such as d MMM yyyy"
                        value=Signal::derive(move || text.get().unwrap_or_default())
                        on_change=set_text
                    />
                </span>
            }
            .into_any()
        }
    }
}

fn example(pattern: &str, locale: &Locale) -> String {
    let mut text = String::new();
    let date = Date::from_ymd(2026, 3, 24).unwrap_or(Date::EMPTY);
    let time = Time::from_seconds(13 * 3600 + 5 * 60);
    write_date_time(&mut text, date, time, pattern, locale);
    text
}

/// The control for a colour that is always shown by its digits.
pub fn plain_color(
    label: &'static str,
    color: Signal<Option<Color>>,
    on_change: Callback<Color>,
) -> AnyView {
    let bound = Bound {
        info: PropertyInfo { label, ..beryl_model::Property::Color.info() },
        value: Memo::new(move |_| color.get().map(|color| color.number().into())),
        set: Callback::new(move |value: Value| {
            value.as_f64().and_then(Color::from_number).into_iter().for_each(|it| on_change.run(it))
        }),
    };
    color_control(bound, None, Signal::default())
}

/// `absent` is what shows when there is no colour, if there may be none. The theme's colours go by
/// their names.
fn color_control(
    Bound { info, value, set }: Bound,
    absent: Option<&'static str>,
    theme: Signal<beryl_model::Theme>,
) -> AnyView {
    let optional = absent.is_some();
    let color = move || Color::from_number(value.get()?.as_f64()?);
    let spelt =
        move |color: Color| theme.read().name_of(color).map_or(color.to_string(), str::to_owned);
    let clear = move || set.run((-1.0).into());
    let read = move |text: &str| match text {
        "" if optional => Some(None),
        _ => theme.read_untracked().color(text.trim()).or_else(|| read_color(text)).map(Some),
    };
    let take =
        move |color: Option<Color>| color.map_or_else(clear, |it| set.run(it.number().into()));
    let on_change = reading("a colour, such as red or #1a2b3c", read, take);
    view! {
        <span class="color">
            <input
                type="color"
                list=move || (!theme.read().colors.is_empty()).then_some("theme-colors")
                class:none=move || color().is_none()
                aria-label=format!("Pick {}", info.label.to_lowercase())
                prop:value=move || color().unwrap_or(Color::WHITE).to_string()
                on:change=move |event| on_change.run(event_target_value(&event))
            />
            <TextInput
                label=info.label
                placeholder=absent.unwrap_or_default()
                value=Signal::derive(move || { color().map(spelt).unwrap_or_default() })
                on_change
            />
            {move || {
                (optional && color().is_some())
                    .then(|| view! { <IconButton icon="x" label="No colour" on_press=clear /> })
            }}
        </span>
    }
    .into_any()
}
