//! Why a reference to a field means nothing, or a formula cannot have a name.

use beryl_model::{FieldRef, Operation};
use beryl_value::Kind;

/// Why a field has no value. `used` completes "It cannot be ...".
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ResolveError {
    #[error("The report has no group #{0}.")]
    UnknownGroup(usize),
    #[error("There is no SQL Expression {0}.")]
    UnknownSqlExpression(FieldRef),
    #[error("There is no field {0}.")]
    UnknownField(FieldRef),
    #[error("There is no formula {0}.")]
    UnknownFormula(FieldRef),
    #[error("There is no parameter {0}.")]
    UnknownParameter(FieldRef),
    #[error("There is no running total {0}.")]
    UnknownRunningTotal(FieldRef),
    #[error("{0} has an error.")]
    BrokenFormula(FieldRef),
    #[error("A percentage needs a numeric summary of a group, and a wider total.")]
    InvalidPercentage,
    #[error("{{#{name}}} needs a plain summary such as Sum({{Table.Field}}), not {summary}.")]
    InvalidRunningTotal { name: String, summary: FieldRef },
    #[error("{} needs a Number or a Currency, but {field} is a {kind}.", operation.name())]
    NotNumeric { operation: Operation, field: FieldRef, kind: Kind },
    #[error("{} needs an N of 1 or more, or a percentile from 0 to 100.", .0.name())]
    InvalidN(Operation),
    #[error("{} needs a second field that is a Number or a Currency.", .0.name())]
    NoSecondField(Operation),
    #[error("{field} cannot be {used}: only a database or formula field can.")]
    NotOfARecord { field: FieldRef, used: &'static str },
    #[error("{0} cannot be summarised, because its value depends on what has printed before it.")]
    FollowsPrinting(FieldRef),
    #[error("A summary's condition must be true or false, but {field} is a {kind}.")]
    InvalidCondition { field: FieldRef, kind: Kind },
    #[error("A summary can count once for at most {0} fields.")]
    TooManyKeys(usize),
    #[error("A value at the end is of one field, with no condition, percentage or pages.")]
    InvalidEnding,
    #[error("{field} cannot be {used}, because it has no value until the report prints.")]
    PrintTime { field: FieldRef, used: &'static str },
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum RenameError {
    #[error("Only formula fields and custom functions have names.")]
    Nameless,
    #[error("A name cannot be empty, or contain braces or line breaks.")]
    InvalidName,
    #[error("The name {0} is taken.")]
    Taken(String),
    #[error(
        "A function's name begins with a letter, and has only letters, digits and underscores."
    )]
    InvalidFunctionName,
    #[error("{0} is a word of the formula language.")]
    Reserved(String),
    /// A formula that calls the function would then mean its own variable.
    #[error("{formula} has a variable named {name}.")]
    HiddenByVariable { formula: String, name: String },
}
