//! The controls for a parameter's values, in whichever form it takes them.

use beryl_model::{ListedValue, Parameter, ValueList};
use beryl_protocol::{FieldValue, FieldValues, request};
use beryl_value::Kind;
use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::browser::dom::unique_number;
use crate::browser::language::{t, t_with};
use crate::ui::{Bind, Draft, Icon, IconButton, Refusal, grouped, options};
use crate::workspace::doc::Doc;

/// A longer list is searched rather than scrolled.
const LISTED: u32 = 200;

/// What a parameter's list has that matches what was typed.
#[derive(Clone, Copy)]
struct Choices {
    search: RwSignal<String>,
    /// The first few, and how many there are.
    found: RwSignal<(Vec<ListedValue>, u32)>,
}

impl Choices {
    /// Unless `is_saved`, the report does not have the parameter as it is yet, so its field's
    /// values are listed.
    fn new(doc: Doc, parameter: &Parameter, is_saved: bool) -> Choices {
        let Choices { search, found } =
            Choices { search: RwSignal::default(), found: RwSignal::default() };
        let name = parameter.name.clone();
        let list = parameter.list.clone();
        let source = Memo::new(move |_| {
            (
                doc.status().read().data_date,
                doc.whole()
                    .read()
                    .prompts()
                    .iter()
                    .map(|(_, it)| it.entries().to_vec())
                    .collect::<Vec<_>>(),
            )
        });
        Effect::new(move || match &list {
            Some(ValueList::Static(all)) => {
                let search = search.get().to_lowercase();
                let matches = all.iter().filter(|it| {
                    [&it.value, &it.description]
                        .iter()
                        .any(|text| text.to_lowercase().contains(&search))
                });
                found.set((
                    matches.clone().take(LISTED as usize).cloned().collect(),
                    matches.count() as u32,
                ));
            }
            Some(ValueList::Dynamic { field, .. }) => {
                source.with(|_| ());
                let of = match is_saved {
                    true => request::ValuesOf::Parameter(name.clone()),
                    false => request::ValuesOf::Field(field.clone()),
                };
                let request = request::Values { of, search: search.get(), count: LISTED };
                spawn_local(async move {
                    if let Ok(FieldValues { values, total }) = doc.values(request).await {
                        let listed = |FieldValue { text, description, .. }| ListedValue {
                            value: text,
                            description,
                        };
                        found.try_set((values.into_iter().map(listed).collect(), total));
                    }
                });
            }
            None => {}
        });
        Choices { search, found }
    }
}

fn caption(ListedValue { value, description }: &ListedValue) -> String {
    if description.is_empty() { value.clone() } else { format!("{description} ({value})") }
}

/// A browser takes a year of two digits as it stands. Here it is from 1950 to 2049, as in data files.
fn with_century(date: &str) -> Option<String> {
    let rest = date.strip_prefix("00")?;
    Some(format!("{}{rest}", if rest < "50" { 20 } else { 19 }))
}

/// A box for one value. It takes effect on Enter, on leaving, or on a pick from the list.
fn value_box(
    parameter: &Parameter,
    choices: Choices,
    label: String,
    text: Bind<String>,
) -> AnyView {
    let (kind, placeholder) = match parameter.kind {
        _ if parameter.is_password() => ("password", String::new()),
        _ if parameter.list.is_some() => ("text", t("Search or type").to_owned()),
        Kind::Date => ("date", String::new()),
        Kind::Time => ("text", "hh:mm".to_owned()),
        Kind::DateTime => ("text", "yyyy-mm-dd hh:mm".to_owned()),
        _ => ("text", parameter.mask.clone()),
    };
    let list = format!("choices-{}", unique_number());
    let option =
        |ListedValue { value, description }| view! { <option value=value>{description}</option> };
    let draft = Draft::of(Signal::derive(move || text.value.get().unwrap_or_default()));
    let refusal = Refusal::new();
    let take = move || {
        let Some(input) = draft.node.try_get_untracked().flatten() else { return };
        refusal.withdraw();
        if let Some(date) = with_century(&input.value()).filter(|_| kind == "date") {
            input.set_value(&date);
        }
        if !input.check_validity() {
            refusal.show(t("The date was not complete, so it is as it was.").to_owned());
        } else if text.value.get_untracked().unwrap_or_default() != input.value() {
            text.set.run(input.value());
        }
        draft.discard();
        choices.search.try_set(String::new());
    };
    // A date changes at every digit, through years such as 0002 and through no date at all.
    let is_date_typed = StoredValue::new(false);
    let take_typed = move || {
        if is_date_typed.try_update_value(std::mem::take) == Some(true) {
            take();
        }
    };
    let on_key = move |event: web_sys::KeyboardEvent| match &*event.key() {
        // The last two may open the calendar, whose pick takes effect at once.
        "Enter" | " " | "F4" => take_typed(),
        "Tab" => {}
        _ => is_date_typed.set_value(kind == "date"),
    };
    view! {
        <input
            type=kind
            aria-label=label
            list=list.clone()
            placeholder=placeholder
            autocomplete="off"
            min=(kind == "date").then_some("1000-01-01")
            max=(kind == "date").then_some("9999-12-31")
            node_ref=draft.node
            on:keydown=on_key
            on:blur=move |_| take_typed()
            on:input=move |event| choices.search.set(event_target_value(&event))
            on:change=move |_| {
                if !is_date_typed.get_value() {
                    take();
                }
            }
        />
        <datalist id=list>
            {move || choices.found.get().0.into_iter().map(option).collect_view()}
        </datalist>
    }
    .into_any()
}

