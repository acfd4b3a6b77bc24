//! Totals of totals, and totals with a condition or a key, against a naive calculation.

use std::collections::{BTreeMap, BTreeSet};

use beryl_model::AreaKind::{Details, GroupFooter, GroupHeader, ReportFooter, ReportHeader};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

/// A sale. Each invoice has one freight, which all of its sales repeat.
#[derive(Clone, Copy, Debug)]
struct Sale {
    region: i32,
    rep: i32,
    invoice: i32,
    year: i32,
    amount: i32,
}

impl Sale {
    fn freight(&self) -> i32 {
        self.invoice * 7 % 11
    }
}

fn sales() -> impl Strategy<Value = Vec<Sale>> {
    let sale = (0..3, 0..4, 0..9, 0..2, 0..60);
    let sale = sale.prop_map(|(region, rep, invoice, year, amount)| Sale {
        region,
        rep,
        invoice,
        year,
        amount,
    });
    prop::collection::vec(sale, 1..40)
}

/// Grouped by region and then by rep.
fn case(sales: &[Sale]) -> Case {
    let numbers =
        |pick: fn(&Sale) -> i32| sales.iter().map(|it| f64::from(pick(it)).into()).collect();
    let mut case = Case::new([
        ("region", Kind::Number, numbers(|sale| sale.region)),
        ("rep", Kind::Number, numbers(|sale| sale.rep)),
        ("invoice", Kind::Number, numbers(|sale| sale.invoice)),
        ("year", Kind::Number, numbers(|sale| sale.year)),
        ("amount", Kind::Number, numbers(|sale| sale.amount)),
        ("freight", Kind::Number, numbers(Sale::freight)),
    ]);
    case.report.groups = ["{t.region}", "{t.rep}"].map(|name| Group::new(field(name))).into();
    case.formula("Sold", "Sum({t.amount}, {t.rep})");
    case.formula("Bonus", "If {@Sold} > 50 Then {@Sold} - 50 Else 1");
    case.formula("Behind", "{@Sold} - {t.amount}");
    case.formula("Pool", "Sum({@Bonus}, {t.region}) * 2 + 5");
    case.formula("This year", "{t.year} = 1");
    case.formula("Is big", "{@Sold} > 50");
    case
}

fn by<K: Ord>(sales: &[Sale], key: impl Fn(&Sale) -> K) -> Vec<Vec<Sale>> {
    let mut groups = BTreeMap::<K, Vec<Sale>>::new();
    sales.iter().for_each(|sale| groups.entry(key(sale)).or_default().push(*sale));
    groups.into_values().collect()
}

fn regions(sales: &[Sale]) -> Vec<Vec<Sale>> {
    by(sales, |sale| sale.region)
}

fn reps(sales: &[Sale]) -> Vec<Vec<Sale>> {
    by(sales, |sale| (sale.region, sale.rep))
}

fn sold(sales: &[Sale]) -> i32 {
    sales.iter().map(|sale| sale.amount).sum()
}

fn bonuses(sales: &[Sale]) -> i32 {
    reps(sales).iter().map(|rep| if sold(rep) > 50 { sold(rep) - 50 } else { 1 }).sum()
}

fn freight(sales: &[Sale]) -> i32 {
    by(sales, |sale| sale.invoice).iter().map(|invoice| invoice[0].freight()).sum()
}

fn this_year(sales: &[Sale]) -> Vec<Sale> {
    sales.iter().copied().filter(|sale| sale.year == 1).collect()
}

fn printed(case: &mut Case, area: AreaKind, name: &str) -> Vec<i32> {
    case.values(area, name).iter().map(|value| value.as_f64().unwrap() as i32).collect()
}

