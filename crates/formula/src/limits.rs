//! The most that a formula can ask for. Going past a limit is an error that names it.

/// Bytes of a formula's text.
pub const TEXT_BYTES: usize = 1 << 20;
/// Brackets, calls and statements inside one another. A chain of `Else If` or of one operator
/// counts once.
pub const NESTING: usize = 100;
/// Formulas and custom functions that use one another, end to end.
pub const CHAIN: usize = 64;
/// Tests of a loop's condition in one run, as in Crystal, where formulas count on the error.
pub const LOOP_TESTS: u32 = 100_000;
/// The most that `Option Loop` can raise [`LOOP_TESTS`] to.
pub const MOST_LOOP_TESTS: u32 = 10_000_000;
/// Bytes of a string, in UTF-8.
pub const STRING_BYTES: usize = 1_000_000;
pub const ARRAY_ELEMENTS: usize = 100_000;
/// Steps in one run. A step is about one operation, or one character examined.
pub const STEPS: u64 = 200_000_000;
/// The fields for which a summary counts once.
pub const MOST_KEYS: usize = 8;
