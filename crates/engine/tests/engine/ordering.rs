//! Which records print, in what order and in which groups.

use beryl_model::AreaKind::*;
use beryl_value::Date;

use crate::*;

#[test]
fn text_sorts_as_in_a_dictionary_and_ties_keep_their_order() {
    let words = ["zoo", "Éclair", "apple", "Zebra", "eclair", "Ärger", "APPLE", "ecole"];
    let mut case = Case::new([("s", Kind::String, [column(&words), vec![Value::Null]].concat())]);
    case.sort("{t.s}", Direction::Ascending);
    let sorted = case.values(Details, "{t.s}");
    assert_eq!(sorted[0], Value::Null);
    assert_eq!(
        sorted[1..],
        column(&["apple", "APPLE", "Ärger", "eclair", "Éclair", "ecole", "Zebra", "zoo"])
    );
    case.report.sorts[0].direction = Direction::Descending;
    assert_eq!(case.values(Details, "{t.s}")[5..8], column(&["Ärger", "apple", "APPLE"]));
}

#[test]
fn groups_follow_the_case_and_null_options() {
    let mut case = Case::new([(
        "s",
        Kind::String,
        vec!["Oslo".into(), Value::Null, "OSLO".into(), "".into()],
    )]);
    case.report.groups.push(Group::new(field("{t.s}")));
    let names = |case: &mut Case| case.values(GroupHeader(1), "GroupName(group 1)");
    assert_eq!(names(&mut case), column(&["", "", "Oslo"]));
    case.report.options =
        Options { case_sensitive: true, convert_database_nulls: true, ..Options::default() };
    assert_eq!(names(&mut case), column(&["", "Oslo", "OSLO"]));
}

#[test]
fn dates_group_by_period() {
    // A Sunday, the Saturday after, and the Sunday after that.
    let days = [(2023, 12, 31), (2024, 1, 6), (2024, 1, 7), (2024, 4, 1), (2024, 7, 1)];
    let days =
        days.map(|(year, month, day)| Value::Date(Date::from_ymd(year, month, day).unwrap()));
    for (period, names) in [
        (Period::Week, &["12/31/2023", "1/7/2024", "3/31/2024", "6/30/2024"][..]),
        (Period::Month, &["December 2023", "January 2024", "April 2024", "July 2024"]),
        (Period::Quarter, &["Q4 2023", "Q1 2024", "Q2 2024", "Q3 2024"]),
        (Period::HalfYear, &["H2 2023", "H1 2024", "H2 2024"]),
        (Period::Year, &["2023", "2024"]),
    ] {
        let mut case = Case::new([("d", Kind::Date, days.to_vec())]);
        case.report.groups.push(Group { period: Some(period), ..Group::new(field("{t.d}")) });
        assert_eq!(case.values(GroupHeader(1), "GroupName(group 1)"), column(names));
    }
}

#[test]
fn a_selection_guards_formulas_from_the_rows_that_it_drops() {
    let mut case =
        Case::new([("n", Kind::Number, vec![2.0.into(), 0.0.into(), Value::Null, (-4.0).into()])]);
    case.formula("inverse", "1 / {t.n}");
    case.report.record_selection = Some(Formula::new("{t.n} <> 0"));
    case.sort("{@inverse}", Direction::Ascending);
    assert_eq!(case.values(Details, "{t.n}"), column(&[-4.0, 2.0]));
    assert_eq!(errors(&case.engine().finish()), [""; 0]);
}

#[test]
fn record_formulas_run_in_the_order_of_reading() {
    let mut case = Case::new([("n", Kind::Number, column(&[5.0, 7.0, 6.0]))]);
    case.formula("seen", "WhileReadingRecords; NumberVar seen := seen + 1");
    case.sort("{t.n}", Direction::Descending);
    assert_eq!(case.values(Details, "{@seen}"), column(&[2.0, 3.0, 1.0]));
}

#[test]
fn an_empty_date_from_a_formula_is_not_a_null() {
    let mut case = Case::new([("n", Kind::Number, column(&[1.0]))]);
    case.formula("date", "If {t.n} > 1 Then Date(2024, 1, 1)");
    case.formula("test", "WhilePrintingRecords; {@date} = Date(0, 0, 0)");
    assert_eq!(case.values(Details, "{@test}"), column(&[true]));
}

#[test]
fn a_broken_selection_or_group_gives_no_records_and_no_totals() {
    for (selection, group) in
        [("{t.n} >", "1"), ("1 / {t.n} > 0", "1"), ("True", "{t.gone}"), ("True", "1 / {t.n}")]
    {
        let mut case = Case::new([("n", Kind::Number, column(&[1.0, 0.0]))]);
        case.report.record_selection = Some(Formula::new(selection));
        case.formula("key", group);
        case.report.groups.push(Group::new(field("{@key}")));
        assert_eq!(case.values(ReportFooter, "Count({t.n})"), [Value::Null]);
        let results = case.engine().finish();
        assert_eq!(results.records_selected(), 0);
        assert!(errors(&results).iter().any(|error| error.starts_with("No records are printed")));
    }
}

#[test]
fn data_that_is_missing_or_of_another_type_is_an_error() {
    let mut case = Case::new([("n", Kind::Number, column(&[1.0]))]);
    case.show("{t.n}");
    case.data = Case::new([("n", Kind::String, column(&["one"]))]).data;
    assert_eq!(
        errors(&case.engine().finish()),
        ["{t.n} is a Number in the report but a String in the data."]
    );
    case.data = SavedData::default();
    assert_eq!(errors(&case.engine().finish()), ["The table's data has not been read."]);
}

#[test]
fn a_broken_formula_is_an_error_only_once_it_is_used() {
    let mut case = Case::new([("n", Kind::Number, column(&[1.0]))]);
    case.formula("draft", "1 +");
    let results = case.engine().finish();
    assert_eq!((results.problems().len(), errors(&results).len()), (1, 0));
    case.show("{@draft}");
    assert!(!errors(&case.engine().finish()).is_empty());
}

/// Each line is a locale, then words as ICU orders them there, through Node's `Intl.Collator`.
#[test]
fn text_sorts_by_the_alphabet_of_the_reports_locale() {
    for (locale, words) in
        include_str!("alphabets.txt").lines().filter_map(|line| line.split_once(' '))
    {
        let words: Vec<_> = words.split(' ').collect();
        let mut case = Case::new([("s", Kind::String, column(&words).into_iter().rev().collect())]);
        case.report.options.locale = locale.to_owned().try_into().unwrap();
        case.sort("{t.s}", Direction::Ascending);
        let sorted = case.values(Details, "{t.s}");
        assert_eq!(sorted.iter().filter_map(Value::as_str).collect::<Vec<_>>(), words, "{locale}");
    }
}
