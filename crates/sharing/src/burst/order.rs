//! What is asked of a run's files, checked against the report before any row is read.

use beryl_formula::{EvalTime, ReportFormulas};
use beryl_http_types::schedules::{Condition, Schedule};
use beryl_model::{ExportFormat, ExportOptions, FieldRef, Locking, Report, same_name};

use super::beside::{Misfit, SideField};
use super::names;
use super::passwords::Passwords;
use super::pattern::{Pattern, Source};
use super::wanted::Wanted;
use crate::Error;

/// The texts can have placeholders.
#[derive(Clone, Default)]
pub struct Wishes {
    /// What `{report}` stands for.
    pub report_name: String,
    pub options: ExportOptions,
    pub locking: Locking,
    /// A file for each outermost group, and not one for the whole report.
    pub bursts: bool,
    /// Blank is the report's name, and in a burst the group's after it.
    pub file_name: String,
    pub subject: String,
    pub message: String,
    /// The field with the addresses that get each group's file.
    pub address: Option<FieldRef>,
    pub only_if: Condition,
    /// The ids of the risks that are taken.
    pub accepted_risks: Vec<String>,
}

pub struct Order {
    /// With its parameters' values.
    pub(super) report: Report,
    pub(super) wishes: Wishes,
    /// Without the extension.
    pub(super) name: Pattern,
    pub(super) subject: Pattern,
    pub(super) message: Pattern,
    pub(super) address: Option<SideField>,
    /// Each field that a placeholder names, once.
    pub(super) wanted: Vec<Wanted>,
    pub(super) passwords: Passwords,
}

impl Wishes {
    pub fn of(schedule: &Schedule, report_name: &str) -> Wishes {
        Wishes {
            report_name: report_name.to_owned(),
            options: schedule.export,
            locking: schedule.lock.clone(),
            bursts: schedule.bursts,
            file_name: schedule.file_name.clone(),
            subject: schedule.subject_pattern(),
            message: schedule.message.clone(),
            address: schedule.mail_field.clone(),
            only_if: schedule.only_if.clone(),
            accepted_risks: schedule.accepted_risks.clone(),
        }
    }

    /// The pattern of the names, less the extension if that was typed.
    fn stem(&self) -> &str {
        let name = self.file_name.trim();
        let is_own =
            |extension: &str| extension.eq_ignore_ascii_case(self.options.format.info().extension);
        match name.rsplit_once('.') {
            Some((stem, extension)) if is_own(extension) => stem,
            _ if !name.is_empty() => name,
            _ if self.bursts => "{report} - {group}",
            _ => "{report}",
        }
    }

    fn misfit(&self, report: &Report) -> Option<String> {
        let mut alerts = report.alerts.iter().filter(|alert| !alert.disabled);
        let why = match (&self.address, &self.only_if) {
            _ if self.bursts && report.groups.is_empty() => {
                "The report has no group to make a file for."
            }
            (Some(_), _) if !self.bursts => "A field of addresses needs a file for each group.",
            (Some(_), _) if self.options.format == ExportFormat::Definition => {
                "A report's definition has its SQL and no records, so it is not mailed to each group."
            }
            (_, Condition::AnyAlert) if alerts.next().is_none() => {
                "The report has no alert that is switched on."
            }
            (_, Condition::Alert(name)) if !alerts.any(|alert| same_name(&alert.name, name)) => {
                return Some(format!("The report has no alert {name} that is switched on."));
            }
            _ => return None,
        };
        Some(why.to_owned())
    }
}

fn address_field(
    report: &Report,
    formulas: &ReportFormulas,
    field: &FieldRef,
) -> Result<SideField, Misfit> {
    let resolved = formulas.resolve(report, field).map_err(|why| Misfit(why.to_string()))?;
    let is_stored = matches!(resolved.field, FieldRef::Database { .. } | FieldRef::Formula(_));
    if !is_stored || resolved.time == EvalTime::WhilePrinting {
        let why = "Choose a database field, or a formula that runs while records are read.";
        return Err(Misfit(why.to_owned()));
    }
    SideField::new(report, formulas, &resolved.field)
}

impl Order {
    /// `report` has its parameters' values.
    pub fn new(mut report: Report, wishes: Wishes) -> Result<Order, Error> {
        if let Some(why) = wishes.misfit(&report) {
            return Err(Error::Plain(why));
        }
        let passwords = Passwords::new(&mut report, &wishes)?;
        let formulas = ReportFormulas::compile(&report);
        let address = |field: &FieldRef| {
            address_field(&report, &formulas, field)
                .map_err(|why| Error::Plain(format!("{field} cannot give the addresses. {why}")))
        };
        let address = wishes.address.as_ref().map(address).transpose()?;

        let find =
            |field: &FieldRef| formulas.resolve(&report, field).ok().map(|it| (it.field, it.kind));
        let mut wanted: Vec<Wanted> = Vec::new();
        let mut pattern = |text: &str| {
            let pattern = Pattern::new(text, &find)?;
            for source in pattern.sources() {
                match source {
                    Source::Group if !wishes.bursts => {
                        return Err(Misfit("{group} needs a file for each group.".to_owned()));
                    }
                    Source::Field(field) if wanted.iter().all(|it| it.field() != field) => {
                        let found = Wanted::new(&report, &formulas, field, wishes.bursts);
                        wanted.push(
                            found
                                .map_err(|why| Misfit(format!("{field} cannot be used. {why}")))?,
                        );
                    }
                    _ => {}
                }
            }
            Ok(pattern)
        };
        let of = |part: &'static str| move |why: Misfit| Error::Plain(format!("The {part}: {why}"));
        let name = pattern(wishes.stem()).map_err(of("file name"))?;
        let subject = pattern(&wishes.subject).map_err(of("subject"))?;
        let message = pattern(&wishes.message).map_err(of("message"))?;
        names::check(&name).map_err(of("file name"))?;
        Ok(Order { report, wishes, name, subject, message, address, wanted, passwords })
    }

    pub fn report(&self) -> &Report {
        &self.report
    }

    /// A field that it needs, and that whoever runs the report would not otherwise see.
    pub fn further_field(&self) -> Option<&FieldRef> {
        self.side_fields().into_iter().find(|it| !it.is_read_by_report).map(|it| &it.field)
    }

    /// Whether the subject or the message would differ from one file of a burst to the next.
    pub fn has_own_letters(&self) -> bool {
        self.differs_by_file(&self.subject) || self.differs_by_file(&self.message)
    }

    pub(super) fn side_fields(&self) -> Vec<&SideField> {
        let wanted = self.wanted.iter().chain(self.passwords.wanted());
        self.address.iter().chain(wanted.filter_map(Wanted::side)).collect()
    }

    pub(super) fn differs_by_file(&self, pattern: &Pattern) -> bool {
        let is_constant = |field: &FieldRef| {
            self.wanted.iter().any(|it| matches!(it, Wanted::Constant(own) if own == field))
        };
        let differs = |source: &Source| match source {
            Source::Group | Source::Number | Source::Alert => true,
            Source::Field(field) => !is_constant(field),
            Source::Report | Source::Date | Source::Time => false,
        };
        self.wishes.bursts && pattern.sources().any(differs)
    }
}
