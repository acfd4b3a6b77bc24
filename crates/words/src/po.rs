//! Reads and writes gettext's PO files. The crate `polib` panics on a damaged one.

use std::fmt;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct File {
    /// Such as `Language` and `de`.
    pub headers: Vec<(String, String)>,
    pub entries: Vec<Entry>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Entry {
    /// For the translator.
    pub notes: Vec<String>,
    /// The translation must be checked before it is used.
    pub is_fuzzy: bool,
    /// The source that a fuzzy translation was made for.
    pub earlier_source: String,
    pub context: String,
    pub source: String,
    pub plural_source: String,
    /// The translation, or one for each plural form.
    pub forms: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {fault}")]
pub struct PoError {
    pub line: usize,
    pub fault: Fault,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    #[error("this is not a line of a PO file; expected msgid, msgstr, a comment or a quoted text")]
    Unknown,
    #[error("a text must be in double quotes, with \\\" for a quote inside it")]
    Quotes,
    #[error("a backslash must be followed by n, r, t, a quote or another backslash")]
    Escape,
    #[error("a msgstr has no msgid before it")]
    NoSource,
    #[error("a msgid has no msgstr after it")]
    NoTranslation,
}

impl File {
    pub fn header(&self, name: &str) -> Option<&str> {
        let found = self.headers.iter().find(|(own, _)| own.eq_ignore_ascii_case(name));
        found.map(|(_, value)| value.as_str()).filter(|value| !value.is_empty())
    }
}

/// The part of an entry that a quoted line adds to.
#[derive(Clone, Copy, Default, PartialEq)]
enum Part {
    #[default]
    None,
    Context,
    Source,
    PluralSource,
    Form,
}

#[derive(Default)]
struct Reader {
    file: File,
    entry: Entry,
    part: Part,
    is_in_earlier_source: bool,
}

/// Obsolete entries, which begin with `#~`, are passed over.
pub fn read(text: &str) -> Result<File, PoError> {
    let mut reader = Reader::default();
    let mut count = 0;
    for line in text.trim_start_matches('\u{feff}').lines() {
        count += 1;
        reader.line(line.trim()).map_err(|fault| PoError { line: count, fault })?;
    }
    reader.end_entry().map_err(|fault| PoError { line: count, fault })?;
    Ok(reader.file)
}

impl Reader {
    fn line(&mut self, line: &str) -> Result<(), Fault> {
        if line.is_empty() {
            return Ok(());
        } else if let Some(comment) = line.strip_prefix('#') {
            return self.comment(comment);
        }
        let (keyword, quoted) = line.split_at(line.find('"').unwrap_or(line.len()));
        match keyword.trim_end() {
            "" => {}
            "msgctxt" => {
                self.end_entry()?;
                self.part = Part::Context;
            }
            "msgid" => {
                if self.part != Part::Context {
                    self.end_entry()?;
                }
                self.part = Part::Source;
            }
            "msgid_plural" if self.part == Part::Source => self.part = Part::PluralSource,
            form if form == "msgstr" || form.starts_with("msgstr[") => {
                if matches!(self.part, Part::None | Part::Context) {
                    return Err(Fault::NoSource);
                }
                self.entry.forms.push(String::new());
                self.part = Part::Form;
            }
            _ => return Err(Fault::Unknown),
        }
        let text = match self.part {
            Part::None => None,
            Part::Context => Some(&mut self.entry.context),
            Part::Source => Some(&mut self.entry.source),
            Part::PluralSource => Some(&mut self.entry.plural_source),
            Part::Form => self.entry.forms.last_mut(),
        };
        unquote(quoted, text.ok_or(Fault::Unknown)?)
    }

    fn comment(&mut self, comment: &str) -> Result<(), Fault> {
        if self.part == Part::Form {
            self.end_entry()?;
        }
        match comment.split_at_checked(1) {
            Some((",", flags)) => {
                self.entry.is_fuzzy |= flags.split(',').any(|flag| flag.trim() == "fuzzy")
            }
            Some((".", note)) => self.entry.notes.push(note.trim().to_owned()),
            Some(("|", earlier)) => {
                let (keyword, quoted) = earlier.split_at(earlier.find('"').ok_or(Fault::Quotes)?);
                if !keyword.trim().is_empty() {
                    self.is_in_earlier_source = keyword.trim() == "msgid";
                }
                if self.is_in_earlier_source {
                    unquote(quoted, &mut self.entry.earlier_source)?;
                }
            }
            // The flags before an obsolete entry are its own.
            Some(("~", _)) if self.part == Part::None => self.entry = Entry::default(),
            _ => {}
        }
        Ok(())
    }

    fn end_entry(&mut self) -> Result<(), Fault> {
        match std::mem::take(&mut self.part) {
            Part::None => return Ok(()),
            Part::Form => {}
            Part::Context | Part::Source | Part::PluralSource => return Err(Fault::NoTranslation),
        }
        let entry = std::mem::take(&mut self.entry);
        if entry.source.is_empty() {
            let pairs = entry.forms.iter().flat_map(|form| form.lines());
            let pairs = pairs.filter_map(|line| line.split_once(':'));
            let header = |(name, value): (&str, &str)| (name.to_owned(), value.trim().to_owned());
            self.file.headers.extend(pairs.map(header));
        } else {
            self.file.entries.push(entry);
        }
        Ok(())
    }
}

const ESCAPES: [(char, char); 5] =
    [('n', '\n'), ('r', '\r'), ('t', '\t'), ('"', '"'), ('\\', '\\')];

fn unquote(quoted: &str, out: &mut String) -> Result<(), Fault> {
    let mut letters = quoted.strip_prefix('"').ok_or(Fault::Quotes)?.chars();
    loop {
        match letters.next().ok_or(Fault::Quotes)? {
            '"' if letters.as_str().is_empty() => return Ok(()),
            '"' => return Err(Fault::Quotes),
            '\\' => {
                let name = letters.next();
                let escape = ESCAPES.iter().find(|(known, _)| Some(*known) == name);
                out.push(escape.ok_or(Fault::Escape)?.1);
            }
            letter => out.push(letter),
        }
    }
}

fn quote(text: &str) -> String {
    let mut quoted = String::from('"');
    for letter in text.chars() {
        match ESCAPES.iter().find(|(_, escaped)| *escaped == letter) {
            Some((name, _)) => quoted.extend(['\\', *name]),
            None => quoted.push(letter),
        }
    }
    quoted + "\""
}

impl fmt::Display for File {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "msgid \"\"\nmsgstr \"\"")?;
        for (name, value) in &self.headers {
            writeln!(out, "{}", quote(&format!("{name}: {}\n", value.replace('\n', " "))))?;
        }
        self.entries.iter().try_for_each(|entry| write!(out, "\n{entry}"))
    }
}

impl fmt::Display for Entry {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for line in self.notes.iter().flat_map(|note| note.split(['\n', '\r'])) {
            writeln!(out, "#. {line}")?;
        }
        if self.is_fuzzy {
            writeln!(out, "#, fuzzy")?;
        }
        for (keyword, text) in [
            ("#| msgid", &self.earlier_source),
            ("msgctxt", &self.context),
            ("msgid", &self.source),
            ("msgid_plural", &self.plural_source),
        ] {
            if !text.is_empty() {
                writeln!(out, "{keyword} {}", quote(text))?;
            }
        }
        for (index, form) in self.forms.iter().enumerate() {
            match self.plural_source.is_empty() {
                true => writeln!(out, "msgstr {}", quote(form))?,
                false => writeln!(out, "msgstr[{index}] {}", quote(form))?,
            }
        }
        Ok(())
    }
}
