//! What each request does to the session.

use std::sync::Arc;

use beryl::host::Target;
use beryl_data::{Reader, SavedData};
use beryl_engine::{Engine, Filled, values};
use beryl_formula::Surroundings;
use beryl_model::{ExportFormat, ReadOptions, Report};
use beryl_protocol::embedding::{DataSetRead, Fault};
use beryl_protocol::request::{self, ValuesOf};
use beryl_protocol::{Listing, Reply, Request};
use beryl_query::Plan;
use beryl_value::DateTime;

use super::{Bytes, Session, cancelled};
use crate::bursting::{Planning, Zipping};
use crate::comparing::Comparing;
use crate::embedding::{self, Rendering};
use crate::error::{CallError, Outcome};
use crate::export::Export;
use crate::fetched::ListRows;
use crate::job::Job;
use crate::preview::Question;
use crate::run::Run;
use crate::seeking::Seeking;
use crate::sketch::Sketching;
use crate::trial::Trying;
use crate::{fetched, inspect, migrating, opening, parts};

/// When a call is answered.
#[cfg_attr(
    target_pointer_width = "64",
    expect(clippy::large_enum_variant, reason = "it is returned, and never kept")
)]
pub(super) enum Begun {
    Now(Reply, Bytes),
    /// By the work that it has begun.
    Later,
}

const DONE: Begun = Begun::Now(Reply::Done(()), None);

fn with_file(bytes: Bytes) -> Begun {
    Begun::Now(Reply::Done(()), bytes)
}

fn encoded(data: &SavedData) -> Bytes {
    (!data.is_empty()).then(|| data.encode())
}

