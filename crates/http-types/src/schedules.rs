//! The bodies of the routes for schedules and their instances.

use beryl_model::{ExportOptions, FieldRef, Locking, ReportLocale};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::destinations::DestinationName;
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
    /// For PDFs. A fixed password comes back sealed.
    pub lock: Locking,
    /// To print in, such as `de_DE`. A group whose formula gives a locale keeps that.
    pub locale: Option<ReportLocale>,
    /// A file for each outermost group, with its records alone.
    pub bursts: bool,
    /// E-mail addresses that get every file.
    pub mail_to: Vec<String>,
    /// In a burst, the field with the addresses that get each group's own file.
    pub mail_field: Option<FieldRef>,
    /// Addresses that get a copy of each message.
    pub mail_cc: Vec<String>,
    /// The same, unseen by the others.
    pub mail_bcc: Vec<String>,
    /// Where answers go. Blank is the server's own address.
    pub reply_to: String,
    /// Blank is the schedule's name. It can have placeholders, such as `{Invoices.Number}`, and so can
    /// `message` and `file_name`.
    pub subject: String,
    pub message: String,
    /// A `/` in it makes a folder. Blank is the report's name, and in a burst the group's after it.
    pub file_name: String,
    /// The id of a destination that gets every file.
    pub destination: Option<String>,
    pub only_if: Condition,
    /// Addresses that are told when a run fails.
    pub failure_to: Vec<String>,
    /// How many instances are kept.
    pub keep: u32,
    /// The ids of the risks of the burst that the schedule's owner accepts.
    pub accepted_risks: Vec<String>,
}

/// When a run makes a file. In a burst, each group is judged by its own records.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Condition {
    #[default]
    Always,
    /// There are records.
    Records,
    AnyAlert,
    /// The alert of this name is triggered.
    Alert(String),
}

/// Who would get which file, if a burst ran now.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct BurstPlan {
    /// They are numbered from 0.
    pub files: Vec<BurstFile>,
    pub risks: Vec<Risk>,
    /// Where the files differ from the preview, or a placeholder has no one value.
    pub warnings: Vec<String>,
    /// The text of the first message.
    pub message: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct BurstFile {
    /// The group's name.
    pub group: String,
    /// How many print.
    pub records: u32,
    /// With any folders, and its extension.
    pub name: String,
    /// Of its message, if it has one of its own.
    pub subject: String,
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

    /// The subject, or if that is blank the name with its braces doubled.
    pub fn subject_pattern(&self) -> String {
        match self.subject.trim() {
            "" => self.name.replace('{', "{{").replace('}', "}}"),
            subject => subject.to_owned(),
        }
    }

    pub fn has_letter_for_each_file(&self) -> bool {
        if self.bursts { self.mail_field.is_some() } else { self.sends_mail() }
    }

    pub fn needs_mail_server(&self) -> bool {
        self.sends_mail() || !self.failure_to.is_empty()
    }

    /// Whether its files go to different people, so that a risk which nobody has accepted holds them
    /// all back.
    pub fn is_stopped_by_risks(&self) -> bool {
        self.mail_field.is_some() || self.destination.is_some()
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
    /// Those that the caller may deliver to.
    #[serde(default)]
    pub destinations: Vec<DestinationName>,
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
    /// How many files it has made, whether or not they are all listed.
    #[serde(default)]
    pub made: u32,
    /// How many it set out to make.
    #[serde(default)]
    pub planned: u32,
    #[serde(default)]
    pub deliveries: Tally,
}

/// How many of a run's deliveries are in each state.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub struct Tally {
    /// With those that are being sent.
    pub waiting: u32,
    pub done: u32,
    /// With those that were refused.
    pub failed: u32,
    pub uncertain: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum DeliveryState {
    /// For its turn, or for another try.
    Waiting,
    Sending,
    Done,
    /// It did not go.
    Failed,
    /// It has no address, or the mail server does not take the one that it has.
    Refused,
    /// It may have gone. It is sent again only if someone asks.
    Uncertain,
}

/// One file of a run, and what has become of it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct RunFile {
    /// Its number among the instance's files. `None` if it has not been made.
    pub number: Option<i64>,
    /// Blank for the message that has all of a burst's files.
    pub name: String,
    pub size: i64,
    /// Why it could not be made. Mostly blank.
    pub cause: String,
    pub deliveries: Vec<Delivery>,
}

/// One message, or one file's way to a destination.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Delivery {
    /// Addresses, or the destination's name.
    pub to: String,
    pub state: DeliveryState,
    /// What last went wrong.
    pub cause: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Resumption {
    /// Also sends the messages that may have gone already.
    pub repeats_uncertain: bool,
}

/// A run that has failed since its schedule's owner last dismissed such news.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct FailedRun {
    /// The report's id.
    pub item: String,
    pub report: String,
    /// The schedule's name.
    pub schedule: String,
    /// In seconds since 1970.
    pub due: i64,
    /// The first lines of its note.
    pub note: String,
}

impl Default for Schedule {
    fn default() -> Schedule {
        Schedule {
            name: String::new(),
            timing: Timing { cron: "0 7 * * MON-FRI".to_owned(), time_zone: "UTC".to_owned() },
            is_paused: false,
            parameters: Answers::new(),
            export: ExportOptions::default(),
            lock: Locking::default(),
            locale: None,
            bursts: false,
            mail_to: Vec::new(),
            mail_field: None,
            subject: String::new(),
            message: String::new(),
            mail_cc: Vec::new(),
            mail_bcc: Vec::new(),
            reply_to: String::new(),
            file_name: String::new(),
            destination: None,
            only_if: Condition::Always,
            failure_to: Vec::new(),
            keep: 30,
            accepted_risks: Vec::new(),
        }
    }
}
