//! A compiled formula: instructions for a stack machine, with every name resolved.

use std::sync::Arc;

use beryl_model::FormulaPlace;
use beryl_value::{Kind, Type, Value};

use crate::functions::Runner;
use crate::syntax::{Operator, Scope};
use crate::{Side, Span, State};

/// When a formula runs. A formula takes the latest time of anything that it uses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum EvalTime {
    /// Once, before any record.
    #[default]
    BeforeReading,
    /// Once for each record that is read.
    WhileReading,
    /// Each time that its section prints.
    WhilePrinting,
}

impl EvalTime {
    pub fn label(self) -> &'static str {
        match self {
            EvalTime::BeforeReading => "before reading records",
            EvalTime::WhileReading => "while reading records",
            EvalTime::WhilePrinting => "while printing records",
        }
    }
}

#[derive(Debug)]
pub struct Program {
    pub place: FormulaPlace,
    pub kind: Kind,
    pub time: EvalTime,
    /// The slots that it reads itself, or names in `EvaluateAfter`, each once.
    pub slots: Vec<usize>,
    /// Whether it, or a formula that it uses, has Global or Shared variables or calls `Rnd`.
    pub uses_variables: bool,
    /// Whether it, or a formula that it uses, needs the total page count.
    pub uses_page_count: bool,
    /// Whether it, or a formula that it uses, has no value until its page is laid out.
    pub needs_layout: bool,
    /// `None` when its value depends on what has printed, so that it cannot be summarised.
    pub grain: Option<crate::Grain>,
    pub locale_use: crate::LocaleUse,
    /// Whether a parameter's present entries are built into it.
    pub(crate) holds_entries: bool,
    pub(crate) result: Type,
    pub(crate) parameters: Vec<(String, Type)>,
    /// How many of the parameters must be given.
    pub(crate) required: usize,
    /// The longest chain of formulas and functions that begins here.
    pub(crate) depth: usize,
    pub(crate) ops: Vec<Op>,
    /// The text that each instruction came from.
    pub(crate) spans: Vec<Span>,
    pub(crate) local_count: usize,
    pub(crate) named: Vec<Named>,
    pub(crate) loop_limit: u32,
    pub(crate) case_sensitive: bool,
    /// What it gives when it stops at a null.
    pub(crate) when_null: Value,
    pub(crate) warnings: Vec<crate::Diagnostic>,
}

/// A variable that the text names, kept to show its value after an error.
#[derive(Clone, Debug)]
pub(crate) struct Named {
    pub name: String,
    pub scope: Scope,
    pub ty: Option<Type>,
    pub cell: Cell,
}

/// Where a variable is kept. It holds a null until it is first set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cell {
    Local(usize),
    Report(usize),
}

/// A jump's target is a label until the program is linked, and then an instruction's index.
#[derive(Clone, Debug)]
pub(crate) enum Op {
    Push(Value),
    Pop,
    /// Pushes a field's value, which may be null.
    Peek(usize),
    /// Pushes a field's value; on a null, the kind's default or else stops.
    Field(usize, Option<Kind>),
    Neighbour(usize, Side),
    /// Takes so many arguments, and pushes a cross-tab's answer as this kind, or else null.
    Grid(crate::Ask, usize, Kind),
    /// Replaces a null with the kind's default, or else stops.
    NotNull(Option<Kind>),
    IsNull,
    /// Pushes whether the argument for a parameter was given.
    Given(usize),
    State(State),
    Load(Cell, Type),
    /// Leaves the value on the stack.
    Store(Cell),
    /// Takes an index and a value, and leaves the value.
    StoreElement(Cell),
    Redim {
        cell: Cell,
        element: Type,
        preserve: bool,
    },
    Convert(Type),
    Negate,
    Not,
    Binary(Operator),
    Subscript,
    MakeArray(usize),
    /// Takes an array, and an element or another array to put after it.
    Append,
    /// Each end that is on the stack, and whether it is included.
    MakeRange(Option<bool>, Option<bool>),
    Builtin {
        run: Runner,
        count: usize,
        result: Type,
        copies: bool,
    },
    Call(Arc<Program>, usize),
    Label(usize),
    Jump(usize),
    /// Takes a Boolean, and jumps if it is this one.
    JumpIf(bool, usize),
    /// Jumps if the Boolean on top is this one; otherwise drops it.
    Decide(bool, usize),
    /// Takes a counter, a limit and a step, and pushes whether the loop goes on.
    Within,
    /// Counts a test of a loop's condition.
    Turn,
    /// Keeps the stack's height in a local, for an exit to return to.
    Mark(usize),
    Unwind(usize),
}

impl Op {
    pub(crate) fn target(&mut self) -> Option<&mut usize> {
        match self {
            Op::Jump(target) | Op::JumpIf(_, target) | Op::Decide(_, target) => Some(target),
            _ => None,
        }
    }
}