fn each(groups: Vec<Vec<Sale>>, total: impl Fn(&[Sale]) -> i32) -> Vec<i32> {
    groups.iter().map(|group| total(group)).collect()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48,
        rng_seed: RngSeed::Fixed(26),
        failure_persistence: None,
        ..Default::default()
    })]

    #[test]
    fn a_formula_on_subtotals_counts_once_for_each_group(sales in sales()) {
        let case = &mut case(&sales);
        prop_assert_eq!(printed(case, ReportHeader, "Sum({@Bonus})"), [bonuses(&sales)]);
        prop_assert_eq!(printed(case, GroupHeader(1), "Sum({@Bonus}, group 1)"), each(regions(&sales), bonuses));
        prop_assert_eq!(printed(case, ReportFooter, "Count({@Bonus})"), [reps(&sales).len() as i32]);
        let pools = each(regions(&sales), |region| bonuses(region) * 2 + 5);
        prop_assert_eq!(printed(case, ReportHeader, "Sum({@Pool})"), [pools.iter().sum::<i32>()]);
        prop_assert_eq!(printed(case, ReportHeader, "Maximum({@Pool})"), [*pools.iter().max().unwrap()]);
    }

    #[test]
    fn one_that_reads_a_record_too_counts_for_each_record(sales in sales()) {
        let behind = |sales: &[Sale]| reps(sales).iter().map(|rep| sold(rep) * (rep.len() as i32 - 1)).sum();
        let found = printed(&mut case(&sales), GroupHeader(1), "Sum({@Behind}, group 1)");
        prop_assert_eq!(found, each(regions(&sales), behind));
    }

    #[test]
    fn conditions_and_keys(sales in sales()) {
        let case = &mut case(&sales);
        let found = printed(case, GroupFooter(2), "Sum({t.amount}, group 2, where {@This year})");
        prop_assert_eq!(found, each(reps(&sales), |rep| sold(&this_year(rep))));
        let found = printed(case, GroupFooter(1), "Sum({t.freight}, group 1, once for {t.invoice})");
        prop_assert_eq!(found, each(regions(&sales), freight));

        case.formula("Both", "Sum(OnceFor(Where({t.freight}, {@This year}), {t.invoice}))");
        prop_assert_eq!(printed(case, ReportHeader, "{@Both}"), [freight(&this_year(&sales))]);
        let of_big_reps = each(reps(&sales), sold).into_iter().filter(|sold| *sold > 50).sum::<i32>();
        prop_assert_eq!(printed(case, ReportHeader, "Sum({t.amount}, where {@Is big})"), [of_big_reps]);
        let pairs: BTreeSet<_> = sales.iter().map(|sale| (sale.invoice, sale.year)).collect();
        let found = printed(case, ReportHeader, "Count({t.amount}, once for {t.invoice}, once for {t.year})");
        prop_assert_eq!(found, [pairs.len() as i32]);
    }

    #[test]
    fn running_totals_count_each_once(sales in sales()) {
        let case = &mut case(&sales);
        let running = |name: &str, summary| RunningTotal { name: name.into(), summary: field(summary), evaluate: None, reset: None };
        case.report.running_totals =
            vec![running("b", "Sum({@Bonus})"), running("f", "Sum({t.freight}, once for {t.invoice})")];
        let in_order = reps(&sales).concat();
        let so_far: Vec<i32> = (1..=in_order.len()).map(|count| freight(&in_order[..count])).collect();
        prop_assert_eq!(printed(case, Details, "{#f}"), so_far);
        let all = reps(&sales);
        let so_far: Vec<i32> = (1..=all.len()).map(|count| bonuses(&all[..count].concat())).collect();
        prop_assert_eq!(printed(case, GroupFooter(2), "{#b}"), so_far);
    }

    #[test]
    fn groups_sort_by_them_and_no_top_n_changes_them(sales in sales()) {
        let case = &mut case(&sales);
        let descending = |name| vec![Sort { field: field(name), direction: Direction::Descending }];
        case.report.groups[0].sorts = descending("Sum({@Bonus}, group 1)");
        case.report.groups[1].sorts = descending("Sum({@Bonus}, group 2)");
        case.report.groups[1].top =
            Some(Top { n: 1.0, formula: None, percent: false, ties: false, others: Some("Others".into()) });
        let mut expected = each(regions(&sales), bonuses);
        expected.sort_by_key(|bonus| -bonus);
        prop_assert_eq!(printed(case, GroupHeader(1), "Sum({@Bonus}, group 1)"), expected);
        prop_assert_eq!(printed(case, ReportFooter, "Sum({@Bonus})"), [bonuses(&sales)]);
    }
}

fn two_reps() -> Vec<Sale> {
    let sale = |rep, amount| Sale { region: 0, rep, invoice: rep, year: 0, amount };
    vec![sale(1, 40), sale(1, 30), sale(2, 5)]
}

#[test]
fn an_edit_of_the_formula_is_not_answered_from_what_was_kept() {
    let mut case = case(&two_reps());
    case.show("Sum({@Bonus})");
    let mut engine = case.engine();
    assert_eq!(values(&engine.finish(), ReportHeader, "Sum({@Bonus})"), [21.0.into()]);

    case.formula("Bonus", "{@Sold} / 5");
    engine.update(Arc::new(case.report.clone()), &case.data, Surroundings::at(DateTime::EMPTY));
    assert_eq!(values(&engine.finish(), ReportHeader, "Sum({@Bonus})"), [15.0.into()]);
}

