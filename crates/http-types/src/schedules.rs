//! The bodies of the routes for schedules and their instances.

use beryl_model::{ExportOptions, FieldRef};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::sharing::Answers;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Schedule {
    pub name: String,
    pub timing: Timing,
    pub is_paused: bool,
    /// Those that are left out have the values that the report was saved with.
    pub parameters: Answers,
    pub export: ExportOptions,
    /// A file for each outermost group, with its records alone.
    pub bursts: bool,
    /// E-mail addresses that get every file.
    pub mail_to: Vec<String>,
    /// In a burst, the field with the addresses that get each group's own file.
    pub mail_field: Option<FieldRef>,
    /// Blank is the schedule's name.
    pub subject: String,
    pub message: String,
    /// How many instances are kept.
    pub keep: u32,
    /// The ids of the risks of the burst that the schedule's owner accepts.
    pub accepted_risks: Vec<String>,
}

/// Who would get which file, if a burst ran now.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct BurstPlan {
    /// They are numbered from 0.
    pub files: Vec<BurstFile>,
    pub risks: Vec<Risk>,
    /// Where the files differ from the preview.
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct BurstFile {
    /// The group's name.
    pub group: String,
    /// How many print.
    pub records: u32,
    /// Those that get this file alone.
    pub addresses: Vec<String>,
    /// Why it goes to fewer than its records name, or to nobody. Mostly blank.
    pub obstacle: String,
}

/// A way in which someone may get records that are not theirs. What it touches is not mailed until
/// it is accepted.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Risk {
    /// For a schedule's `accepted_risks`. It changes when the part of the report that it is about
    /// does.
    pub id: String,
    pub text: String,
}

/// Asks for one file of a burst, which need not be saved.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct BurstSample {
    pub schedule: Schedule,
    /// The file's number in the plan.
    pub number: usize,
    /// Its group's name. Refused with 409 if that number is another group's by now.
    pub group: String,
}

impl Schedule {
    pub fn sends_mail(&self) -> bool {
        self.mail_field.is_some() || !self.mail_to.is_empty()
    }
}

impl BurstFile {
    /// The group's name, for a sentence.
    pub fn label(&self) -> &str {
        if self.group.trim().is_empty() { "(blank)" } else { &self.group }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Timing {
    /// Minute, hour, day, month and weekday, such as `0 7 * * MON-FRI`.
    pub cron: String,
    /// Such as `Europe/Paris`.
    pub time_zone: String,
}

/// A moment, and what the clocks of the schedule's zone then say.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Due {
    /// In seconds since 1970.
    pub at: i64,
    pub local: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Schedules {
    pub schedules: Vec<ScheduleInfo>,
    /// Whether the server has been told of an SMTP server.
    pub can_mail: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct ScheduleInfo {
    pub id: String,
    /// It runs with this user's rights.
    pub owner: String,
    pub schedule: Schedule,
    pub next: Option<Due>,
    /// That of its latest instance.
    pub state: Option<RunState>,
    /// Why a run would fail now. Blank if nothing is known to stop it.
    #[serde(default)]
    pub obstacle: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum RunState {
    Waiting,
    Running,
    Done,
    Failed,
}

/// One run of a schedule.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Instance {
    pub id: String,
    /// In seconds since 1970.
    pub due: i64,
    pub state: RunState,
    /// Why it failed, or what it sent.
    pub note: String,
    /// Each file's name and bytes. They are numbered from 0.
    pub files: Vec<(String, i64)>,
}

impl Default for Schedule {
    fn default() -> Schedule {
        Schedule {
            name: String::new(),
            timing: Timing { cron: "0 7 * * MON-FRI".to_owned(), time_zone: "UTC".to_owned() },
            is_paused: false,
            parameters: Answers::new(),
            export: ExportOptions::default(),
            bursts: false,
            mail_to: Vec::new(),
            mail_field: None,
            subject: String::new(),
            message: String::new(),
            keep: 30,
            accepted_risks: Vec::new(),
        }
    }
}
