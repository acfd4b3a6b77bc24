//! What a run or a link's failure has to tell, and how much of it each person may read.

use beryl_sharing::Error;
use serde::{Deserialize, Serialize};

use super::{Store, from_json, json};
use crate::caller::Caller;
use crate::failure::Outcome;

pub(crate) const WITHHELD: &str = "The report failed on its rows. The cause may quote them, so it is told only to someone who \
     may use the report's connections.";

#[derive(Clone, Default, PartialEq)]
pub(crate) struct Note {
    /// For anyone who may run the report. It quotes no value.
    pub text: String,
    pub confidential: Option<Confidential>,
}

/// The whole of a note, which may quote records or SQL.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Confidential {
    pub text: String,
    /// Those that were read.
    pub connections: Vec<String>,
    /// The user under whose universe rules they were read.
    pub reader_id: String,
}

impl Note {
    pub fn plain(text: impl Into<String>) -> Note {
        Note { text: text.into(), confidential: None }
    }

    /// Of a run that read some connections for `reader`.
    pub fn of_error(error: Error, connections: Vec<String>, reader: &Caller) -> Note {
        match error {
            Error::Plain(text) => Note::plain(text),
            Error::Confidential(text) => Note {
                text: WITHHELD.to_owned(),
                confidential: Some(Confidential {
                    text,
                    connections,
                    reader_id: reader.id.clone(),
                }),
            },
        }
    }

    pub(super) fn from_columns(text: String, confidential: Option<String>) -> Outcome<Note> {
        Ok(Note { text, confidential: confidential.as_deref().map(from_json).transpose()? })
    }

    /// PostgreSQL's text cannot hold a zero byte.
    pub(super) fn columns(&self) -> Outcome<(String, Option<String>)> {
        Ok((self.text.replace('\0', " "), self.confidential.as_ref().map(json).transpose()?))
    }
}

impl Store {
    /// The whole note for someone who could read those rows themselves, and its plain text for
    /// anyone else.
    pub async fn tell(&self, caller: &Caller, note: Note) -> Outcome<String> {
        let Some(Confidential { text, connections, reader_id }) = note.confidential else {
            return Ok(note.text);
        };
        let may_read = self.may_hear(caller, &connections, &reader_id).await?;
        Ok(if may_read { text } else { note.text })
    }

    /// Whether the caller could read the rows that some connections gave to a user.
    pub async fn may_hear(
        &self,
        caller: &Caller,
        connections: &[String],
        reader_id: &str,
    ) -> Outcome<bool> {
        match reader_id == caller.id {
            true => self.may_use_all(caller, connections).await,
            false => self.may_read_all(caller, connections).await,
        }
    }
}
