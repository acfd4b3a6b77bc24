//! Remembers formula fields' results, so that each runs once for a record or a section however
//! often it is used.

use beryl_formula::RunError;
use beryl_value::Value;

pub(crate) type Outcome = Result<Value, RunError>;

#[derive(Clone, Default)]
pub(crate) struct Memo {
    /// For each slot, its last result and the round that it belongs to.
    results: Vec<Option<(u64, Outcome)>>,
    round: u64,
}

impl Memo {
    pub fn forget(&mut self) {
        self.round += 1;
    }

    pub fn get(&self, slot: usize) -> Option<Outcome> {
        let (round, result) = self.results.get(slot)?.as_ref()?;
        (*round == self.round).then(|| result.clone())
    }

    pub fn keep(&mut self, slot: usize, result: Outcome) -> Outcome {
        if self.results.len() <= slot {
            self.results.resize(slot + 1, None);
        }
        self.results[slot] = Some((self.round, result.clone()));
        result
    }
}