/// Each end of a range, and whether its own value is left out.
type Ends = [(String, bool); 2];

fn range_boxes(
    parameter: &Parameter,
    choices: Choices,
    label: &str,
    entry: Bind<String>,
) -> AnyView {
    let split = |entry: String| {
        let (from, to) = entry.split_once("..").unwrap_or((&entry, &entry));
        let end =
            |text: &str, open: Option<&str>| (open.unwrap_or(text).to_owned(), open.is_some());
        Some([end(from, from.strip_suffix('<')), end(to, to.strip_prefix('<'))])
    };
    let ends = entry.view(split, |entry, [(from, after), (to, before)]: Ends| {
        let [after, before] = [after, before].map(|open| if open { "<" } else { "" });
        *entry = Some(format!("{from}{after}..{before}{to}"))
            .filter(|text| text != "..")
            .unwrap_or_default();
    });
    let end = |end: Bind<(String, bool)>, side: &'static str, words: [&'static str; 2]| {
        view! {
            <div class="range-end">
                {end
                    .part(|end| &mut end.1)
                    .choose(side, options([false, true].into_iter().zip(words)))}
                {value_box(
                    parameter,
                    choices,
                    format!("{label} {}", words[0].to_lowercase()),
                    end.part(|end| &mut end.0),
                )}
            </div>
        }
    };
    view! {
        {end(ends.part(|ends| &mut ends[0]), t("Start"), [t("From"), t("After")])}
        {end(ends.part(|ends| &mut ends[1]), t("End"), [t("To"), t("Before")])}
    }
    .into_any()
}

pub fn entries_view(
    doc: Doc,
    parameter: Parameter,
    label: String,
    is_saved: bool,
    entries: Bind<Vec<String>>,
) -> AnyView {
    let choices = Choices::new(doc, &parameter, is_saved);
    let pending = RwSignal::new(String::new());
    let is_multiple = parameter.multiple;
    let add = move |entry: String| {
        pending.set(String::new());
        entries.update(|all| {
            all.extend(Some(entry).filter(|new| !new.is_empty() && !all.contains(new)))
        });
    };
    let entry = match is_multiple {
        true if parameter.ranges => Bind::from(pending),
        true => Bind { value: Bind::from(pending).value, set: Callback::new(add) },
        false => entries.view(
            |all| Some(all.concat()),
            |all, new: String| *all = Some(new).into_iter().filter(|new| !new.is_empty()).collect(),
        ),
    };
    // A date alone is its first moment, which the reader should see.
    let is_moment = parameter.kind == Kind::DateTime && !parameter.ranges;
    let entry = entry.view(Some, move |old, new: String| {
        *old =
            if is_moment && !new.is_empty() && !new.contains(':') { new + " 00:00" } else { new };
    });
    let is_closed =
        parameter.only_listed || matches!(parameter.list, Some(ValueList::Dynamic { .. }));
    let is_short = Memo::new(move |was: Option<&bool>| match choices.search.read().is_empty() {
        true => (1..=LISTED).contains(&choices.found.read().1),
        false => was.copied().unwrap_or_default(),
    });
    let blank = if is_multiple {
        t("Add a value…")
    } else if !is_saved {
        "None"
    } else if parameter.optional {
        t("Any")
    } else {
        t("Choose…")
    };
    let described = StoredValue::new(parameter.clone());
    let control = move || {
        let pick = |all: Signal<Vec<(String, String)>>| {
            let all = Signal::derive(move || {
                [vec![(String::new(), blank.to_owned())], all.get()].concat()
            });
            view! {
                <crate::ui::Choose
                    label=label.clone()
                    options=all
                    value=entry.value
                    on_change=entry.set
                    acts=is_multiple
                />
            }
            .into_any()
        };
        if parameter.ranges {
            let button = is_multiple.then(|| view! {
                <button type="button" class="button" on:click=move |_| add(pending.get_untracked())>
                    <Icon name="plus" />
                    {t("Add range")}
                </button>
            });
            view! {
                {range_boxes(&parameter, choices, &label, entry)}
                {button}
            }
            .into_any()
        } else if is_closed && is_short.get() {
            pick(Signal::derive(move || {
                choices.found.read().0.iter().map(|it| (it.value.clone(), caption(it))).collect()
            }))
        } else if parameter.kind == Kind::Boolean {
            pick(Signal::stored(options([
                ("True".to_owned(), t("True")),
                ("False".to_owned(), t("False")),
            ])))
        } else {
            let more = move || {
                Some(choices.found.read().1).filter(|&all| all > LISTED).map(|all| {
                    t_with("{count} values. Type to narrow them.", &[("count", &grouped(all))])
                })
            };
            view! {
                {value_box(&parameter, choices, label.clone(), entry)}
                <small>{more}</small>
            }
            .into_any()
        }
    };
    let chip = move |(at, entry): (usize, String)| {
        let text = match described.read_value().is_password() {
            true => "••••".to_owned(),
            false => described.read_value().describe(&entry).replace("..", " … "),
        };
        view! {
            <span class="value-chip">
                {text.clone()}
                <IconButton
                    icon="x"
                    label=t_with("Remove {value}", &[("value", &text)])
                    on_press=move || entries.update(|all| drop(all.remove(at)))
                />
            </span>
        }
    };
    let chips = is_multiple.then(|| {
        view! {
            <div class="value-chips">
                {move || {
                    entries
                        .value
                        .get()
                        .unwrap_or_default()
                        .into_iter()
                        .enumerate()
                        .map(chip)
                        .collect_view()
                }}
            </div>
        }
    });
    view! { <div class="entries">{control}{chips}</div> }.into_any()
}
