//! The two things that end a task early: Cancel, and the time limit.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::{DatabaseError, Outcome};

/// How often a task that is waiting for a database looks at its [`Stop`].
pub(crate) const POLL: Duration = Duration::from_millis(50);

#[derive(Clone)]
pub struct Stop {
    is_cancelled: Arc<AtomicBool>,
    started: Instant,
    seconds: u32,
}

/// Cancels a task when it is dropped.
pub struct Canceller(Arc<AtomicBool>);

impl Default for Stop {
    fn default() -> Stop {
        Stop { is_cancelled: Arc::default(), started: Instant::now(), seconds: u32::MAX }
    }
}

impl Stop {
    pub fn canceller(&self) -> Canceller {
        Canceller(self.is_cancelled.clone())
    }

    pub fn within(self, seconds: u32) -> Stop {
        Stop { seconds, ..self }
    }

    /// The same, with its time counted from now.
    pub fn restarted(&self) -> Stop {
        Stop { started: Instant::now(), ..self.clone() }
    }

    pub(crate) fn time_left(&self) -> Duration {
        Duration::from_secs(self.seconds.into()).saturating_sub(self.started.elapsed())
    }

    pub fn check(&self) -> Outcome<()> {
        if self.is_cancelled.load(Ordering::Relaxed) {
            Err(DatabaseError::Cancelled)
        } else if self.started.elapsed().as_secs() >= self.seconds.into() {
            Err(DatabaseError::TimeLimit { seconds: self.seconds })
        } else {
            Ok(())
        }
    }

    /// The outcome of `work`, unless the task is stopped first.
    pub(crate) async fn watch<T>(&self, work: impl Future<Output = Outcome<T>>) -> Outcome<T> {
        let mut work = std::pin::pin!(work);
        loop {
            self.check()?;
            if let Ok(outcome) = tokio::time::timeout(POLL, &mut work).await {
                return outcome;
            }
        }
    }
}

impl Drop for Canceller {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}
