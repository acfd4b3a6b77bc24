//! The figures that charts print, read from their tool tips.

use beryl_model::*;
use beryl_page::{Mark, Owner};

use crate::case::*;

const ROWS: &str = "n,g,k\n1,A,y\n2,A,z\n4,A,y\n8,B,x\n16,B,y\n";

pub fn chart(layout: DataLayout, values: &[&str]) -> Section {
    let values = values.iter().map(|field| field.parse::<FieldRef>().unwrap().into()).collect();
    let chart = Chart { data: Plotted { layout, values }, ..Chart::default() };
    let mut object = Object::new(Content::Chart(chart.into()), Rect::new(0, 0, 6000, 3000));
    object.format.decimals = 0;
    Section { objects: vec![object], ..Section::new(Twips(3000)) }
}

pub fn by(fields: &[&str]) -> DataLayout {
    DataLayout::OnChangeOf(fields.iter().map(|field| Group::new(field.parse().unwrap())).collect())
}

/// Each chart's marks, with the level and index of the group that they lead to.
pub fn figures(case: &Case) -> Vec<String> {
    let (pages, problems) = case.run();
    assert_eq!(problems, [""; 0]);
    let mut all = Vec::<Vec<String>>::new();
    for item in pages.iter().flat_map(|page| &page.items) {
        match &item.mark {
            Mark::Figure(..) => all.push(Vec::new()),
            Mark::Datum(tip, Owner::Group { level, index }) => {
                all.last_mut().unwrap().push(format!("{tip} >{level}.{index}"))
            }
            Mark::Datum(tip, _) => all.last_mut().unwrap().push(tip.to_string()),
            _ => {}
        }
    }
    all.into_iter().map(|marks| marks.join("|").replace('\n', " ")).collect()
}

#[test]
fn a_chart_takes_in_the_group_that_it_sits_in() {
    let mut case = Case::new(ROWS, 60);
    case.report.report_header = area([chart(by(&["{t.g}"]), &["Sum({t.n})"])]);
    case.group("{t.g}").footer = area([chart(by(&["{t.k}"]), &["Sum({t.n})"])]);
    case.report.report_footer = area([chart(by(&[]), &["Sum({t.n})", "Maximum({t.n})"])]);
    assert_eq!(
        figures(&case),
        ["A n: 7 >1.0|B n: 24 >1.1", "y n: 5|z n: 2", "x n: 8|y n: 16", "n: 31|Maximum of n: 16"]
    );
}

#[test]
fn groups_are_categories_or_series_and_lead_to_their_drill_downs() {
    let mut case = Case::new(ROWS, 60);
    let inner = |subdivided| chart(DataLayout::Group { subdivided }, &["Sum({t.n}, group 2)"]);
    case.report.report_header = area([inner(true)]);
    case.group("{t.g}").header = area([inner(false)]);
    case.group("{t.k}");
    let whole = "B, x n: 8 >2.2|A, y n: 5 >2.0|B, y n: 16 >2.3|A, z n: 2 >2.1";
    assert_eq!(figures(&case), [whole, "y n: 5 >2.0|z n: 2 >2.1", "x n: 8 >2.2|y n: 16 >2.3"]);
}

#[test]
fn each_record_can_run_a_formula_without_changing_the_reports_variables() {
    let mut case = Case::new(ROWS, 60);
    case.formula("sum", "WhilePrintingRecords; NumberVar s := s + {t.n}");
    let label = Some("{t.k}".parse().unwrap());
    case.report.report_header = area([chart(DataLayout::EachRecord { label }, &["{@sum}"])]);
    case.report.details = area([line("=[{@sum}]")]);
    assert_eq!(figures(&case), ["y sum: 1|z sum: 3|y sum: 7|x sum: 15|y sum: 31"]);
    assert!(case.pages()[0].ends_with("=1|=3|=7|=15|=31"));
}

#[test]
fn a_chart_can_summarise_a_formula_that_runs_while_printing() {
    let mut case = Case::new(ROWS, 60);
    case.formula("rise", "{t.n} - Previous({t.n})");
    case.report.report_header = area([chart(by(&["{t.g}"]), &["Sum({@rise})"])]);
    case.group("{t.g}").footer = area([chart(by(&["{t.k}"]), &["Maximum({@rise})"])]);
    assert_eq!(
        figures(&case),
        [
            "A rise: 3 >1.0|B rise: 12 >1.1",
            "y Maximum of rise: 2|z Maximum of rise: 1",
            "x Maximum of rise: 4|y Maximum of rise: 8"
        ]
    );
}

#[test]
fn a_series_of_text_is_left_out_and_the_rest_are_drawn() {
    let mut case = Case::new(ROWS, 60);
    case.formula("words", "ToWords(Sum({t.n}))");
    case.report.report_header = area([chart(by(&["{t.g}"]), &["Maximum({@words})", "Sum({t.n})"])]);
    let (pages, problems) = case.run();
    let bars = pages[0].items.iter().filter(|item| matches!(item.mark, Mark::Datum(..)));
    assert_eq!((bars.count(), problems.len()), (2, 1));
    assert!(problems[0].contains("Maximum of words is text, so it is left out."), "{problems:?}");
}

#[test]
fn a_cross_tabs_columns_can_be_the_categories() {
    let mut case = Case::new(ROWS, 60);
    let [rows, columns] = ["{t.g}", "{t.k}"].map(|field| vec![Group::new(field.parse().unwrap())]);
    let tab = CrossTab {
        rows,
        columns,
        summaries: vec![Summarised::of("Sum({t.n})".parse().unwrap())],
        ..CrossTab::default()
    };
    let object = Object {
        id: ObjectId(77),
        ..Object::new(Content::CrossTab(tab.into()), Rect::new(0, 0, 4000, 600))
    };
    case.report.report_footer =
        area([Section { objects: vec![object], ..Section::new(Twips(600)) }]);
    let layout = DataLayout::CrossTab {
        object: ObjectId(77),
        summary: 0,
        by_columns: true,
        subdivided: false,
    };
    case.report.report_header = area([chart(layout, &[])]);
    assert_eq!(figures(&case), ["x Sum of n: 8|y Sum of n: 21|z Sum of n: 2"]);
    case.report.report_footer = Area::default();
    assert!(case.pages_and_problem().1.contains("has been deleted"));
}

#[test]
fn no_records_is_a_note_and_a_failing_value_is_a_problem() {
    let mut case = Case::numbered(&[], 60);
    case.report.report_header = area([chart(by(&["{t.g}"]), &["Sum({t.n})"])]);
    assert_eq!(case.pages(), ["No data"]);
    let mut case = Case::new(ROWS, 60);
    case.formula("late", "WhilePrintingRecords; 1 / ({t.n} - 4)");
    case.report.report_header = area([chart(DataLayout::EachRecord { label: None }, &["{@late}"])]);
    let (pages, problem) = case.pages_and_problem();
    assert!(
        problem.contains("zero") && pages[0].starts_with("A value fails"),
        "{problem} {pages:?}"
    );
}
