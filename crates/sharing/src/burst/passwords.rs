//! The passwords of a run's PDFs. No message here quotes one.

use beryl_formula::{EvalTime, ReportFormulas};
use beryl_model::{FieldRef, Formula, FormulaPlace, LockError, Password, PdfLock, Place, Report};
use beryl_value::Kind;

use super::beside::{Misfit, SideField};
use super::wanted::Wanted;
use super::{Burst, Wishes, some_of};
use crate::Error;

/// Each is also the name of the formula field that works it out.
const OPENING: &str = "password";
const OWNER: &str = "owner's password";

enum Source {
    Fixed(String),
    Formula(Wanted),
}

pub(super) struct Passwords {
    opening: Option<Source>,
    owner: Option<Source>,
}

/// Why a file has no password.
#[derive(Clone, Copy, PartialEq)]
enum Lack {
    Blank,
    Several,
}

/// A formula's error quotes the value that it fails on, which may be the password.
pub(super) fn without_values(error: Error) -> Error {
    match error {
        Error::Confidential(cause) if cause.contains("{@") => Error::plain(
            "The password's formula fails on one of the records. To see why, try it as a formula \
field in the designer.",
        ),
        error => error,
    }
}

impl Source {
    /// A formula becomes a field of the report, which nothing there uses.
    fn new(report: &mut Report, password: &Password, role: &str) -> Result<Source, Misfit> {
        let text = match password {
            Password::Fixed(text) | Password::Formula(text) if text.trim().is_empty() => {
                return Err(Misfit("is blank.".to_owned()));
            }
            Password::Fixed(text) => return Ok(Source::Fixed(text.clone())),
            Password::Sealed(_) => return Err(Misfit("cannot be read. Give it again.".to_owned())),
            Password::Formula(text) => text,
        };
        let mut name = format!("PDF {role}");
        while report.has_formula(&name) {
            name.push('_');
        }
        let place = FormulaPlace::Field(name.clone());
        report.set_formula(&place, Formula::new(text));
        let formulas = ReportFormulas::compile(report);
        let field = FieldRef::Formula(name);
        let Ok(resolved) = formulas.resolve(report, &field) else {
            let mut problems = formulas.problems().iter();
            let own =
                problems.find(|it| matches!(&it.place, Place::Formula(at, _) if *at == place));
            return Err(Misfit(match own.filter(|_| password.formula_on_fields().is_some()) {
                Some(problem) => format!("has an error in its formula. {}", problem.message),
                None => {
                    "is not a formula that works. A fixed one goes in double quotes.".to_owned()
                }
            }));
        };
        let why = match resolved.time {
            _ if resolved.kind != Kind::String => {
                "must be a text. ToText makes one of a number or a date, in the form that you give."
            }
            EvalTime::WhilePrinting => {
                "cannot use a total, or what is only known as the pages print."
            }
            EvalTime::BeforeReading => return Ok(Source::Formula(Wanted::Constant(field))),
            _ => {
                let side = SideField::new(report, &formulas, &field);
                let side = side.map_err(|why| Misfit(format!("cannot be found. {why}")))?;
                return Ok(Source::Formula(Wanted::OfRecords(side)));
            }
        };
        Err(Misfit(why.to_owned()))
    }
}

impl Passwords {
    pub fn new(report: &mut Report, wishes: &Wishes) -> Result<Passwords, Error> {
        let locking = &wishes.locking;
        let is_idle = locking.password.is_none() && locking.forbid.is_empty();
        let misfit = LockError::of(wishes.options).or(is_idle.then_some(LockError::Idle));
        if let Some(why) = misfit.filter(|_| !locking.is_empty()) {
            return Err(Error::Plain(format!("The file cannot be locked: {why}.")));
        }
        let mut source = |password: &Option<Password>, role: &str| {
            let source = password.as_ref().map(|it| Source::new(report, it, role)).transpose();
            source.map_err(|why| Error::Plain(format!("The {role} {why}")))
        };
        let opening = source(&locking.password, OPENING)?;
        Ok(Passwords { opening, owner: source(&locking.owner_password, OWNER)? })
    }

    pub fn wanted(&self) -> impl Iterator<Item = &Wanted> {
        self.opening.iter().chain(&self.owner).filter_map(|source| match source {
            Source::Formula(wanted) => Some(wanted),
            Source::Fixed(_) => None,
        })
    }

    fn with_roles(&self) -> [(Option<&Source>, &'static str); 2] {
        [(self.opening.as_ref(), OPENING), (self.owner.as_ref(), OWNER)]
    }
}

impl Burst {
    /// Blank if none is asked for. A database pads some texts with spaces, which nobody would type.
    fn password(&self, source: Option<&Source>, file: usize) -> Result<String, Lack> {
        let found = match source {
            None => return Ok(String::new()),
            Some(Source::Fixed(text)) => return Ok(text.clone()),
            Some(Source::Formula(wanted)) => &self.values[wanted.field()][file],
        };
        match found.value.as_str().unwrap_or_default().trim() {
            _ if found.varies => Err(Lack::Several),
            "" => Err(Lack::Blank),
            text => Ok(text.to_owned()),
        }
    }

    /// What one of the plan's files is locked with, if the files are. One that lacks its password
    /// must not be made.
    pub fn lock(&self, file: usize) -> Result<Option<PdfLock>, Error> {
        let wishes = &self.order.wishes;
        if wishes.locking.is_empty() {
            return Ok(None);
        }
        let [password, owner_password] = self.order.passwords.with_roles().map(|(source, role)| {
            self.password(source, file).map_err(|lack| match lack {
                Lack::Blank => Error::Plain(format!("The formula gives this file no {role}.")),
                Lack::Several => Error::Plain(format!(
                    "The {role} differs between this file's records.{}",
                    if wishes.bursts { "" } else { " Make a file for each group." }
                )),
            })
        });
        let forbid = wishes.locking.forbid.clone();
        Ok(Some(PdfLock { password: password?, owner_password: owner_password?, forbid }))
    }

    /// Says which files will not be made.
    pub(super) fn password_warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        for (source, role) in self.order.passwords.with_roles() {
            for (lack, words) in [(Lack::Blank, "no"), (Lack::Several, "more than one")] {
                let files = self.plan.files.iter().enumerate();
                let lacking = files.filter(|(file, _)| self.password(source, *file) == Err(lack));
                let names: Vec<String> = lacking.map(|(_, file)| file.name.clone()).collect();
                let warning = |names| format!("There is {words} {role} for {names}, so no file.");
                warnings.extend(some_of(&names).map(warning));
            }
        }
        warnings
    }
}
