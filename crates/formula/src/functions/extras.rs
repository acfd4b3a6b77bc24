//! What Crystal does not have: more totals, copies, contents, theme colours and translations.

use beryl_model::{Extent, Operation, Special, Translator};
use beryl_value::Value;

use super::{Call, Form, Function, Narrow, form, function};
use crate::run::arithmetic::room_for;
use crate::run::fault::Ran;

const ON_FIELD: &str = "field: Field -> Scalar";

#[rustfmt::skip]
pub(super) const FUNCTIONS: &[Function] = &[
    form("Where", "field: Field, condition: Field -> Scalar",
        "As a summary's field: only the records on which a Boolean field is true.",
        "Sum(Where({Orders.Amount}, {@Is large})) => 90",
        Form::Narrow(Narrow::Where)),
    form("OnceFor", "field: Field, key: Field, secondKey?: Field, thirdKey?: Field -> Scalar",
        "As a summary's field: records with the same key count as one.",
        "Count(OnceFor({Orders.Amount}, {Orders.Region})) => 2",
        Form::Narrow(Narrow::OnceFor)),
    form("OnPage", ON_FIELD,
        "As a summary's field: only the records on this page.",
        "Count(OnPage({Orders.Amount})) => 3",
        Form::Narrow(Narrow::Pages(Extent::Page))),
    form("BroughtForward", ON_FIELD,
        "As a summary's field: only the records on earlier pages.",
        "Count(BroughtForward({Orders.Amount})) => 0",
        Form::Narrow(Narrow::Pages(Extent::BroughtForward))),
    form("CarriedForward", ON_FIELD,
        "As a summary's field: the records up to the end of this page, if more is to come.",
        "Count(CarriedForward({Orders.Amount})) => 0",
        Form::Narrow(Narrow::Pages(Extent::CarriedForward))),
    form("AtEnd", "field: Field, group?: Field, period?: String -> Scalar",
        "The value that a field will have in the footer of the group, or of the report.",
        "AtEnd({Orders.Amount}) => 70",
        Form::Summary(Operation::AtEnd)),
    form("CopyLabel", "-> String",
        "The label of the copy that is printing.",
        "CopyLabel => \"Original\"",
        Form::Special(Special::CopyLabel)),
    form("CopyNumber", "-> Number",
        "Which copy is printing, from 1.",
        "CopyNumber => 1",
        Form::Special(Special::CopyNumber)),
    form("ContentsPage", "-> Number",
        "In a table of contents, the number of the page on which the entry's group begins.",
        "ContentsPage => 1",
        Form::Special(Special::ContentsPage)),
    form("ThemeColor", "name: String -> Number",
        "One of the theme's colours.",
        "ThemeColor(\"Accent\") = crTeal => True",
        Form::ThemeColor),
    function("Translate", "text: String -> String | text: String, values...: String -> String",
        "A text's translation, in the language that is printing. Values fill {1}, {2} and so on.",
        r#"Translate("Due in {1} days", ToText(30, 0)) => "Due in 30 days""#,
        translate),
];

fn translate(call: &Call) -> Ran<Value> {
    let source = call.text(0);
    let text = call.words_locale.map_or(source.to_owned(), |it| it.translate(source, "Formula"));
    let given: Vec<_> =
        (1..call.arguments.len()).map(|at| (at.to_string(), call.text(at))).collect();
    let longest = given.iter().map(|(_, value)| value.len()).max().unwrap_or(0);
    room_for(longest.saturating_mul(text.matches('{').count()))?;
    let values: Vec<_> = given.iter().map(|(name, value)| (name.as_str(), value as _)).collect();
    Ok(beryl_words::fill(&text, &values).into())
}
