//! What an editor of formulas needs, with no view of its own. Offsets are bytes.

mod assist;
mod function_call;
mod highlight;
mod operators;
mod periods;
mod rename;
mod search;

pub use assist::{Completion, CompletionKind, Help, completions, help};
pub use function_call::{FunctionParameter, FunctionSignature, SoleCall, sole_call};
pub use highlight::{Style, highlight, matching_brackets, toggle_comment};
pub use operators::{Snippet, snippets};
pub use periods::follow_periods;
pub use rename::{named_fields, rename, rename_alert, rename_field, uses, uses_of};
pub use search::{FormulaMatch, find, replace_all};
