//! The functions that stand around a summary's field, and say which records count: `Where`,
//! `OnceFor` and those of pages.

use beryl_model::{Extent, FieldRef, Summary};

use super::forms::Argument;
use super::{Checker, Code};
use crate::Span;
use crate::diagnostic::{Checked, fail};
use crate::functions::Narrow;

pub(super) enum Narrowing {
    Where(FieldRef),
    OnceFor(Vec<FieldRef>),
    Pages(Extent),
}

impl Checker<'_> {
    /// Gives the field itself, and keeps the rest for the summary. `None` when the arguments are too
    /// few or too many.
    pub(super) fn narrow(
        &mut self,
        form: Narrow,
        arguments: &[Argument],
        span: &Span,
    ) -> Checked<Option<Code>> {
        let Some((&first, rest)) = arguments.split_first() else { return Ok(None) };
        let (_, field) = self.plain_field(first)?;
        let others = rest.iter().map(|&other| Ok(self.plain_field(other)?.1));
        let others: Vec<FieldRef> = others.collect::<Checked<_>>()?;
        let narrowing = match (form, &others[..]) {
            (Narrow::Where, [condition]) => Narrowing::Where(condition.clone()),
            (Narrow::OnceFor, [_, ..]) => Narrowing::OnceFor(others),
            (Narrow::Pages(extent), []) => Narrowing::Pages(extent),
            _ => return Ok(None),
        };
        self.narrowings.push((span.clone(), narrowing));
        self.field(&field, span).map(Some)
    }

    /// Gives a summary what was written around its field, which is the text at `span`.
    pub(super) fn narrowed(&mut self, mut summary: Summary, span: &Span) -> Checked<Summary> {
        let is_inside = |(own, _): &mut (Span, _)| span.start <= own.start && own.end <= span.end;
        for (own, narrowing) in self.narrowings.extract_if(.., is_inside) {
            match narrowing {
                Narrowing::Where(condition) if summary.condition.is_none() => {
                    summary.condition = Some(condition)
                }
                Narrowing::OnceFor(key) => summary.once_for.extend(key),
                Narrowing::Pages(extent) if summary.extent == Extent::All => {
                    summary.extent = extent
                }
                Narrowing::Where(_) | Narrowing::Pages(_) => {
                    let hint = "Keep one. A formula field can join two conditions with And.";
                    return fail(&own, "The summary has one of these already.", hint);
                }
            }
        }
        Ok(summary)
    }

    pub(super) fn check_narrowings(&self) -> Checked<()> {
        match self.narrowings.first() {
            Some((span, _)) => fail(
                span,
                "This can only be the field of a summary.",
                "Write such as Sum(Where({Orders.Amount}, {@Is late})).",
            ),
            None => Ok(()),
        }
    }
}