impl Session {
    pub(super) fn begin(&mut self, id: u32, request: Request, bytes: Bytes) -> Outcome<Begun> {
        let given = bytes.as_deref().unwrap_or_default();
        Ok(match request {
            Request::SetReport(request::SetReport { revision, report, new_files }) => {
                self.files.extend(new_files);
                let report = self.files.attach(report)?;
                report.validate()?;
                self.report = Arc::new(report);
                self.revision = revision;
                self.restart();
                DONE
            }
            Request::SetFile(file) => {
                self.file = Some(file);
                DONE
            }
            Request::ReadFile(request::ReadFile { file_name, replace }) => {
                let reader = inspect::reader(bytes, |bytes| match &replace {
                    Some(def) => Reader::for_table(&file_name, bytes, def),
                    None => Reader::new(&file_name, bytes, &ReadOptions::default()),
                })?;
                self.read = Some((id, reader));
                Begun::Later
            }
            Request::InspectFile(request::InspectFile { file_name, options, types }) => {
                let reader =
                    inspect::reader(bytes, |bytes| Reader::new(&file_name, bytes, &options))
                        .map_err(|error| CallError::Inspect(error.cause))?;
                self.do_last(id, Job::Inspect(Box::new(reader.with_types(types))))
            }
            Request::OutlineDataSet(request::OutlineDataSet { file_name }) => {
                let outline = embedding::outline(file_name, bytes.unwrap_or_default())?;
                Begun::Now(Reply::DataSetOutline(outline), None)
            }
            Request::ReadDataSet(request::ReadDataSet(report)) => {
                let read = self.read_data_set(&report, bytes.unwrap_or_default());
                Begun::Now(Reply::DataSetRead(read), None)
            }
            Request::Render(request) => self.render(id, request, given),
            Request::CheckPicture(_) => {
                with_file(Some(beryl_page::Image::load(given.into())?.bytes.to_vec()))
            }
            Request::ShowPicture(request::ShowPicture { page }) => {
                let file = beryl_model::Picture(given.into());
                let artwork = self.resources.pictures.artwork(&file, page);
                self.do_first(id, Job::Picture(artwork))
            }
            Request::Plan(_) => {
                let plan = beryl_engine::plan(&self.report, &self.surroundings())?;
                Begun::Now(Reply::Plan(plan), None)
            }
            Request::QueryTable(request::QueryTable { table, parameters }) => {
                let report = Report { parameters, ..self.designed().clone() };
                Begun::Now(fetched::query_table(&report, &table, &self.surroundings())?, None)
            }
            Request::LoadDetails(request::LoadDetails(fetch)) => {
                self.fetched.load_details(&fetch, &self.data, given)?;
                self.show_data();
                DONE
            }
            Request::LoadList(request::LoadList(fetches)) => {
                self.fetched.load_list(fetches, &self.data, bytes);
                DONE
            }
            Request::LoadRows(request::LoadRows(fetches)) => {
                beryl_query::load(&mut self.data, &fetches, given)?;
                self.data.read_at = Some(self.now);
                self.renew();
                DONE
            }
            Request::PlanPrintings(_) => {
                let surroundings = self.surroundings();
                let plan = beryl_engine::plan(&self.report, &surroundings)?;
                let more = beryl_engine::lacking_printings(
                    &self.report,
                    &plan,
                    &self.data,
                    &surroundings,
                )?;
                Begun::Now(Reply::Plan(Plan { fetches: more, ..Plan::default() }), None)
            }
            Request::LoadPrintings(request::LoadPrintings(fetches)) => {
                beryl_query::load_printings(&mut self.data, &fetches, given)?;
                self.renew();
                DONE
            }
            Request::ShowRows(request::ShowRows(query)) => {
                Begun::Now(fetched::show(&query, given)?, None)
            }
            Request::CopyTable(request::CopyTable { from, to }) => {
                if let Some(table) = self.data.table(&from).cloned() {
                    self.data.insert(&to, table);
                }
                self.restart();
                DONE
            }
            Request::FollowTables(change) => {
                parts::follow_tables(&mut self.data, &self.report, &change);
                self.renew();
                DONE
            }
            Request::SaveData(_) => with_file(encoded(&self.data)),
            Request::LoadData(_) => {
                let data = bytes.as_deref().map(SavedData::decode).transpose()?;
                self.data = data.unwrap_or_default();
                self.renew();
                DONE
            }
            Request::MergeData(request::MergeData { keep }) => {
                parts::merge(&keep, &mut self.data, given)?;
                self.renew();
                DONE
            }
            Request::Pack(_) => with_file(Some(parts::pack(&self.report, &self.data)?)),
            Request::PackPart(request::PackPart(part)) => {
                with_file(Some(parts::pack(&part, &self.data)?))
            }
            Request::Unpack(request::Unpack { file_name }) => {
                let (unpacked, data) = opening::open(file_name, given)?;
                Begun::Now(Reply::Unpacked(unpacked), encoded(&data))
            }
            Request::Examine(request::Examine(supplies)) => {
                Begun::Now(Reply::Examined(migrating::examine(given, &supplies)?), None)
            }
            Request::Convert(request::Convert(supplies)) => {
                with_file(Some(migrating::convert(given, &supplies)?))
            }
            Request::Compare(request) => {
                self.resources.shelf.forgive();
                let comparing = Comparing::new(request, given, self.surroundings())?;
                self.do_last(id, Job::Compare(Box::new(comparing)))
            }
            Request::Page(page) => self.ask_pages(id, Question::Page(page)),
            Request::Groups(groups) => self.ask_pages(id, Question::Groups(groups)),
            Request::GroupPage(group) => self.ask_pages(id, Question::GroupPage(group.path)),
            Request::GroupNamed(names) => self.ask_pages(id, Question::GroupNamed(names.0)),
            Request::DrillAt(spot) => self.ask_pages(id, Question::DrillAt(spot.0)),
            Request::Explain(spot) => self.ask_pages(id, Question::Explain(spot.0)),
            Request::PointAt(spot) => self.ask_pages(id, Question::PointAt(spot.0)),
            Request::Widths(widths) => self.ask_pages(id, Question::Widths(widths.0)),
            Request::Values(values) => self.list_values(id, values)?,
            Request::Design(request::Design { path }) => {
                self.designed = path;
                DONE
            }
            Request::Focus(request::Focus { drills }) => {
                self.preview.run.drills = drills;
                if self.fetched.leave_drill() {
                    self.show_data();
                } else {
                    self.preview.restart();
                }
                DONE
            }
            Request::TryFormula(request::TryFormula { place, call }) => {
                self.cancel_job(|job| matches!(job, Job::Trial(_)));
                let trying =
                    Trying::new(&self.as_printed(), place, call, |report| self.derive(report))?;
                self.do_first(id, Job::Trial(Box::new(trying)))
            }
            Request::Sketch(request::Sketch(object)) => {
                self.cancel_job(|job| matches!(job, Job::Sketch(_)));
                let sketching =
                    Sketching::new(&self.as_printed(), *object, |report| self.derive(report))?;
                self.do_first(id, Job::Sketch(Box::new(sketching)))
            }
            Request::Export(request::Export(options, range)) => match options.format {
                ExportFormat::Definition => {
                    let file = beryl_export::definition(&self.report).into_bytes();
                    Begun::Now(Reply::Exported(Default::default()), Some(file))
                }
                _ => {
                    let export = self.export(Target::File(options, range, None))?;
                    self.do_last(id, Job::Export(Box::new(export)))
                }
            },
            Request::ExportLocked(request::ExportLocked(naming, range)) => {
                let export = self.export(Target::File(naming.options, range, None))?;
                let locking = self.plan_files(request::Naming { bursts: false, ..naming })?;
                self.do_last(id, Job::Export(Box::new(export.locked(locking))))
            }
            Request::ExportTable(_) => {
                let export = self.export(Target::Table)?;
                self.do_last(id, Job::Export(Box::new(export)))
            }
            Request::TryNaming(request::TryNaming(naming)) => {
                self.cancel_job(|job| matches!(job, Job::Naming(_)));
                let planning = self.plan_files(naming)?;
                self.do_last(id, Job::Naming(Box::new(planning)))
            }
            Request::ExportZip(request::ExportZip(naming)) => {
                self.check_rows()?;
                let options = naming.options;
                let zipping = Zipping::new(self.plan_files(naming)?, options, self.now);
                self.do_last(id, Job::Zip(Box::new(zipping)))
            }
            Request::Find(request::Find { text, page, beyond, backwards }) => {
                self.cancel_job(|job| matches!(job, Job::Seek(seeking) if seeking.is_for_text()));
                self.do_first(id, Job::Seek(Seeking::text(text, page, beyond, backwards)))
            }
            Request::Part(part) => self.do_last(id, Job::Seek(Seeking::object(part.0))),
            Request::Cancel(_) => {
                self.cancel();
                DONE
            }
        })
    }

