//! An edit redoes only the stages that read what it changed.

use crate::*;

const ROWS: u32 = 5000;

fn case() -> Case {
    let mut case =
        Case::new([("n", Kind::Number, (1..=ROWS).map(|n| f64::from(n).into()).collect())]);
    case.formula("double", "{t.n} * 2");
    case.formula("late", "WhilePrintingRecords; 1");
    case.sort("{t.n}", Direction::Ascending);
    ["Sum({@double})", "{@late}"].into_iter().for_each(|name| case.show(name));
    case
}

/// The tasks that an edit causes, and the total afterwards.
fn redone(edit: impl FnOnce(&mut Case)) -> (Vec<&'static str>, Value) {
    let mut case = case();
    let mut engine = case.engine();
    engine.finish();
    edit(&mut case);
    engine.update(Arc::new(case.report), &case.data, Surroundings::at(DateTime::EMPTY));
    let mut tasks = Vec::new();
    while engine.step().is_none() {
        tasks.push(engine.progress().task);
    }
    tasks.dedup();
    (tasks, values(&engine.finish(), AreaKind::ReportFooter, "Sum({@double})").remove(0))
}

#[test]
fn each_edit_redoes_what_it_must_and_no_more() {
    let total = Value::from(f64::from(ROWS * (ROWS + 1)));
    let all = vec!["Reading records", "Sorting", "Summarising"];
    assert_eq!(
        redone(|case| case.report.details.sections[0].objects[0].format.size = 20.0),
        (vec![], total.clone())
    );
    assert_eq!(
        redone(|case| case.formula("late", "WhilePrintingRecords; {t.n}")),
        (vec![], total.clone())
    );
    assert_eq!(redone(|case| case.show("Average({t.n})")), (all[2..].to_vec(), total.clone()));
    assert_eq!(
        redone(|case| case.report.sorts[0].direction = Direction::Descending),
        (all[1..].to_vec(), total)
    );
    assert_eq!(
        redone(|case| case.formula("double", "{t.n} * 0 + 1")),
        (all.clone(), f64::from(ROWS).into())
    );
    assert_eq!(
        redone(|case| case.report.record_selection = Some(Formula::new("{t.n} < 3"))),
        (all.clone(), 6.0.into())
    );
    assert_eq!(
        redone(|case| case.data = Case::new([("n", Kind::Number, column(&[4.0]))]).data),
        (all, 8.0.into())
    );
}
