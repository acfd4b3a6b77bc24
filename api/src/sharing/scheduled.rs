//! One run of a schedule, from its settings to its files. A run, a burst's plan and its samples all
//! begin here.

use std::sync::Arc;

use beryl_database::Stop;
use beryl_delivery::check_address;
use beryl_http_types::schedules::{BurstFile, BurstPlan, BurstSample, Schedule};
use beryl_http_types::sharing::Answers;
use beryl_model::{PageRange, Report};
use beryl_sharing::{Burst, Error, Order, Restraints, Wishes, answered, lacks_answers};

use super::Calendar;
use super::stored::{Audience, Runner, StoredReport, surroundings_at};
use crate::caller::Caller;
use crate::failure::{Failure, Outcome};
use crate::rendering::Bounded;
use crate::routes::versions::blocking;
use crate::store::now;
use crate::{Printing, Renderer, Shared};

/// Of one file.
const MOST_BYTES: usize = 256 << 20;
pub(crate) const NO_MAIL: &str =
    "This server cannot send mail. Start it with --smtp-url and --mail-from.";

pub(crate) struct File {
    pub name: String,
    pub bytes: Vec<u8>,
    pub warnings: Vec<String>,
}

pub(crate) struct ScheduledRun {
    schedule: Schedule,
    calendar: Calendar,
    stored: Arc<StoredReport>,
    order: Arc<Order>,
    runner: Runner,
}

impl ScheduledRun {
    /// The inner error says why the schedule does not fit the report, or asks for more than its
    /// owner may have.
    pub async fn new(
        app: &Shared,
        owner: &Caller,
        stored: Arc<StoredReport>,
        mut schedule: Schedule,
        minutes: u32,
    ) -> Outcome<Result<ScheduledRun, Error>> {
        super::sealing::unseal(&mut schedule.lock, &app.store.vault);
        let calendar = Calendar::new(&schedule.timing).map_err(Failure::invalid)?;
        if let Some(id) = &schedule.destination {
            match app.store.destination(owner, id).await {
                Err(failure) if failure.is_refusal() => {
                    return Ok(Err(Error::Plain(failure.detail)));
                }
                outcome => drop(outcome?),
            }
        }
        let runner = Runner {
            sources: Some(stored.sources(app, owner, Audience::Others).await?),
            surroundings: stored.surroundings(calendar.utc_offset(now()), calendar.zone_name()),
            stop: Stop::default(),
            minutes,
        };
        let may_query = app.store.may_use_all(owner, &stored.connections()).await?;
        let owner = owner.name.clone();
        blocking(move || {
            Ok(order(&schedule, &stored).and_then(|order| match order.further_field() {
                Some(field) if !may_query => Err(Error::Plain(format!(
                    "The report does not read {field}, and {owner} may not use its connections \
                     to read more."
                ))),
                _ => {
                    Ok(ScheduledRun { schedule, calendar, stored, order: Arc::new(order), runner })
                }
            }))
        })
        .await
    }

    /// The same, as at a time in seconds since 1970, and until it is stopped.
    pub fn starting(mut self, at: i64, stop: Stop) -> ScheduledRun {
        let offset = self.calendar.utc_offset(at);
        self.runner.surroundings =
            surroundings_at(at, &self.stored.name, offset, self.calendar.zone_name());
        self.runner.stop = stop;
        self
    }

    pub fn schedule(&self) -> &Schedule {
        &self.schedule
    }

    /// Ends its work when that is dropped.
    pub fn stop(&self) -> &Stop {
        &self.runner.stop
    }

    /// What would stop it, short of running it. `approved` is the report as it was when the
    /// schedule was saved.
    pub fn obstacle(&self, approved: &Report) -> Option<Error> {
        let restraints = |report| Restraints::of(report, self.schedule.parameters.keys());
        if let Some(why) = restraints(self.order.report())
            .dropped_since(&restraints(approved), self.order.report())
        {
            let why = format!(
                "{why} The files would have more than they did. Save the schedule to accept that."
            );
            return Some(Error::Plain(why));
        }
        let of_sources =
            self.runner.sources.as_ref()?.obstacle(self.order.report(), &self.runner.surroundings);
        of_sources.or_else(|| self.stored.lacks_files())
    }

    /// Runs the report, and plans its files.
    pub fn burst(&self) -> Result<Burst, Error> {
        let mut burst = self
            .runner
            .run(|context| Burst::new(self.order.clone(), &self.stored.data, context))?;
        burst.plan.files.iter_mut().for_each(drop_unfit_addresses);
        Ok(burst)
    }

    /// With the subjects of its messages, and the text of the first.
    pub fn plan(&self) -> Result<BurstPlan, Error> {
        let burst = self.burst()?;
        let mut plan = burst.plan.clone();
        let has_own_letters = self.schedule.has_letter_for_each_file();
        for (number, file) in plan.files.iter_mut().enumerate().filter(|_| has_own_letters) {
            let wording = burst.wording(number);
            file.subject = wording.subject;
            if number == 0 {
                plan.message = wording.text;
            }
        }
        Ok(plan)
    }

    /// `None` if the burst has no such file by now.
    pub fn sample(&self, sample: &BurstSample, render: Renderer) -> Result<Option<File>, Error> {
        let burst = self.burst()?;
        let planned = burst.plan.files.get(sample.number).filter(|file| file.group == sample.group);
        planned.map(|_| self.file(&burst, sample.number, render)).transpose()
    }

    pub fn file(&self, burst: &Burst, number: usize, render: Renderer) -> Result<File, Error> {
        let mut file = Bounded::new(
            Vec::new(),
            MOST_BYTES,
            "The file would be larger than 256 MB, the limit.",
        );
        let warnings = self.runner.run(|context| {
            let printing = Printing {
                results: burst.results(number),
                options: self.schedule.export,
                range: PageRange::default(),
                lock: burst.lock(number)?,
                check: context.check,
            };
            render(printing, &mut file)
        })?;
        Ok(File { name: burst.plan.files[number].name.clone(), bytes: file.out, warnings })
    }
}

fn order(schedule: &Schedule, stored: &StoredReport) -> Result<Order, Error> {
    let mut report = answered(&stored.report, &schedule.parameters, &Answers::new())?;
    report.languages.print_in = schedule.locale.or(report.languages.print_in);
    if let Some(why) = lacks_answers(&report) {
        return Err(Error::Plain(why));
    }
    let order = Order::new(report, Wishes::of(schedule, &stored.name))?;
    if order.has_own_letters() && schedule.mail_field.is_none() && !schedule.mail_to.is_empty() {
        return Err(Error::plain(
            "The subject or the message differs from file to file, but all the files go in one \
             message. Choose a field under Each group to.",
        ));
    }
    Ok(order)
}

/// What is no address is not quoted, since it may be any of the database's values.
fn drop_unfit_addresses(file: &mut BurstFile) {
    let count = file.addresses.len();
    file.addresses.retain(|address| check_address(address).is_ok());
    if file.addresses.len() < count && file.obstacle.is_empty() {
        file.obstacle = format!("{} has a value that is no e-mail address.", file.label());
    }
}