    fn ask_pages(&mut self, id: u32, question: Question) -> Begun {
        self.preview.questions.push((id, question));
        Begun::Later
    }

    fn do_first(&mut self, id: u32, job: Job) -> Begun {
        self.jobs.push_front((id, job));
        Begun::Later
    }

    fn do_last(&mut self, id: u32, job: Job) -> Begun {
        self.jobs.push_back((id, job));
        Begun::Later
    }

    /// Refuses rows that are not fit to leave.
    fn check_rows(&self) -> Outcome {
        if let Some(why) = self.fetched.stale.as_ref().filter(|_| !self.data.is_as_imported()) {
            return Err(CallError::StaleData(why.clone()));
        } else if self.fetched.wanted_details().is_some() {
            return Err(CallError::NoDetails);
        }
        Ok(())
    }

    /// For a run of its own, which later edits do not reach.
    fn own_engine(&mut self) -> Engine {
        self.fetch_files();
        self.preview.run.engine.derive(
            self.report.clone(),
            self.fetched.shown(&self.data),
            self.surroundings(),
        )
    }

    fn plan_files(&mut self, naming: request::Naming) -> Outcome<Planning> {
        let engine = self.own_engine();
        Planning::new(&self.report, engine, self.fetched.shown(&self.data).clone(), naming)
    }

    fn export(&mut self, target: Target) -> Outcome<Export> {
        self.check_rows()?;
        let mut run = Run::new(self.own_engine(), self.preview.run.drills.clone());
        // The preview's pages need no second count, as long as the time that they print is still
        // true.
        let is_fresh = |pages: &beryl_layout::Pages| {
            let minute = |at: DateTime| (at.date, at.time.hms().0, at.time.hms().1);
            minute(pages.results().surroundings().now) == minute(self.now)
        };
        run.pages = self.preview.run.pages.clone().filter(is_fresh);
        Ok(Export::new(run, target))
    }

    fn read_data_set(&mut self, report: &Report, bytes: Vec<u8>) -> Result<DataSetRead, Fault> {
        let Filled { data, warnings } = embedding::read(report, bytes, self.now)?;
        self.data = data;
        self.renew();
        Ok(DataSetRead { rows: self.data.rows() as u32, warnings })
    }

