//! The table of built-in functions. It drives checking, running, completion, help and
//! `docs/formulas.md`.

mod additional;
mod arrays;
mod call;
mod constants;
mod conversion;
mod date_ranges;
mod dates;
mod extras;
mod finance;
mod grid;
mod maths;
mod old_dates;
mod report;
mod signature;
mod strings;
mod summaries;
mod wording;

use std::collections::HashMap;
use std::sync::LazyLock;

use beryl_model::{Operation, Special};
use beryl_value::{Type, Value};

pub(crate) use call::Call;
pub use constants::{Constant, constant, constants, named_color};
pub use conversion::write_number_pattern;
pub(crate) use signature::Mismatch;
pub use signature::{Parameter, Signature};

use crate::run::fault::Ran;
use crate::{EvalTime, Side, State};

pub const FAMILIES: &[(&str, &[Function])] = &[
    ("Maths", maths::FUNCTIONS),
    ("Summaries", summaries::FUNCTIONS),
    ("Beyond Crystal", extras::FUNCTIONS),
    ("Strings", strings::FUNCTIONS),
    ("Words and numerals", wording::FUNCTIONS),
    ("Conversion", conversion::FUNCTIONS),
    ("Dates and times", dates::FUNCTIONS),
    ("Date ranges", date_ranges::FUNCTIONS),
    ("Arrays and ranges", arrays::ARRAYS),
    ("Choice", arrays::CHOICE),
    ("Evaluation time", report::TIMING),
    ("Print state", report::PRINT_STATE),
    ("Parameters, hierarchies and alerts", report::SHAPING),
    ("Cross-tabs", grid::FUNCTIONS),
    ("Document", report::DOCUMENT),
    ("Formatting", report::FORMATTING),
    ("Loans and cash flows", finance::annuities::FUNCTIONS),
    ("Depreciation", finance::depreciation::FUNCTIONS),
    ("Securities", finance::securities::FUNCTIONS),
    ("Additional", additional::FUNCTIONS),
    ("Two-digit years and dates as text", old_dates::FUNCTIONS),
];

/// Crystal's functions for features that Beryl lacks. They are named only to give a better error.
const AWAITED: &[(&str, &str)] = &[(
    "cross-tabs",
    "GridRowColumnValue GridValueAt GridLabelAt CurrentRowIndex CurrentColumnIndex \
     CurrentSummaryIndex GetNumRows GetNumColumns GetNumSummaries GetNumRowGroups \
     GetNumColumnGroups GetRowGroupIndexOf GetColumnGroupIndexOf GetRowPathIndexOf \
     GetColumnPathIndexOf GetIndexOf GetTotalValueFor",
)];

pub(crate) type Runner = fn(&Call) -> Ran<Value>;

#[derive(Debug)]
pub struct Function {
    /// Its name and then its other names, between spaces.
    names: &'static str,
    /// Between ` | `. See [`Signature`] for how one is written.
    signatures: &'static str,
    pub help: &'static str,
    /// A formula, ` => `, and its value. The tests run it.
    example: &'static str,
    pub(crate) run: Option<Runner>,
    pub(crate) form: Option<Form>,
    /// It only copies or skips over text, which costs far less than examining it.
    pub(crate) copies: bool,
}

/// A built-in that the checker resolves against the report.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Form {
    Special(Special),
    State(State),
    Timing(EvalTime),
    EvaluateAfter,
    IsNull,
    Neighbour(Side),
    NeighbourIsNull(Side),
    GroupName,
    GroupingLevel,
    Summary(Operation),
    PercentOf(Operation),
    Narrow(Narrow),
    CurrentFieldValue,
    DefaultAttribute,
    PageOrientation,
    ThemeColor,
    Shaping(Shaping),
    /// The question of a level has a stand-in for it, until its name is known.
    Grid(crate::Ask),
}

/// Stands around a summary's field.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Narrow {
    Where,
    OnceFor,
    Pages(beryl_model::Extent),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Shaping {
    HasValue,
    Descriptions,
    HierarchyLevel,
    HierarchyChildren,
    AlertEnabled,
    AlertTriggered,
    AlertMessage,
}

type Text = &'static str;

const fn function(
    names: Text,
    signatures: Text,
    help: Text,
    example: Text,
    run: Runner,
) -> Function {
    Function { names, signatures, help, example, run: Some(run), form: None, copies: false }
}

const fn form(names: Text, signatures: Text, help: Text, example: Text, form: Form) -> Function {
    Function { names, signatures, help, example, run: None, form: Some(form), copies: false }
}

impl Function {
    const fn copying(self) -> Function {
        Function { copies: true, ..self }
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.names.split(' ')
    }

    pub fn name(&self) -> &'static str {
        self.names().next().unwrap_or_default()
    }

    pub fn signatures(&self) -> impl Iterator<Item = Signature> + use<> {
        self.signatures.split(" | ").map(Signature::parse)
    }

    /// A formula in Crystal syntax, and its value.
    pub fn example(&self) -> (&'static str, &'static str) {
        self.example.rsplit_once(" => ").unwrap_or((self.example, ""))
    }

    /// Each way to call it, as `Mid(text, start, [length])`.
    pub fn usages(&self) -> Vec<String> {
        let mut usages = Vec::new();
        for usage in self.signatures().map(|signature| signature.usage(self.name())) {
            if !usages.contains(&usage) {
                usages.push(usage);
            }
        }
        usages
    }

    pub(crate) fn usage(&self) -> String {
        self.usages().join(" or ")
    }

    /// By the first signature that fits: the types that the arguments widen to, and the result's.
    pub(crate) fn choose(&self, arguments: &[Type]) -> Result<(Vec<Type>, Type), Mismatch> {
        let mut closest = Mismatch::Count;
        for signature in self.signatures() {
            match signature.fit(arguments) {
                Ok(found) => return Ok(found),
                Err(mismatch) if mismatch.reach() > closest.reach() => closest = mismatch,
                Err(_) => {}
            }
        }
        Err(closest)
    }
}

pub fn all() -> impl Iterator<Item = &'static Function> {
    FAMILIES.iter().flat_map(|(_, functions)| *functions)
}

pub fn find(name: &str) -> Option<&'static Function> {
    static BY_NAME: LazyLock<HashMap<String, &Function>> = LazyLock::new(|| {
        all()
            .flat_map(|function| {
                function.names().map(move |name| (name.to_ascii_lowercase(), function))
            })
            .collect()
    });
    BY_NAME.get(&name.to_ascii_lowercase()).copied()
}

/// Whether no custom function can have this name. One can replace a function that Crystal keeps in
/// a library, or does not have.
pub(crate) fn is_reserved(name: &str) -> bool {
    let mut libraries =
        additional::FUNCTIONS.iter().chain(old_dates::FUNCTIONS).chain(extras::FUNCTIONS);
    find(name).is_some_and(|function| !libraries.any(|other| other.names == function.names))
}

/// The missing feature that one of Crystal's functions needs.
pub(crate) fn awaited(name: &str) -> Option<&'static str> {
    let named = |names: &str| names.split(' ').any(|other| other.eq_ignore_ascii_case(name));
    AWAITED.iter().find(|(_, names)| named(names)).map(|(feature, _)| *feature)
}

/// Whether a function takes fields themselves, as `Sum` and `IsNull` do, and so does not stop where
/// one is null on the present record.
pub fn names_fields(name: &str) -> bool {
    find(name).is_some_and(|function| function.form.is_some())
}
