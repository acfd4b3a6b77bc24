//! What a running formula asks of whoever runs it, and the state that outlives one run.

use beryl_model::{FormulaPlace, Way};
use beryl_model::{PrintLocale, Report};
use beryl_value::{DateTime, Locale, Value};

use crate::RunError;

pub trait Host {
    /// The value for one of [`ReportFormulas::slots`](crate::ReportFormulas::slots).
    /// The variables are lent so that a formula field can be run on demand.
    fn field(&mut self, slot: usize, variables: &mut Variables) -> Result<Value, RunError>;

    /// The value of a database field or a record formula on a neighbouring record; null where there
    /// is none.
    fn neighbour(&mut self, _slot: usize, _side: Side) -> Result<Value, RunError> {
        Ok(Value::Null)
    }

    /// Only formulas that run while printing ask for this.
    fn state(&self, _state: State) -> Value {
        Value::Null
    }

    /// Only the formulas of a cross-tab ask. Null where the cross-tab has no such cell.
    fn grid(&self, _ask: Ask, _arguments: &[Value]) -> Value {
        Value::Null
    }

    fn surroundings(&self) -> &Surroundings;

    /// The locale of `ToWords`, `Translate` and `ContentLocale`, where it may not be the report's
    /// own.
    fn words_locale(&self) -> Option<&PrintLocale> {
        None
    }

    /// The same, for numbers and dates that are written as text.
    fn figures_locale(&self) -> Option<&PrintLocale> {
        None
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Previous,
    Next,
}

/// Print state that is not a special field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    OnFirstRecord,
    OnLastRecord,
    InRepeatedGroupHeader,
    /// A Number: 0 outside a drill-down.
    DrillDownGroupLevel,
    /// Numbers, for the present group at a level: its depth in its hierarchy from 1, and the groups
    /// just under it.
    HierarchyLevel(usize),
    HierarchyChildren(usize),
    /// For the present record, and an alert by its index.
    AlertTriggered(usize),
    AlertMessage(usize),
}

/// A question about a cross-tab. Lines, levels and summaries count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ask {
    CurrentLine(Way),
    CurrentSummary,
    CurrentValue,
    Lines(Way),
    Levels(Way),
    Summaries,
    /// Takes a row, a column and a summary.
    ValueAt,
    /// The value of a level's group on the present line, or on the line that is given.
    LevelValue(Way, usize),
    /// Takes the values of groups, outermost first, and gives their line; -1 if there is none.
    Path(Way),
    /// How many levels down the given line is.
    Depth(Way),
    /// Takes a value of a level, and how many lines with it to pass over.
    IndexOf(Way, usize),
    /// The total of the present group at a level, for the present summary or the one that is given.
    TotalFor(Way, usize),
}

/// When, where and for whom a report runs. What is not known is empty.
#[derive(Clone, Debug, PartialEq)]
pub struct Surroundings {
    /// The print date and time, on the user's wall clock.
    pub now: DateTime,
    /// Minutes that the user's clock is ahead of UTC.
    pub utc_offset: i32,
    /// Without it, that offset holds for every date.
    pub zone: Option<crate::TimeZone>,
    pub locale: &'static Locale<'static>,
    /// `ToWords` is in that locale's language, and not in English.
    pub local_words: bool,
    pub file_name: String,
    pub file_created: DateTime,
    pub file_modified: DateTime,
    /// Who is signed in to the server; 0 and empty for nobody.
    pub user_id: u32,
    pub user_name: String,
}

impl Surroundings {
    /// The same, in a report's own locale.
    pub fn of_report(self, report: &Report) -> Surroundings {
        let local_words = report.options.local_words;
        Surroundings { locale: report.options.locale.0, local_words, ..self }
    }

    /// US English, in UTC, with no file and no user.
    pub fn at(now: DateTime) -> Surroundings {
        Surroundings {
            now,
            utc_offset: 0,
            zone: None,
            locale: &Locale::EN_US,
            local_words: false,
            file_name: String::new(),
            file_created: DateTime::EMPTY,
            file_modified: DateTime::EMPTY,
            user_id: 0,
            user_name: String::new(),
        }
    }
}

/// The Global and Shared variables, and the state of `Rnd`. A clone is a checkpoint.
#[derive(Debug, Default)]
pub struct Variables {
    /// In the order of [`ReportFormulas::variables`](crate::ReportFormulas::variables). Null or
    /// absent until set.
    pub(crate) values: Vec<Value>,
    /// For each, what has become of it since [`Variables::watch`]. Absent until something has.
    settings: Vec<Setting>,
    pub(crate) random: u64,
    /// The work of all runs so far.
    pub(crate) steps: u64,
    /// Formulas that failed after long work. They fail at once from then on, so that many records
    /// do not mean a long wait.
    pub(crate) given_up: Vec<(FormulaPlace, RunError)>,
    /// Empty stacks, kept so that a run need not allocate one.
    pub(crate) spare_stacks: Vec<Vec<Value>>,
}

/// What formulas have done about a variable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Setting {
    #[default]
    Untouched,
    /// A formula that declares it has stopped at a null, and none has assigned to it.
    Missed,
    Assigned,
}

impl Variables {
    /// Begins afresh to note what formulas do about each variable.
    pub fn watch(&mut self) {
        self.settings.clear();
    }

    pub fn setting(&self, index: usize) -> Setting {
        self.settings.get(index).copied().unwrap_or_default()
    }

    pub(crate) fn note(&mut self, index: usize, setting: Setting) {
        self.settings.resize(self.settings.len().max(index + 1), Setting::Untouched);
        self.settings[index] = self.settings[index].max(setting);
    }

    /// By its index in [`ReportFormulas::variables`](crate::ReportFormulas::variables). Null until
    /// it is set.
    pub fn get(&self, index: usize) -> &Value {
        self.values.get(index).unwrap_or(&Value::Null)
    }

    pub fn set(&mut self, index: usize, value: Value) {
        self.values.resize(self.values.len().max(index + 1), Value::Null);
        self.values[index] = value;
    }

    /// Rises with the work that formulas do, so that a caller can tell when to pause. See
    /// [`crate::limits::STEPS`].
    pub fn steps(&self) -> u64 {
        self.steps
    }
}

impl Clone for Variables {
    fn clone(&self) -> Variables {
        Variables {
            values: self.values.clone(),
            settings: self.settings.clone(),
            given_up: self.given_up.clone(),
            spare_stacks: Vec::new(),
            ..*self
        }
    }
}

impl PartialEq for Variables {
    fn eq(&self, other: &Variables) -> bool {
        self.values == other.values && self.random == other.random
    }
}
