//! A report apart from its pictures and fonts, so that an edit need not send or store them again.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_128;

use crate::{Content, FileError, Picture, Report};

/// Names a picture or a font file by its bytes.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Digest(String);

impl Digest {
    pub fn of(file: &Picture) -> Digest {
        Digest(format!("{:032x}", xxh3_128(&file.0)))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

/// A report that has a [`Digest`] in the place of each picture and font file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct BareReport(Box<Report>);

impl BareReport {
    pub fn from_json(bytes: &[u8]) -> Result<BareReport, FileError> {
        Report::from_json(bytes).map(|report| BareReport(Box::new(report)))
    }

    pub fn to_json(&self) -> String {
        self.0.to_json()
    }
}

/// The pictures and fonts of one report and its subreports, each held once.
#[derive(Clone, Debug, Default)]
pub struct Files(BTreeMap<Digest, Picture>);

impl Files {
    /// Takes the files out of a copy of the report. From then on it holds those, and no others.
    pub fn detach(&mut self, report: &Report) -> BareReport {
        let known = std::mem::take(self);
        let mut bare = Box::new(report.clone());
        for_each_file(&mut bare, &mut |file| {
            let digest = known.digest_of(&file.0).cloned().unwrap_or_else(|| Digest::of(file));
            let whole = std::mem::replace(file, Picture(digest.0.as_bytes().into()));
            self.0.insert(digest, whole);
        });
        BareReport(bare)
    }

    /// Puts the files back. From then on it holds those, and no others.
    pub fn attach(&mut self, BareReport(mut report): BareReport) -> Result<Report, FileError> {
        let known = std::mem::take(self);
        let mut outcome = Ok(());
        for_each_file(&mut report, &mut |file| {
            let digest = Digest(String::from_utf8_lossy(&file.0).into_owned());
            match known.0.get(&digest) {
                Some(whole) => {
                    file.clone_from(whole);
                    self.0.insert(digest, whole.clone());
                }
                None => outcome = Err(FileError::MissingFile),
            }
        });
        outcome.map(|()| *report)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has(&self, digest: &Digest) -> bool {
        self.0.contains_key(digest)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Digest, &Picture)> {
        self.0.iter()
    }

    /// Finds a file by where its bytes are, without reading them.
    pub fn digest_of(&self, bytes: &Arc<[u8]>) -> Option<&Digest> {
        self.iter().find(|(_, file)| Arc::ptr_eq(&file.0, bytes)).map(|(digest, _)| digest)
    }
}

impl Extend<Picture> for Files {
    fn extend<T: IntoIterator<Item = Picture>>(&mut self, files: T) {
        for file in files {
            self.0.entry(Digest::of(&file)).or_insert(file);
        }
    }
}

fn for_each_file(report: &mut Report, visit: &mut dyn FnMut(&mut Picture)) {
    report.pictures.values_mut().for_each(&mut *visit);
    report.fonts.iter_mut().for_each(|font| visit(&mut font.file));
    report.attachments.iter_mut().filter_map(crate::Attachment::file_mut).for_each(&mut *visit);
    for object in report.objects_mut() {
        if let Content::Subreport(subreport) = &mut object.content {
            for_each_file(&mut subreport.report, visit);
        }
    }
}
