//! Finds how wide objects must be to print their text on one line.

use std::collections::BTreeMap;

use beryl_model::{ObjectId, Twips};
use beryl_page::FaceId;
use beryl_value::Locale;

use crate::typefaces::Typefaces;
use crate::{Body, Pages, Printed};

/// How many sections are looked at.
const MOST_SECTIONS: usize = 100_000;

struct Measuring<'a> {
    typefaces: &'a Typefaces,
    locale: &'a Locale<'a>,
    /// For each object, the most characters and the greatest width so far.
    found: BTreeMap<ObjectId, (usize, Twips)>,
}

impl Pages {
    /// Of the objects in the subreport at a path, or with none in the main report. Each includes
    /// the padding. After an `Err`, supply the face and call again.
    pub fn widths(&self, path: &[ObjectId]) -> Result<Vec<(ObjectId, Twips)>, FaceId> {
        let locale = self.results().surroundings().locale;
        let mut measuring =
            Measuring { typefaces: self.typefaces(), locale, found: BTreeMap::new() };
        let mut sections = self.sections(false);
        for _ in 0..MOST_SECTIONS {
            let Some(section) = sections.advance()? else { break };
            measuring.section(&section, path)?;
        }
        Ok(measuring.found.into_iter().map(|(id, (_, width))| (id, width)).collect())
    }
}

impl Measuring<'_> {
    fn section(&mut self, section: &Printed, path: &[ObjectId]) -> Result<(), FaceId> {
        for object in section.objects() {
            match (&object.body, path.split_first()) {
                (Body::Subreport(inner), Some((holder, rest))) if *holder == object.id => {
                    inner.iter().try_for_each(|(_, section)| self.section(section, rest))?
                }
                (Body::Text, None) => {
                    let (longest, widest) = self.found.entry(object.id).or_default();
                    for line in object.text.lines().map(str::trim_end) {
                        let length = line.chars().count();
                        // Half as many letters are hardly ever as wide.
                        if length * 2 > *longest {
                            let width = self.typefaces.width(line, object.format, self.locale)?;
                            *longest = length.max(*longest);
                            *widest = (width + object.format.padding * 2).max(*widest);
                        }
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }
}