#[test]
fn a_total_that_depends_on_itself_or_on_printing_is_named() {
    let mut case = case(&two_reps());
    case.formula("Loop", "Sum({@Loop}, {t.rep}) + 1");
    case.formula("Tally", "WhilePrintingRecords; NumberVar n := n + 1");
    ["{@Loop}", "Sum({@Tally})"].into_iter().for_each(|name| case.show(name));
    let results = case.engine().finish();
    let errors = errors(&results);
    assert!(errors.contains(&"This uses itself: {@Loop} → {@Loop}."), "{errors:?}");
    let follows =
        "{@Tally} cannot be summarised, because its value depends on what has printed before it.";
    assert!(errors.contains(&follows), "{errors:?}");
}

#[test]
fn a_field_that_differs_within_its_key_is_refused() {
    let mut case = case(&two_reps());
    let name = "Sum({t.amount}, once for {t.invoice})";
    case.show(name);
    let results = case.engine().finish();
    let mut cursor = Cursor::start(&results);
    let slot = results.slot(&field(name)).unwrap();
    let error = Evaluator::new(results.clone())
        .scope(Position::FIRST, &mut cursor)
        .value(slot)
        .unwrap_err();
    assert_eq!(
        error.problem().message,
        "{t.amount} has several values for one {t.invoice}, so it cannot be counted once for each."
    );
}

#[test]
fn reading_the_groups_own_field_is_warned_of_with_a_mend() {
    let mut case = case(&two_reps());
    case.formula("Own", "If {t.rep} = 1 Then Sum({t.amount}, {t.rep}) Else 0");
    assert_eq!(printed(&mut case, ReportFooter, "Sum({@Own})"), [140]);
    let results = case.engine().finish();
    let [warning] = results.problems() else { panic!("{:?}", results.problems()) };
    assert_eq!(
        warning.message,
        "Sum of {@Own} counts it once for each record, because it reads {t.rep}."
    );
    assert_eq!(warning.offer.as_ref().unwrap().mend.label(), "Count once for each region and rep");
    let mended = "Sum({@Own}, once for {t.region}, once for {t.rep})";
    assert_eq!(printed(&mut case, ReportFooter, mended), [70]);
}

#[test]
fn a_bursts_file_has_its_own_total_of_totals() {
    let mut sales = two_reps();
    sales.push(Sale { region: 1, ..sales[0] });
    let mut case = case(&sales);
    case.show("Sum({@Bonus})");
    let results = case.engine().finish();
    let total = |index| values(&Arc::new(results.of_group(index)), ReportFooter, "Sum({@Bonus})");
    assert_eq!([total(0), total(1)], [[21.0.into()], [1.0.into()]]);
}

#[test]
fn a_groups_figure_is_not_split_by_a_condition_or_among_cells() {
    let mut sales = two_reps();
    sales[0].year = 1;
    let mut case = case(&sales);
    let name = "Sum({@Bonus}, where {@This year})";
    case.show(name);
    for by in ["{t.rep}", "{t.year}"] {
        let summaries = vec![Summarised::of(field("Sum({@Bonus})"))];
        let tab = CrossTab { rows: vec![Group::new(field(by))], summaries, ..CrossTab::default() };
        case.report.report_footer.sections[0]
            .objects
            .push(Object::new(Content::CrossTab(tab.into()), Rect::default()));
    }
    case.report.assign_ids();
    let results = case.engine().finish();
    let refusal = "{@Bonus} has one value for each rep, so it cannot be added up for only some";

    let mut cursor = Cursor::start(&results);
    let slot = results.slot(&field(name)).unwrap();
    let error = Evaluator::new(results.clone())
        .scope(Position::FIRST, &mut cursor)
        .value(slot)
        .unwrap_err();
    assert!(error.problem().message.starts_with(refusal));

    let pivot = |index: usize| {
        results.pivot(case.report.report_footer.sections[0].objects[index].id, Position::FIRST)
    };
    let by_rep = pivot(0).unwrap();
    assert_eq!(
        [0, 1, 2].map(|row| by_rep.value(row, 0, 0).as_f64()),
        [Some(21.0), Some(20.0), Some(1.0)]
    );
    assert!(pivot(1).unwrap_err().message.starts_with(refusal));
}
