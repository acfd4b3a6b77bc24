//! Why something was not delivered, and whether to try again.

use std::error::Error;
use std::time::Duration;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outlook {
    /// It did not go, and may later.
    Passing,
    /// It did not go, and will not until someone mends the cause.
    Lasting,
    /// It may have gone.
    Unknown,
}

#[derive(Clone, Debug, thiserror::Error)]
#[error("{text}")]
pub struct Fault {
    pub outlook: Outlook,
    /// A sentence, with no secret in it.
    pub text: String,
}

impl Fault {
    pub fn passing(text: impl Into<String>) -> Fault {
        Fault { outlook: Outlook::Passing, text: text.into() }
    }

    pub fn lasting(text: impl Into<String>) -> Fault {
        Fault { outlook: Outlook::Lasting, text: text.into() }
    }
}

/// The innermost cause, which is the one that tells most.
pub(crate) fn root_cause(error: &dyn Error) -> String {
    error.source().map_or_else(|| error.to_string().trim_end_matches('.').to_owned(), root_cause)
}

/// `who` begins a sentence, as "The mail server" does.
pub(crate) async fn within<T>(
    time: Duration,
    who: &str,
    work: impl Future<Output = T>,
) -> Result<T, Fault> {
    let late = |_| Fault::passing(format!("{who} did not answer within {} s.", time.as_secs()));
    tokio::time::timeout(time, work).await.map_err(late)
}
