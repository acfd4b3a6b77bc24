//! Inserts subreports, and links them to the report that holds them.

use beryl_formula::edit::uses_of;
use beryl_model::{
    Content, FieldRef, Format, FormulaPlace, Object, ObjectId, Parameter, Rect, Report, Section,
};
use beryl_model::{Subreport, SubreportLink, Twips, same_name};

use crate::{Comparison, EditError, Editor, Kinds, Outcome, Rule, Rules, Selection};

/// What the Subreport dialog edits.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SubreportChoice {
    /// Its `links` are ignored, and its selection has none of their conditions.
    pub subreport: Subreport,
    pub links: Vec<LinkChoice>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct LinkChoice {
    /// In the report that holds the subreport.
    pub field: FieldRef,
    /// The subreport's parameter that takes the value. It is made if there is none.
    pub parameter: String,
    /// The subreport prints only the records where this field of its own equals the value.
    pub selects: Option<FieldRef>,
}

impl LinkChoice {
    /// Through a parameter named as Crystal names them.
    pub fn new(field: FieldRef, selects: Option<FieldRef>) -> LinkChoice {
        let parameter = format!("Pm-{}", field.to_string().replace(['{', '}'], ""));
        LinkChoice { field, parameter, selects }
    }

    fn rule(&self) -> Option<Rule> {
        let values = vec![FieldRef::Parameter(self.parameter.clone()).to_string()];
        Some(Rule { field: Some(self.selects.clone()?), comparison: Comparison::Equal, values })
    }
}

/// Changes the conditions that every selected record meets.
fn reselect(report: &mut Report, change: impl FnOnce(&mut Vec<Rule>)) -> Outcome {
    let old = report.record_selection.clone().unwrap_or_default();
    let mut rules = Rules::of(report, &old);
    if rules.any {
        rules = Rules { any: false, rules: vec![Rule::opaque(old.text.trim())] };
    }
    let before = rules.rules.clone();
    change(&mut rules.rules);
    if rules.rules != before {
        let formula = rules.formula(report, &old)?;
        report.set_formula(&FormulaPlace::RecordSelection, formula);
    }
    Ok(())
}

impl SubreportChoice {
    pub fn of(subreport: &Subreport) -> SubreportChoice {
        let choice = |link: &SubreportLink| LinkChoice {
            field: link.field.clone(),
            parameter: link.parameter.clone(),
            selects: None,
        };
        let mut links: Vec<_> = subreport.links.iter().map(choice).collect();
        let mut bare = subreport.clone();
        let lifted = reselect(&mut bare.report, |rules| {
            for link in &mut links {
                let is_its = |rule: &Rule| {
                    LinkChoice { selects: rule.field.clone(), ..link.clone() }.rule().as_ref()
                        == Some(rule)
                };
                link.selects =
                    rules.iter().position(is_its).and_then(|index| rules.remove(index).field);
            }
        });
        if lifted.is_err() {
            return SubreportChoice {
                subreport: subreport.clone(),
                links: subreport.links.iter().map(choice).collect(),
            };
        }
        // A link's own parameter goes when the link does, unless something else uses it.
        for link in &links {
            if uses_of(&bare.report, &FieldRef::Parameter(link.parameter.clone()).to_string())
                .is_empty()
            {
                bare.report
                    .parameters
                    .retain(|parameter| !same_name(&parameter.name, &link.parameter));
            }
        }
        SubreportChoice { subreport: bare, links }
    }

    fn linked(self, holder: &Report) -> Outcome<Subreport> {
        let kinds = Kinds::new(holder);
        let mut subreport = Subreport { links: Vec::new(), ..self.subreport };
        subreport.name = subreport.name.trim().to_owned();
        // These belong to a whole PDF, and would only make the subreport larger and read more.
        subreport.report.e_invoice = Default::default();
        subreport.report.attachments.clear();
        if subreport.name.is_empty() {
            return Err(EditError("The subreport needs a name.".to_owned()));
        }
        for LinkChoice { field, parameter: name, .. } in &self.links {
            let kind = kinds
                .of(field)
                .ok_or_else(|| EditError(format!("{field} is missing or has an error.")))?;
            let given =
                if let FieldRef::Parameter(name) = field { holder.parameter(name) } else { None };
            let (multiple, ranges, optional) =
                given.map(|it| (it.multiple, it.ranges, it.optional)).unwrap_or_default();
            let taker = Parameter { multiple, ranges, optional, ..Parameter::new(name, kind) };
            match subreport.report.parameter(name) {
                _ if subreport.is_linked(name) => {
                    return Err(EditError(format!("Two links fill {{?{name}}}.")));
                }
                Some(own) if own.ty() != taker.ty() => {
                    return Err(EditError(format!(
                        "{field} is a {}, but {{?{name}}} is a {}.",
                        taker.ty(),
                        own.ty()
                    )));
                }
                Some(_) => {}
                None => subreport.report.parameters.push(taker),
            }
            subreport.links.push(SubreportLink { field: field.clone(), parameter: name.clone() });
        }
        reselect(&mut subreport.report, |rules| {
            rules.extend(self.links.iter().filter_map(LinkChoice::rule))
        })?;
        Ok(subreport)
    }
}

impl Editor {
    /// The section where a new subreport goes: the current one, or else the report footer.
    pub fn subreport_home(&self) -> Option<&Section> {
        self.current_section().and_then(|id| self.report().section(id)).or(self
            .report()
            .report_footer
            .sections
            .last())
    }

    /// Puts it under what its section holds, across the page.
    pub fn insert_subreport(&mut self, choice: SubreportChoice) -> Outcome {
        let subreport = choice.linked(self.report())?;
        let section = self.subreport_home().ok_or_else(EditError::gone)?;
        let id = section.id;
        let width = self.report().page.body().width;
        let bounds =
            Rect { left: Twips::ZERO, top: section.content_height(), width, height: Twips(300) };
        let format = Format { can_grow: true, ..self.text_format(id) };
        self.edit("Insert Subreport", |draft| {
            // It may run to many pages, so it starts where it is rather than on a fresh one.
            draft.report.section_mut(id).ok_or_else(EditError::gone)?.format.keep_together = false;
            let object =
                Object { format, ..Object::new(Content::Subreport(Box::new(subreport)), bounds) };
            draft.selection = Selection::Objects(vec![draft.add(id, object)?]);
            Ok(())
        })
    }

    pub fn set_subreport(&mut self, id: ObjectId, choice: SubreportChoice) -> Outcome {
        let old = self.report().subreport(id).ok_or_else(EditError::gone)?;
        let before = SubreportChoice::of(old);
        let is_same =
            before.links == choice.links && before.subreport.report == choice.subreport.report;
        let mut new = choice.linked(self.report())?;
        if is_same {
            new.report = old.report.clone();
        }
        self.change("Subreport", |report| {
            report.subreport_mut(id).into_iter().for_each(|old| *old = new.clone())
        })
    }
}
