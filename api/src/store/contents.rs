//! What a version holds. A report's saved data is kept apart from its definition, once for all
//! versions that have it.

use std::io::Cursor;

use beryl_data::SavedData;
use beryl_folders::{ItemKind, Piece, piece_changes, report_changes};
use beryl_model::Report;
use zip::result::ZipResult;
use zip::{ZipArchive, ZipWriter};

use super::{On, Transaction, sql};
use crate::failure::{Failure, Outcome};
use crate::secrets::digest;

pub(super) struct Blob {
    pub digest: String,
    pub bytes: Vec<u8>,
}

/// An upload that has been checked.
pub(crate) struct Content {
    /// A report without its data, as a `.berylz` file; or a repository object, as JSON.
    pub(super) body: Blob,
    /// A zip file of the saved data alone.
    pub(super) data: Option<Blob>,
    /// What a search looks through.
    pub(super) keywords: String,
    meaning: Meaning,
}

enum Meaning {
    Report(Box<Report>, SavedData),
    Piece(Piece),
}

impl Blob {
    fn new(bytes: Vec<u8>) -> Blob {
        Blob { digest: digest(&bytes), bytes }
    }

    pub async fn keep(&self, transaction: &Transaction) -> Outcome<()> {
        if !sql("SELECT EXISTS (SELECT 1 FROM contents WHERE digest = $1)")
            .bind(&self.digest)
            .value::<bool>(transaction)
            .await?
        {
            sql("INSERT INTO contents VALUES ($1, $2)")
                .bind(&self.digest)
                .bind(&*self.bytes)
                .run(transaction)
                .await?;
        }
        Ok(())
    }
}

impl Content {
    /// This can take seconds.
    pub fn check(kind: ItemKind, bytes: &[u8]) -> Outcome<Content> {
        let unfit =
            |why: &dyn std::fmt::Display| Failure::invalid(format!("It cannot be saved: {why}."));
        if kind == ItemKind::Folder {
            return Err(unfit(&"a folder has no content of its own"));
        }
        if kind != ItemKind::Report {
            let piece = Piece::from_json(bytes).map_err(|why| unfit(&why))?;
            if piece.kind() != kind {
                return Err(unfit(&format!(
                    "its kind is {}, not {}",
                    piece.kind().label(),
                    kind.label()
                )));
            }
            let body = Blob::new(serde_json::to_vec(&piece).map_err(Failure::fault)?);
            return Ok(Content {
                body,
                data: None,
                keywords: String::new(),
                meaning: Meaning::Piece(piece),
            });
        }
        let (report, rows) = beryl_data::unpack(bytes).map_err(|why| unfit(&why))?;
        let body = beryl_data::pack(&report, &SavedData::default()).map_err(Failure::fault)?;
        let data =
            (!rows.is_empty()).then(|| data_alone(bytes)).transpose().map_err(Failure::fault)?;
        let about = &report.properties;
        let words = [&about.title, &about.subject, &about.author, &about.comments].into_iter();
        let words: Vec<&str> = words
            .chain(report.tables.iter().map(|table| &table.name))
            .map(String::as_str)
            .collect();
        let keywords =
            words.join("\n").chars().filter(|letter| *letter != '\0').take(4000).collect();
        Ok(Content {
            body: Blob::new(body),
            data: data.map(Blob::new),
            keywords,
            meaning: Meaning::Report(report.into(), rows),
        })
    }

    pub fn report(&self) -> Option<(&Report, &SavedData)> {
        if let Meaning::Report(report, data) = &self.meaning { Some((report, data)) } else { None }
    }

    /// How it differs from a stored body, but for its saved data.
    pub fn changes_since(&self, old: &[u8]) -> Vec<String> {
        let changes = match &self.meaning {
            Meaning::Report(new, _) => {
                beryl_data::unpack(old).ok().map(|(old, _)| report_changes(&old, new))
            }
            Meaning::Piece(new) => Piece::from_json(old).ok().map(|old| piece_changes(&old, new)),
        };
        changes.unwrap_or_default()
    }

    pub(super) fn size(&self) -> i64 {
        (self.body.bytes.len() + self.data.as_ref().map_or(0, |data| data.bytes.len())) as i64
    }
}

fn data_alone(package: &[u8]) -> ZipResult<Vec<u8>> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    zip.raw_copy_file(ZipArchive::new(Cursor::new(package))?.by_name("data.bin")?)?;
    Ok(zip.finish()?.into_inner())
}

/// Puts the two together without expanding either.
pub(super) fn joined(body: &[u8], data: &[u8]) -> ZipResult<Vec<u8>> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::with_capacity(body.len() + data.len())));
    for part in [body, data] {
        zip.merge_archive(ZipArchive::new(Cursor::new(part))?)?;
    }
    Ok(zip.finish()?.into_inner())
}

pub(super) async fn bytes(on: On<'_>, digest: &str) -> Outcome<Vec<u8>> {
    sql("SELECT bytes FROM contents WHERE digest = $1").bind(digest).value(on).await
}

/// Deletes what no version holds.
pub(super) async fn sweep(transaction: &Transaction) -> Outcome<()> {
    let delete = sql(
        "DELETE FROM contents WHERE NOT EXISTS (SELECT 1 FROM versions WHERE body_digest = digest)
        AND NOT EXISTS (SELECT 1 FROM versions WHERE data_digest = digest)",
    );
    delete.run(transaction).await.map(drop)
}
