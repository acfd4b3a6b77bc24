//! A summary of a field: which records it takes in, and how that is spelt.

use std::fmt;

use crate::{FieldRef, Operation, Takes};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Summary {
    pub operation: Operation,
    /// A database or formula field.
    pub field: FieldRef,
    /// The level of the group that is summarised, from 1; `None` for the grand total.
    pub group: Option<usize>,
    /// The N or the percentile, for an operation that [`Takes::Number`].
    pub n: Option<u32>,
    /// The second field, for an operation that [`Takes::Field`].
    pub with: Option<FieldRef>,
    /// Spelt after the group.
    pub extent: Extent,
    /// Makes it a percentage of the same summary at this outer level, where 0 is the grand total.
    /// Spelt next, as `percent of group 1` or `percent of total`.
    pub percent_of: Option<usize>,
    /// A Boolean field. Only the records on which it is true count. Spelt `where {@This year}`.
    pub condition: Option<FieldRef>,
    /// Records that agree in all of these fields count as one. Each is spelt `once for {T.Key}`.
    pub once_for: Vec<FieldRef>,
}

/// Which records a summary takes in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Extent {
    /// All of the group's, even those that group selection or a top N leaves out.
    #[default]
    All,
    Shown,
    /// The group's, and those of the groups under it in its hierarchy.
    Hierarchy,
    /// The group's that print on the present page.
    Page,
    /// The group's that printed on earlier pages.
    BroughtForward,
    /// The group's up to the end of the present page. None on the page where the group ends.
    CarriedForward,
}

const EXTENTS: [(Extent, &str); 5] = [
    (Extent::Shown, "shown"),
    (Extent::Hierarchy, "hierarchy"),
    (Extent::Page, "page"),
    (Extent::BroughtForward, "brought forward"),
    (Extent::CarriedForward, "carried forward"),
];
const WHERE: &str = ", where ";
const ONCE_FOR: &str = ", once for ";

impl Extent {
    /// Whether it depends on where the pages break.
    pub fn is_paged(self) -> bool {
        matches!(self, Extent::Page | Extent::BroughtForward | Extent::CarriedForward)
    }
}

impl Summary {
    pub fn new(operation: Operation, field: FieldRef, group: Option<usize>) -> Summary {
        Summary {
            operation,
            field,
            group,
            n: None,
            with: None,
            extent: Extent::All,
            percent_of: None,
            condition: None,
            once_for: Vec::new(),
        }
    }

    /// For a percentage, the two summaries that it divides.
    pub fn part_and_whole(&self) -> Option<[Summary; 2]> {
        let group = Some(self.percent_of?).filter(|&outer| outer > 0);
        let extent = if self.extent == Extent::Shown { Extent::Shown } else { Extent::All };
        let part = Summary { percent_of: None, ..self.clone() };
        Some([part.clone(), Summary { group, extent, ..part }])
    }

    /// Whether it leaves out some of its records, by a condition or as repeats.
    pub fn is_narrowed(&self) -> bool {
        self.condition.is_some() || !self.once_for.is_empty()
    }

    /// Whether it has no value until the pages are laid out.
    pub fn needs_layout(&self) -> bool {
        self.extent.is_paged() || self.operation == Operation::AtEnd
    }

    /// The fields whose values it works on.
    pub fn operands(&self) -> impl Iterator<Item = &FieldRef> {
        [&self.field].into_iter().chain(&self.with)
    }

    pub(crate) fn fields(&self) -> impl Iterator<Item = &FieldRef> {
        self.operands().chain(&self.condition).chain(&self.once_for)
    }

    pub(crate) fn fields_mut(&mut self) -> impl Iterator<Item = &mut FieldRef> {
        let operands = [&mut self.field].into_iter().chain(&mut self.with);
        operands.chain(&mut self.condition).chain(&mut self.once_for)
    }

    /// `arguments` is what stands between the brackets.
    pub(crate) fn read(operation: Operation, mut arguments: &str) -> Option<Summary> {
        let mut once_for = Vec::new();
        while let Some(key) = take_last_field(&mut arguments, ONCE_FOR) {
            once_for.insert(0, key);
        }
        let condition = take_last_field(&mut arguments, WHERE);

        let (operands, options) = arguments.split_at(arguments.rfind('}')? + 1);
        let mut n = None;
        let mut with = None;
        let field = match operation.takes() {
            Takes::Nothing => operands,
            Takes::Number => {
                let (number, field) = operands.split_once(',')?;
                n = Some(number.parse().ok()?);
                field
            }
            Takes::Field => {
                let (first, second) = operands.split_at(operands.find('}')? + 1);
                with = Some(FieldRef::braced(second.strip_prefix(',')?.trim())?);
                first
            }
        };

        let plain = Summary::new(operation, FieldRef::braced(field.trim())?, None);
        let mut summary = Summary { n, with, condition, once_for, ..plain };
        if !options.is_empty() {
            for option in options.strip_prefix(',')?.split(',') {
                summary.read_option(option.trim())?;
            }
        }
        Some(summary)
    }

    fn read_option(&mut self, text: &str) -> Option<()> {
        if let Some((extent, _)) = EXTENTS.iter().find(|(_, name)| *name == text) {
            self.extent = *extent;
        } else if text == "percent of total" {
            self.percent_of = Some(0);
        } else if let Some(outer) = text.strip_prefix("percent of ") {
            self.percent_of = Some(read_level(outer)?);
        } else {
            self.group = Some(read_level(text)?);
        }
        Some(())
    }
}

/// Takes the words, and a field in braces after them, off the end of a text.
fn take_last_field(text: &mut &str, words: &str) -> Option<FieldRef> {
    let (rest, last) = text.rsplit_once(words)?;
    let field = FieldRef::braced(last)?;
    *text = rest;
    Some(field)
}

/// Reads `group 1`.
pub(crate) fn read_level(text: &str) -> Option<usize> {
    text.trim().strip_prefix("group ")?.parse().ok().filter(|&level| level > 0)
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}(", self.operation.name())?;
        if let Some(n) = self.n {
            write!(f, "{n}, ")?;
        }
        write!(f, "{}", self.field)?;
        if let Some(with) = &self.with {
            write!(f, ", {with}")?;
        }
        if let Some(level) = self.group {
            write!(f, ", group {level}")?;
        }
        if let Some((_, name)) = EXTENTS.iter().find(|(extent, _)| *extent == self.extent) {
            write!(f, ", {name}")?;
        }
        match self.percent_of {
            Some(0) => f.write_str(", percent of total")?,
            Some(outer) => write!(f, ", percent of group {outer}")?,
            None => {}
        }
        if let Some(condition) = &self.condition {
            write!(f, "{WHERE}{condition}")?;
        }
        for key in &self.once_for {
            write!(f, "{ONCE_FOR}{key}")?;
        }
        f.write_str(")")
    }
}

impl From<Summary> for FieldRef {
    fn from(summary: Summary) -> FieldRef {
        FieldRef::Summary(Box::new(summary))
    }
}
