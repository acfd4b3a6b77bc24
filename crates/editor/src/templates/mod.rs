//! Templates. Any report is one: it gives another its looks, its title block and its page footer,
//! and no data.

mod furniture;
mod looks;
mod themes;

use std::sync::Arc;

use beryl_model::{Area, Content, FieldRef, Formula, FormulaField, Object, Report, Special, Twips};
pub(crate) use looks::colour_charts;
pub use themes::{TEMPLATES, Theme};

use crate::{EditError, Editor, Outcome};

/// A template field is a formula field whose name begins so, as in Crystal.
const TEMPLATE_FIELD: &str = "TemplateField";

fn is_template_field(object: &Object) -> bool {
    matches!(&object.content, Content::Field(FieldRef::Formula(name)) if name.starts_with(TEMPLATE_FIELD))
}

fn is_text(object: &Object) -> bool {
    matches!(object.content, Content::Field(_) | Content::Text(_))
}

/// Defines a template field under the next free number.
fn new_template_field(report: &mut Report) -> FieldRef {
    let is_free = |name: &String| {
        report.formulas.iter().all(|other| !beryl_model::same_name(&other.name, name))
    };
    let name =
        (1..).map(|number| format!("{TEMPLATE_FIELD}{number}")).find(is_free).unwrap_or_default();
    report.formulas.push(FormulaField { name: name.clone(), formula: Formula::new("Space(10)") });
    FieldRef::Formula(name)
}

/// `length` times `to` over `from`.
fn scaled(length: Twips, from: Twips, to: Twips) -> Twips {
    Twips((f64::from(length.0) * f64::from(to.0) / f64::from(from.0.max(1))).round() as i32)
}

/// The report in a template's looks. Everything of it that prints data stays, and so does its
/// paper.
pub fn with_template(report: &Report, template: &Report) -> Outcome<Report> {
    let mut editor = Editor::new(report.clone());
    editor.apply_template(template)?;
    Ok(Report::clone(editor.report()))
}

impl Editor {
    pub fn apply_template(&mut self, template: &Report) -> Outcome {
        let before = self.templated.clone().map_or(self.report().clone(), |[before, _]| before);
        self.restyle_as("Apply Template", template)?;
        self.templated = Some([before, Arc::clone(self.report())]);
        Ok(())
    }

    fn restyle_as(&mut self, label: &str, template: &Report) -> Outcome {
        if !self.path().is_empty() {
            return Err(EditError(
                "A template applies to the main report, not to a subreport.".to_owned(),
            ));
        } else if self.report().columns.is_some() {
            return Err(EditError(
                "A template cannot be applied to labels, or to a report in several columns."
                    .to_owned(),
            ));
        }
        self.change(label, |report| {
            let title = Content::Field(FieldRef::Special(Special::ReportTitle));
            let has_title = |area: &Area| {
                area.sections.iter().flat_map(|it| &it.objects).any(|it| it.content == title)
            };
            let is_repeated = has_title(&report.page_header)
                && !has_title(&report.report_header)
                && report.groups.first().is_some_and(|group| group.repeat_header);
            furniture::clear(report, template);
            looks::restyle(report, template);
            furniture::furnish(report, template);
            if is_repeated {
                crate::wizards::repeat_title(report);
            }
        })
    }

    /// The report as it would be without the templates that were applied since it was opened. Later
    /// edits stay.
    pub fn without_template(&self) -> Option<Outcome<Report>> {
        let [before, after] = self.templated.as_ref()?;
        Some(if after == self.report() {
            Ok(Report::clone(before))
        } else {
            with_template(self.report(), before)
        })
    }

    pub fn remove_template(&mut self) -> Outcome {
        let plain = self
            .without_template()
            .ok_or_else(|| EditError("No template has been applied.".to_owned()))??;
        self.change("Remove Template", |report| *report = plain)?;
        self.templated = None;
        Ok(())
    }

    /// A stand-in, whose place and format a field takes when this report is used as a template.
    pub fn insert_template_field(&mut self) -> Outcome {
        let mut report = Report::clone(self.report());
        let field = new_template_field(&mut report);
        let mut trial = Editor::new(report);
        trial.select(self.selection().clone());
        trial.insert_field(field)?;
        self.edit("Insert Template Field", |draft| {
            (draft.report, draft.selection) =
                (Report::clone(trial.report()), trial.selection().clone());
            Ok(())
        })
    }
}
