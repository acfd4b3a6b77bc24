//! Every summary, top N and running total, against a naive calculation on random rows with nulls.

use std::collections::BTreeMap;

use beryl_model::AreaKind::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::summaries::naive;
use crate::*;

/// A key to group on, a number, and a second number.
type Row = (Option<i32>, Option<i32>, Option<i32>);

fn rows() -> impl Strategy<Value = Vec<Row>> {
    use prop::option::weighted;
    prop::collection::vec((weighted(0.9, 0..7), weighted(0.8, 0..9), weighted(0.8, 1..5)), 1..40)
}

/// Grouped on the key, and the rows in the order that they print.
fn case(mut rows: Vec<Row>) -> (Case, Vec<Row>) {
    let numbers = |pick: fn(&Row) -> Option<i32>| {
        rows.iter().map(|row| pick(row).map_or(Value::Null, |n| f64::from(n).into())).collect()
    };
    let mut case = Case::new([
        ("g", Kind::Number, numbers(|row| row.0)),
        ("n", Kind::Number, numbers(|row| row.1)),
        ("w", Kind::Number, numbers(|row| row.2)),
    ]);
    case.report.groups.push(Group::new(field("{t.g}")));
    rows.sort_by_key(|row| row.0);
    (case, rows)
}

fn summary(operation: Operation, group: Option<usize>) -> FieldRef {
    let n = (operation.takes() == Takes::Number)
        .then_some(if operation == Operation::PthPercentile { 30 } else { 2 });
    let with = (operation.takes() == Takes::Field).then(|| field("{t.w}"));
    Summary { n, with, ..Summary::new(operation, field("{t.n}"), group) }.into()
}

fn expected(operation: Operation, rows: &[Row]) -> Option<f64> {
    let mut sorted: Vec<i32> = rows.iter().filter_map(|row| row.1).collect();
    sorted.sort();
    let pairs: Vec<_> =
        rows.iter().filter_map(|row| Some((f64::from(row.1?), f64::from(row.2?)))).collect();
    let mean = |of: fn(f64, f64) -> f64| {
        pairs.iter().map(|&(x, y)| of(x, y)).sum::<f64>() / pairs.len() as f64
    };
    let covariance = mean(|x, y| x * y) - mean(|x, _| x) * mean(|_, y| y);
    let spreads =
        [mean(|x, _| x * x) - mean(|x, _| x).powi(2), mean(|_, y| y * y) - mean(|_, y| y).powi(2)];
    let answer = match operation {
        Operation::NthSmallest => (*sorted.get(1)?).into(),
        Operation::NthLargest => (*sorted.iter().nth_back(1)?).into(),
        Operation::NthMostFrequent => {
            let mut runs: Vec<_> = sorted.chunk_by(PartialEq::eq).collect();
            runs.sort_by_key(|run| std::cmp::Reverse(run.len()));
            runs.get(1)?[0].into()
        }
        Operation::PthPercentile => {
            let at = 0.3 * sorted.len().checked_sub(1)? as f64;
            let [below, above] =
                [at.floor(), at.ceil()].map(|index| f64::from(sorted[index as usize]));
            below + (above - below) * at.fract()
        }
        Operation::WeightedAverage => mean(|x, y| x * y) / mean(|_, y| y),
        Operation::Covariance => covariance * pairs.len() as f64 / (pairs.len() as f64 - 1.0),
        Operation::Correlation if spreads.iter().any(|spread| *spread < 1e-9) => return None,
        Operation::Correlation => covariance / (spreads[0] * spreads[1]).sqrt(),
        _ => return naive(operation.name(), &sorted),
    };
    answer.is_finite().then_some(answer)
}

fn rounded(numbers: impl IntoIterator<Item = Option<f64>>) -> Vec<Option<i64>> {
    numbers.into_iter().map(|number| Some((number? * 1e6 + 0.123).round() as i64)).collect()
}

fn printed(case: &mut Case, area: AreaKind, name: &str) -> Vec<Option<i64>> {
    rounded(case.values(area, name).iter().map(Value::as_f64))
}

fn trigger(choice: usize) -> Option<Trigger> {
    [
        None,
        Some(Trigger::Group(1)),
        Some(Trigger::Field(field("{t.w}"))),
        Some(Trigger::Formula(Formula::new("{t.w} > 2"))),
    ][choice]
        .clone()
}

