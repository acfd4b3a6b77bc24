//! Runs pass 1 a step at a time, for a report and then for its subreports.

use std::sync::Arc;

use beryl_data::SavedData;
use beryl_formula::Surroundings;
use beryl_model::Report;

use crate::Compiled;
use crate::cache::Cache;
use crate::catalog::{Catalog, Context};
use crate::reading::{Inputs, ReadKey, Reading};
use crate::results::Results;
use crate::subreport::Preparing;

/// Small enough that slow formulas still leave a step short.
const ROWS_A_STEP: u32 = 256;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Progress {
    pub task: &'static str,
    /// Of the task, from 0 to 1.
    pub fraction: f32,
}

pub struct Engine {
    inputs: Arc<Inputs>,
    read_key: ReadKey,
    stage: Stage,
    subreports: Vec<Preparing>,
    progress: Progress,
}

enum Stage {
    Reading(Box<Reading>),
    Read(Box<Cache>),
}

impl Engine {
    pub fn new(report: Arc<Report>, data: &SavedData, surroundings: Surroundings) -> Engine {
        Engine::within(Context::default(), report, data, surroundings)
    }

    /// Compiles only what an earlier run of the same definition has not.
    pub fn again(
        compiled: &Compiled,
        report: Arc<Report>,
        data: &SavedData,
        surroundings: Surroundings,
    ) -> Engine {
        let context = Context { compiled: compiled.clone(), ..Context::default() };
        Engine::within(context, report, data, surroundings)
    }

    pub(crate) fn within(
        context: Context,
        report: Arc<Report>,
        data: &SavedData,
        surroundings: Surroundings,
    ) -> Engine {
        Engine::start(Inputs::new(Catalog::new(report, context), data, surroundings, None), data)
    }

    /// A new engine that has not read anything, but shares this one's join if that still holds.
    fn successor(
        &self,
        report: Arc<Report>,
        data: &SavedData,
        surroundings: Surroundings,
    ) -> Engine {
        let catalog = Catalog::new(report, Context::default());
        Engine::start(Inputs::new(catalog, data, surroundings, Some(&self.inputs.joined)), data)
    }

    fn start(inputs: Inputs, data: &SavedData) -> Engine {
        let inputs = Arc::new(inputs);
        let stage = Stage::Reading(Box::new(Reading::new(inputs.clone())));
        Engine {
            read_key: inputs.read_key(),
            subreports: Preparing::all(&inputs, data),
            inputs,
            stage,
            progress: Progress { task: "Reading records", fraction: 0.0 },
        }
    }

    /// Turns to another report or other data, keeping whatever work still holds.
    pub fn update(&mut self, report: Arc<Report>, data: &SavedData, surroundings: Surroundings) {
        let old = std::mem::replace(self, self.successor(report, data, surroundings));
        self.share_subreports(&old);
        if self.reads_as(&old) {
            self.stage = old.stage;
        }
    }

    /// Like [`Engine::update`], but as a second engine, which shares the stages that this one has
    /// finished.
    pub fn derive(
        &self,
        report: Arc<Report>,
        data: &SavedData,
        surroundings: Surroundings,
    ) -> Engine {
        let mut new = self.successor(report, data, surroundings);
        new.share(self);
        new
    }

    fn share(&mut self, other: &Engine) {
        self.share_subreports(other);
        if let Stage::Read(cache) = &other.stage
            && self.reads_as(other)
        {
            self.stage = Stage::Read(cache.clone());
        }
    }

    fn share_subreports(&mut self, other: &Engine) {
        for subreport in &mut self.subreports {
            let same = other.subreports.iter().find(|old| old.object() == subreport.object());
            if let (Some(new), Some(old)) =
                (&mut subreport.engine, same.and_then(|old| old.engine.as_ref()))
            {
                new.share(old);
            }
        }
    }

    fn reads_as(&self, other: &Engine) -> bool {
        Arc::ptr_eq(&self.inputs.joined, &other.inputs.joined) && self.read_key == other.read_key
    }

    pub fn progress(&self) -> Progress {
        self.progress
    }

    /// Does a little work. Gives the results once there is none left.
    pub fn step(&mut self) -> Option<Arc<Results>> {
        match &mut self.stage {
            Stage::Reading(reading) => {
                let records = reading.read(ROWS_A_STEP).then(|| reading.finish());
                self.progress = Progress { task: "Reading records", fraction: reading.fraction() };
                self.stage = Stage::Read(Box::new(Cache::new(records?)));
                None
            }
            Stage::Read(cache) => {
                let nested =
                    self.subreports.iter_mut().map(Preparing::step).collect::<Result<Vec<_>, _>>();
                let results = nested.and_then(|nested| {
                    Ok(cache.step(&self.inputs)?.with_subreports(nested).with_locale_problems())
                });
                results.map_err(|progress| self.progress = progress).ok().map(Arc::new)
            }
        }
    }

    /// Does all of the remaining steps.
    pub fn finish(&mut self) -> Arc<Results> {
        loop {
            if let Some(results) = self.step() {
                return results;
            }
        }
    }

    /// What the report prints when it selects nothing. `None` until the records have been read.
    pub(crate) fn without_records(&self) -> Option<Results> {
        let Stage::Read(cache) = &self.stage else { return None };
        let mut cache = cache.without_records();
        std::iter::repeat_with(|| cache.step(&self.inputs)).find_map(Result::ok)
    }
}
