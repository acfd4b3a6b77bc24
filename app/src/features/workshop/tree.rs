//! The tree of every formula in the report.

use beryl_model::{Formula, FormulaPlace, Severity, Syntax};
use leptos::prelude::*;

use super::state::Shop;
use crate::browser::dom::step_focus;
use crate::ui::{Branch, Icon, IconButton};

#[derive(Clone, PartialEq, Eq, Hash)]
struct FormulaRow {
    place: FormulaPlace,
    label: String,
}

const SELECTIONS: [FormulaPlace; 3] =
    [FormulaPlace::RecordSelection, FormulaPlace::GroupSelection, FormulaPlace::SavedDataSelection];

fn is_shaping(place: &FormulaPlace) -> bool {
    use FormulaPlace::*;
    matches!(
        place,
        GroupDirection(_)
            | GroupName(_)
            | GroupLocale(_)
            | TopN(_)
            | NamedGroup(..)
            | Evaluate(_)
            | Reset(_)
            | Alert(_)
            | AlertMessage(_)
            | Level(..)
            | Grid(..)
    )
}

pub fn function_template(name: &str, syntax: Syntax) -> String {
    match syntax {
        Syntax::Crystal => "Function (NumberVar x)\n    x".to_owned(),
        Syntax::Basic => format!("Function {name} (x As Number)\n    {name} = x\nEnd Function"),
    }
}

fn add(shop: Shop, is_function: bool) {
    let made = shop.command("New Formula", |report| {
        let mut places = (1..).map(|number| match is_function {
            true => (
                FormulaPlace::Function(format!("Function{number}")),
                function_template("", Syntax::Crystal),
            ),
            false => (FormulaPlace::Field(format!("Formula {number}")), String::new()),
        });
        let free = places.find(|(place, _)| report.formula_at(place).is_none());
        Ok(free.inspect(|(place, text)| report.set_formula(place, Formula::new(text))))
    });
    made.flatten().into_iter().for_each(|(place, _)| shop.open(place, None));
}

#[component]
pub fn FormulaTree(shop: Shop) -> impl IntoView {
    let entries = Memo::new(move |_| {
        let report = shop.doc.report().get();
        let mut places: Vec<_> =
            report.all_formulas().into_iter().map(|(place, _)| place).collect();
        for place in SELECTIONS.into_iter().chain([shop.place.get()]) {
            if !places.contains(&place) && report.formula_at(&place).is_none() {
                places.push(place);
            }
        }
        let entry = |place: FormulaPlace| match &place {
            FormulaPlace::Field(name) | FormulaPlace::Function(name) => {
                FormulaRow { label: name.clone(), place }
            }
            _ => FormulaRow {
                label: report.place_name(&place).trim_end_matches(" formula").to_owned(),
                place,
            },
        };
        places.into_iter().map(entry).collect::<Vec<_>>()
    });
    let list = move |belongs: fn(&FormulaPlace) -> bool, icon: &'static str| {
        let each = move || entries.get().into_iter().filter(move |entry| belongs(&entry.place));
        view! {
            <ul data-empty="None yet">
                <For each key=FormulaRow::clone children=move |entry| row(shop, entry, icon) />
            </ul>
        }
    };
    let new = move |label: &'static str, is_function| {
        view! { <IconButton icon="plus" label on_press=move || add(shop, is_function) /> }
            .into_any()
    };
    view! {
        <nav
            class="formula-tree"
            aria-label="Formulas"
            on:keydown=move |event| _ = step_focus(&event, ".formula-tree", ".row")
        >
            <Branch label="Formula Fields" action=new("New formula field", false)>
                {list(|place| matches!(place, FormulaPlace::Field(_)), "at-sign")}
            </Branch>
            <Branch label="Custom Functions" action=new("New custom function", true)>
                {list(|place| matches!(place, FormulaPlace::Function(_)), "square-function")}
            </Branch>
            <Branch label="Selection Formulas">
                {list(|place| SELECTIONS.contains(place), "funnel")}
            </Branch>
            <Branch label="Groups, Totals and Alerts">{list(is_shaping, "list-tree")}</Branch>
            <Branch label="Formatting Formulas">
                {list(
                    |place| {
                        matches!(
                            place,
                            FormulaPlace::Object(..)
                            | FormulaPlace::Section(..)
                            | FormulaPlace::Margin(_)
                            | FormulaPlace::Watermark(_)
                        )
                    },
                    "paintbrush",
                )}
            </Branch>
        </nav>
    }
}

fn row(shop: Shop, FormulaRow { place, label }: FormulaRow, icon: &'static str) -> impl IntoView {
    let place = StoredValue::new(place);
    let worst = Memo::new(move |_| {
        shop.compiled.get().diagnostics(&place.get_value()).first().map(|found| found.severity)
    });
    let mark = move || {
        let (class, label, icon) = match worst.get()? {
            Severity::Error => ("error", "has an error", "circle-alert"),
            Severity::Warning => ("warning", "has a warning", "triangle-alert"),
        };
        Some(view! {
            <i class=class role="img" aria-label=label>
                <Icon name=icon />
            </i>
        })
    };
    let current = move || (shop.place.get() == place.get_value()).then_some("true");
    view! {
        <li>
            <button
                type="button"
                class="row"
                title=label.clone()
                aria-current=current
                on:click=move |_| shop.open(place.get_value(), None)
            >
                <Icon name=icon />
                <span>{label.clone()}</span>
                {mark}
            </button>
        </li>
    }
}