fn is_triggered(choice: usize, rows: &[Row], at: usize) -> Option<bool> {
    let changes = |pick: fn(&Row) -> Option<i32>| at == 0 || pick(&rows[at - 1]) != pick(&rows[at]);
    [None, Some(changes(|row| row.0)), Some(changes(|row| row.2)), Some(rows[at].2 > Some(2))]
        [choice]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn summaries(rows in rows()) {
        let (mut case, rows) = case(rows);
        for operation in Operation::of_records() {
            case.report.details = Area::default();
            let naive = rounded(rows.chunk_by(|a, b| a.0 == b.0).map(|group| expected(operation, group)));
            prop_assert_eq!(
                printed(&mut case, GroupFooter(1), &summary(operation, Some(1)).to_string()),
                naive,
                "{:?}",
                operation,
            );
        }
    }

    #[test]
    fn running_totals(rows in rows(), evaluate in 0..4usize, reset in 0..4usize) {
        let (mut case, rows) = case(rows);
        for operation in Operation::of_records() {
            let total = RunningTotal {
                name: "r".into(),
                summary: summary(operation, None),
                evaluate: trigger(evaluate),
                reset: trigger(reset),
            };
            (case.report.running_totals, case.report.details) = (vec![total], Area::default());
            let mut counted: Vec<Row> = Vec::new();
            let naive = rounded((0..rows.len()).map(|at| {
                counted.retain(|_| is_triggered(reset, &rows, at) != Some(true));
                counted.extend(is_triggered(evaluate, &rows, at).unwrap_or(true).then_some(rows[at]));
                expected(operation, &counted)
            }));
            prop_assert_eq!(printed(&mut case, Details, "{#r}"), naive, "{:?}", operation);
        }
    }

    #[test]
    fn top_and_bottom_n(
        rows in rows(),
        n in 0..8,
        (is_top, percent, ties, has_others) in any::<(bool, bool, bool, bool)>()
    ) {
        let (mut case, rows) = case(rows);
        let n: i32 = if percent { n * 13 } else { n };
        let direction = if is_top { Direction::Descending } else { Direction::Ascending };
        case.report.groups[0].sorts = vec![Sort { field: summary(Operation::Sum, Some(1)), direction }];
        case.report.groups[0].top = Some(Top {
            n: n.into(), formula: None, percent, ties, others: has_others.then(|| "Others".into()),
        });

        let add = |a: Option<i32>, b: Option<i32>| a.zip(b).map(|(a, b)| a + b).or(a).or(b);
        let mut sums = BTreeMap::<_, Option<i32>>::new();
        rows.iter().for_each(|row| _ = sums.insert(row.0, add(sums.get(&row.0).copied().flatten(), row.1)));
        let mut sums: Vec<Option<i32>> = sums.into_values().collect();
        sums.sort_by_key(|sum| (sum.is_none(), sum.map(|sum| if is_top { -sum } else { sum })));
        let total = |sums: &[Option<i32>]| sums.iter().copied().fold(None, add);
        let is_enough = |count: &usize| match percent {
            true => total(&sums[..*count]).unwrap_or(0) * 100 >= total(&sums).unwrap_or(0) * n,
            false => *count == n as usize,
        };
        let mut count = (0..sums.len()).find(is_enough).unwrap_or(sums.len());
        while ties && count > 0 && sums.get(count) == sums.get(count - 1) {
            count += 1;
        }
        let shown: Vec<_> = sums[..count].iter()
            .copied()
            .chain((has_others && count < sums.len()).then(|| total(&sums[count..])))
            .collect();
        let as_printed = |sums: &[Option<i32>]| rounded(sums.iter().map(|sum| sum.map(f64::from)));
        prop_assert_eq!(printed(&mut case, GroupFooter(1), "Sum({t.n}, group 1)"), as_printed(&shown));
        prop_assert_eq!(printed(&mut case, ReportFooter, "Sum({t.n})"), as_printed(&[total(&sums)]));
        prop_assert_eq!(printed(&mut case, ReportFooter, "Sum({t.n}, shown)"), as_printed(&[total(&shown)]));
    }
}