    fn render(&mut self, id: u32, request: request::Render, bytes: &[u8]) -> Begun {
        self.resources.shelf.forgive();
        let surroundings = self.surroundings();
        match self.kept.render(request, bytes, surroundings) {
            Ok(Rendering::Running(export, warnings)) => {
                self.do_last(id, Job::Render(export, warnings))
            }
            Ok(Rendering::Done(file)) => {
                Begun::Now(Reply::Rendered(Ok(Default::default())), Some(file))
            }
            Err(fault) => Begun::Now(Reply::Rendered(Err(fault)), None),
        }
    }

    fn designed(&self) -> &Report {
        let inside = self
            .designed
            .iter()
            .try_fold(&*self.report, |report, &id| Some(&report.subreport(id)?.report));
        inside.unwrap_or(&self.report)
    }

    /// The report being designed. A subreport has the values that its links first gave it.
    fn as_printed(&self) -> Report {
        let whole = self.preview.run.whole.as_ref();
        let own = self.designed().clone();
        match whole.and_then(|whole| crate::drilling::as_first_printed(whole, &self.designed)) {
            Some(Report { parameters, .. }) if parameters.len() == own.parameters.len() => {
                Report { parameters, ..own }
            }
            _ => own,
        }
    }

    /// An engine for a variant of the report being designed.
    fn derive(&self, report: Arc<Report>) -> Engine {
        self.preview.run.engine.derive(report, &self.designed_data(), self.surroundings())
    }

    fn cancel_job(&mut self, is_it: fn(&Job) -> bool) {
        let earlier = self.jobs.iter().position(|(_, job)| is_it(job));
        if let Some((id, _)) = earlier.and_then(|index| self.jobs.remove(index)) {
            self.events.push(cancelled(id));
        }
    }

    fn designed_data(&self) -> SavedData {
        self.designed.iter().fold(self.data.clone(), |data, &id| beryl_query::within(&data, id))
    }

    fn list_values(&mut self, id: u32, request: request::Values) -> Outcome<Begun> {
        let request::Values { of, search, count } = request;
        let (list, saved) = match of {
            ValuesOf::Field(field) => {
                (values::report_for(self.designed(), field), self.designed_data())
            }
            ValuesOf::Parameter(name) => {
                (values::report_for_list(&self.report, &name)?, self.data.clone())
            }
        };
        let list = Arc::new(list);
        let surroundings = self.surroundings();
        let (data, is_counted) = match self.fetched.list_rows(&list, &saved, &surroundings)? {
            ListRows::Saved => (saved, true),
            ListRows::Distinct(data) => (data, false),
            ListRows::Wanted(plan) => {
                return Ok(Begun::Now(Reply::Listing(Listing::Wanted(plan)), None));
            }
        };
        let known = self.values_engine.as_ref().unwrap_or(&self.preview.run.engine);
        let engine = Box::new(known.derive(list, &data, surroundings));
        Ok(self.do_first(id, Job::Values { engine, search, count, is_counted }))
    }

    /// After the saved data has changed.
    pub(super) fn renew(&mut self) {
        self.values_engine = None;
        self.fetched.forget_lists();
        self.restart();
    }

    fn restart(&mut self) {
        self.fetch_files();
        self.fetched.review(&self.report, &self.data, &self.surroundings());
        self.show_data();
    }

    fn show_data(&mut self) {
        let surroundings = self.surroundings();
        self.preview.run.engine.update(
            self.report.clone(),
            self.fetched.shown(&self.data),
            surroundings,
        );
        self.preview.restart();
    }

    /// Lets the host fetch them while pass 1 runs.
    fn fetch_files(&mut self) {
        self.resources.shelf.forgive();
        self.resources.pictures.atlases.forgive();
        self.resources.want_maps(&self.report);
        for face in beryl_layout::wanted_faces(&self.report) {
            let _ = self.resources.shelf.want(face);
        }
    }

    fn surroundings(&self) -> Surroundings {
        let surroundings = Surroundings {
            utc_offset: self.utc_offset,
            zone: self.zone.clone(),
            ..Surroundings::at(self.now)
        };
        let Some(file) = self.file.clone() else { return surroundings };
        Surroundings {
            file_name: file.name,
            file_created: file.created,
            file_modified: file.modified,
            ..surroundings
        }
    }
}
