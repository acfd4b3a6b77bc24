//! What a change to the columns must leave alone.

use beryl_formula::ReportFormulas;
use beryl_model::{Content, FieldRef, FormulaPlace, Object, ObjectId, Report, Section};

use super::{Column, Table};

/// What goes when a column is deleted. A formula that works with variables stays, since other
/// figures may be made from it.
pub(super) fn removable(report: &Report, column: &Column) -> Vec<ObjectId> {
    let formulas = ReportFormulas::compile(report);
    let uses_variables = |field: &&FieldRef| match field {
        FieldRef::Formula(name) => {
            formulas.program(&FormulaPlace::Field(name.clone())).is_some_and(|it| it.uses_variables)
        }
        _ => false,
    };
    let stays = |id: &ObjectId| {
        *id != column.leader
            && report.object(*id).is_some_and(|it| it.fields().iter().any(uses_variables))
    };
    column.members().filter(|id| !stays(id)).collect()
}

fn prints(object: &&Object) -> bool {
    !matches!(object.content, Content::Line | Content::Box) && !object.format.suppress
}

/// Whether two objects now overlap that did not.
fn covers_more(old: &Section, new: &Section) -> bool {
    let was =
        |object: &Object| old.objects.iter().find(|it| it.id == object.id).map(|it| it.bounds);
    let printing = || new.objects.iter().filter(prints);
    let is_new_overlap = |a: &Object, b: &Object| {
        a.id != b.id
            && a.bounds.overlaps(b.bounds)
            && was(a).zip(was(b)).is_some_and(|(a, b)| !a.overlaps(b))
    };
    printing().any(|a| printing().any(|b| is_new_overlap(a, b)))
}

/// A section that is laid out as a form, such as the foot of an invoice, stays as it was if its
/// totals would land on something else.
pub(super) fn keep_forms(before: &Report, report: &mut Report, table: &Table) {
    for section in report.sections_mut() {
        let Some(old) = before.section(section.id) else { continue };
        let has_row = section.objects.iter().any(|it| table.column_held_by(it.id).is_some());
        if !has_row && covers_more(old, section) {
            for object in &mut section.objects {
                if let Some(was) = old.objects.iter().find(|it| it.id == object.id) {
                    object.bounds = was.bounds;
                }
            }
        }
    }
}
