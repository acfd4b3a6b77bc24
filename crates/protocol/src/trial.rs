//! What came of trying a formula on the report's records. Values are spelt as in a formula.

use std::ops::Range;

use beryl_model::FormulaPlace;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Trial {
    /// The fields that the formula reads.
    pub inputs: Vec<String>,
    /// The first few.
    pub rows: Vec<TrialRow>,
    /// How many times it ran, and how many of those gave True, gave no value, and failed.
    pub runs: u32,
    pub trues: u32,
    pub nulls: u32,
    pub failures: u32,
    pub first_failure: Option<TrialFailure>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TrialRow {
    /// From 1.
    pub record: u32,
    /// `None` is a null.
    pub inputs: Vec<Option<String>>,
    /// The error's message if it failed.
    pub result: Result<Option<String>, String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TrialFailure {
    pub row: TrialRow,
    pub hint: Option<String>,
    /// The innermost first.
    pub frames: Vec<TrialFrame>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TrialFrame {
    pub place: FormulaPlace,
    pub span: Range<usize>,
    /// Each variable's scope and name, and its value.
    pub variables: Vec<(String, String)>,
}
