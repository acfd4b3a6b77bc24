//! What the server runs for others: the records that a reader is given, and schedules.

mod calendar;
mod excerpts;
mod obstacles;
mod recent;
mod saving;
mod scheduled;
mod sealing;
mod stored;

pub(crate) use calendar::{Calendar, TimingError};
pub(crate) use excerpts::{FEWER_ROWS, MOST_ENTRIES, Offer, Readers, RunFailure};
pub(crate) use obstacles::{Inspection, acting_owner};
pub(crate) use saving::SaveEffects;
pub(crate) use scheduled::{NO_MAIL, ScheduledRun};
pub(crate) use sealing::seal;
pub(crate) use stored::{Audience, Runner, Sources, StoredReport, connections_of, surroundings};
