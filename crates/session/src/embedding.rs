//! Answers the calls about DataSets, and renders for the npm package.

use std::sync::Arc;

use beryl::host::{Prepared, Target, leaves_out_subreports};
use beryl_data::{DataSet, DataSetError, Outline, SavedData};
use beryl_engine::{Engine, Filled, Intake};
use beryl_formula::Surroundings;
use beryl_layout::Probe;
use beryl_model::{ExportFormat, FieldRef, Report, as_typed};
use beryl_protocol::bundle;
use beryl_protocol::embedding::{DataSetOutline, Fault, FaultCode, Pointed};
use beryl_protocol::request::Render;
use beryl_value::DateTime;

use crate::error::{CallError, Outcome};
use crate::export::Export;
use crate::run::Run;

const MOST_KEPT: usize = 8;

/// The reports that were rendered last, each with its file.
#[derive(Default)]
pub(crate) struct Kept(Vec<(Vec<u8>, Arc<Prepared>)>);

pub(crate) enum Rendering {
    /// With the warnings that are known before it runs.
    Running(Box<Export>, Vec<String>),
    Done(Vec<u8>),
}

fn data_fault(error: DataSetError) -> Fault {
    Fault {
        table: error.table().map(str::to_owned),
        row: error.row(),
        column: error.column().map(str::to_owned),
        ..Fault::new(FaultCode::Data, format!("The DataSet: {error}."))
    }
}

pub(crate) fn outline(file: String, bytes: Vec<u8>) -> Outcome<DataSetOutline> {
    let set = DataSet::read(bytes).map_err(|cause| CallError::DataSet { file, cause })?;
    let Outline { tables, relations, is_declared } = set.outline();
    let rows = set.tables().iter().map(|table| table.rows() as u32).sum();
    Ok(DataSetOutline { tables, relations, is_declared, rows })
}

pub(crate) fn read(report: &Report, bytes: Vec<u8>, now: DateTime) -> Result<Filled, Fault> {
    let filled = DataSet::read(bytes).and_then(|set| Intake::of(report).fill_for_design(&set, now));
    filled.map_err(data_fault)
}

impl Kept {
    fn open(&mut self, file_name: &str, bytes: Vec<u8>) -> Result<Arc<Prepared>, Fault> {
        let prepared = match self.0.iter().position(|(known, _)| *known == bytes) {
            Some(index) => self.0.remove(index).1,
            None => Arc::new(Prepared::open(file_name, &bytes).map_err(|cause| {
                Fault::new(FaultCode::File, format!("The report cannot be opened: {cause}."))
            })?),
        };
        self.0.insert(0, (bytes, prepared.clone()));
        self.0.truncate(MOST_KEPT);
        Ok(prepared)
    }

    pub fn render(
        &mut self,
        request: Render,
        bytes: &[u8],
        surroundings: Surroundings,
    ) -> Result<Rendering, Fault> {
        let mut files = bundle::split(bytes).unwrap_or_default();
        let mut take = |name: &str| {
            let index = files.iter().position(|(own, _)| own == name)?;
            Some(files.remove(index).1)
        };
        let prepared = self.open(&request.file_name, take(Render::REPORT).unwrap_or_default())?;
        let options = request.choice.options(prepared.report.export);
        let unlockable = |why| Fault::new(FaultCode::Export, format!("In “lock”: {why}."));
        request.choice.check_lock(options).map_err(unlockable)?;
        let range = request.choice.range().map_err(|cause| Fault::new(FaultCode::Export, cause))?;
        if options.format == ExportFormat::Definition {
            return Ok(Rendering::Done(beryl_export::definition(&prepared.report).into_bytes()));
        }
        let report = Arc::new(answered(&prepared.report, &request)?);
        let surroundings = Surroundings { file_name: request.file_name.clone(), ..surroundings };
        let Filled { data, mut warnings } = match take(Render::DATA) {
            Some(bytes) => DataSet::read(bytes)
                .and_then(|set| prepared.intake.fill(&set, surroundings.now))
                .map_err(data_fault)?,
            None => saved_rows(&report, &prepared.data, &request, &surroundings)?,
        };
        if leaves_out_subreports(&report, options.format) {
            let name = options.format.info().name;
            warnings
                .push(format!("The format {name} leaves subreports out; xlsx and xml keep them."));
        }
        warnings.extend(prepared.notes.iter().cloned());
        let run =
            Run::new(Engine::again(&prepared.compiled, report, &data, surroundings), Vec::new());
        let target = Target::File(options, range, request.choice.lock);
        Ok(Rendering::Running(Box::new(Export::new(run, target)), warnings))
    }
}

fn answered(report: &Report, request: &Render) -> Result<Report, Fault> {
    let mut report = report.clone();
    if let Some(tag) = &request.locale {
        report.print_in(tag).map_err(|cause| Fault::new(FaultCode::Locale, format!("{cause}.")))?;
    }
    let refusal = |cause: String| Fault::new(FaultCode::Parameter, cause);
    for (name, entries) in &request.parameters {
        report.set_parameter(name, entries).map_err(|cause| refusal(cause.to_string()))?;
    }
    beryl_engine::missing_answer(&report, |_, _| false)
        .map_or(Ok(report), |cause| Err(refusal(cause)))
}

fn saved_rows(
    report: &Arc<Report>,
    data: &SavedData,
    request: &Render,
    surroundings: &Surroundings,
) -> Result<Filled, Fault> {
    let is_narrowed = !request.parameters.is_empty();
    let warnings = beryl_engine::check_saved_rows(report, data, surroundings, is_narrowed)
        .map_err(|why| Fault::new(FaultCode::Data, format!("{why} Give it a DataSet.")))?;
    Ok(Filled { data: data.clone(), warnings: Vec::from_iter(warnings.map(str::to_owned)) })
}

pub(crate) fn point(Probe { step, mut cursor, mut evaluator, object }: Probe) -> Pointed {
    let results = evaluator.results().clone();
    let report = results.report();
    let mut scope = evaluator.scope(step.position, &mut cursor);
    let mut typed = |field: &FieldRef| {
        let value = scope.value(results.slot(field)?);
        Some(value.ok().and_then(|value| as_typed(&value)))
    };
    let mut pointed = Pointed::default();
    for table in &report.tables {
        for field in table.fields.iter().filter(|field| !field.binary) {
            let value = typed(&FieldRef::database(&table.name, &field.name));
            let name = || format!("{}.{}", table.name, field.name);
            pointed.record.extend(value.map(|value| (name(), value)));
        }
    }
    let objects = report.section_of(object).map_or(&[][..], |section| &section.objects);
    // The objects before it set the variables that it reads.
    for earlier in objects.iter().take_while(|other| other.id != object) {
        earlier.fields().into_iter().for_each(|field| drop(typed(field)));
    }
    if let Some(field) = report.object(object).and_then(|object| object.fields().first().copied()) {
        pointed.field = Some(field.to_string());
        pointed.value = typed(field).flatten();
    }
    pointed
}
