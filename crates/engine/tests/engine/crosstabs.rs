//! Cross-tabs: every cell against a naive calculation, and the formulas that read cells.

use std::collections::BTreeSet;

use beryl_engine::{Grid, GridCell};
use beryl_value::Decimal;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use super::*;

type Records = Vec<([Option<u8>; 5], Option<i64>)>;

impl Case {
    fn cross_tab(&mut self, rows: &[&str], columns: &[&str], summaries: &[&str]) -> &mut CrossTab {
        let levels = |names: &[&str]| names.iter().map(|name| Group::new(field(name))).collect();
        let summaries = summaries.iter().map(|name| Summarised::of(field(name))).collect();
        let tab = CrossTab {
            rows: levels(rows),
            columns: levels(columns),
            summaries,
            ..CrossTab::default()
        };
        let area = self
            .report
            .groups
            .last_mut()
            .map_or(&mut self.report.report_header, |group| &mut group.header);
        area.sections[0].objects =
            vec![Object::new(Content::CrossTab(tab.into()), Rect::default())];
        self.report.assign_ids();
        self.tab()
    }

    fn tab(&mut self) -> &mut CrossTab {
        self.report.objects_mut().find_map(Object::cross_tab_mut).unwrap()
    }

    /// One for each time that it prints.
    fn grids(&self) -> Vec<Result<Grid, String>> {
        let results = self.engine().finish();
        let object = self.report.objects().find(|object| object.cross_tab().is_some()).unwrap();
        let area =
            self.report.locate_section(self.report.section_of(object.id).unwrap().id).unwrap().0;
        let mut evaluator = Evaluator::new(results.clone());
        let mut cursor = Cursor::start(&results);
        let stream =
            std::iter::successors(Some(Position::FIRST), |position| position.next(results.tree()));
        let grid = |position| {
            evaluator.scope(position, &mut cursor).grid(object.id, object.cross_tab().unwrap())
        };
        stream
            .filter(|position| position.area == area)
            .map(grid)
            .map(|it| it.map_err(|it| it.message))
            .collect()
    }

    /// A line of text for each row, with one summary.
    fn table(&self, summary: usize) -> Vec<String> {
        let grid = self.grids().remove(0).unwrap();
        let row = |row: usize| {
            let value = |column| as_typed(grid.value([row, column], summary)).unwrap_or("-".into());
            let values: Vec<_> = (0..grid.lines[1].len()).map(value).collect();
            format!("{}: {}", grid.member(Way::Rows, row, None).unwrap().name, values.join(" "))
        };
        (0..grid.lines[0].len()).map(row).collect()
    }
}

fn sales() -> Case {
    Case::new([
        ("Region", Kind::String, column(&["East", "East", "West", "West", "North", "East"])),
        ("Year", Kind::Number, column(&[2023.0, 2024.0, 2023.0, 2024.0, 2024.0, 2024.0])),
        ("Amount", Kind::Number, column(&[10.0, 15.0, 30.0, 50.0, 1.0, 5.0])),
    ])
}

fn by_region() -> Case {
    let mut case = sales();
    case.cross_tab(&["{t.Region}"], &["{t.Year}"], &["Sum({t.Amount})"]);
    case
}

#[test]
fn every_cell_and_total_agrees_with_a_naive_calculation() {
    let record = (
        prop::array::uniform5(prop::option::weighted(0.9, 0u8..3)),
        prop::option::weighted(0.8, -999i64..999),
    );
    let cases = (prop::collection::vec(record, 0..90), 0usize..3, 0usize..3, any::<[bool; 3]>());
    let config = Config { cases: 150, failure_persistence: None, ..Config::default() };
    let mut runner =
        TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let check =
        |(records, down, across, [on_top, on_left, is_grouped]): (Records, _, _, [bool; 3])| {
            let key = |at: usize| {
                records
                    .iter()
                    .map(|it| it.0[at].map_or(Value::Null, |key| f64::from(key).into()))
                    .collect()
            };
            let money = |cents: i64| Value::Currency(Decimal::new(cents, 2));
            let mut case = Case::new([
                ("a", Kind::Number, key(0)),
                ("b", Kind::Number, key(1)),
                ("c", Kind::Number, key(2)),
                ("d", Kind::Number, key(3)),
                ("g", Kind::Number, key(4)),
                (
                    "m",
                    Kind::Currency,
                    records.iter().map(|it| it.1.map_or(Value::Null, money)).collect(),
                ),
            ]);
            case.report.groups.extend(is_grouped.then(|| Group::new(field("{t.g}"))));
            let summaries =
                ["Sum({t.m})", "Count({t.m})", "DistinctCount({t.m})", "Maximum({t.m})"];
            let tab = case.cross_tab(
                &["{t.a}", "{t.b}"][..down],
                &["{t.c}", "{t.d}"][..across],
                &summaries,
            );
            (tab.totals_on_top, tab.totals_on_left) = (on_top, on_left);

            let groups: BTreeSet<_> =
                records.iter().map(|it| it.0[4].filter(|_| is_grouped)).collect();
            let grids = case.grids();
            assert_eq!(grids.len(), groups.len().max(usize::from(!is_grouped)));
            for (grid, group) in grids.into_iter().map(Result::unwrap).zip(groups) {
                let own: Vec<_> =
                    records.iter().filter(|it| !is_grouped || it.0[4] == group).collect();
                let lines = |first: usize, levels: usize, totals_first: bool| {
                    let prefixes = own.iter().flat_map(|it| {
                        (0..=levels).map(move |depth| it.0[first..first + depth].to_vec())
                    });
                    let mut all = Vec::from_iter(prefixes.collect::<BTreeSet<_>>());
                    if !totals_first {
                        all.sort_by_key(|path| [&path[..], &[Some(u8::MAX)]].concat());
                    }
                    all
                };
                let (rows, columns) = (lines(0, down, on_top), lines(2, across, on_left));
                assert_eq!([rows.len(), columns.len()], [grid.lines[0].len(), grid.lines[1].len()]);
                for (y, row) in rows.iter().enumerate() {
                    for (level, key) in row.iter().enumerate() {
                        assert_eq!(
                            grid.member(Way::Rows, y, Some(level)).unwrap().value.as_f64(),
                            key.map(f64::from)
                        );
                    }
                    for (x, column) in columns.iter().enumerate() {
                        let inside: Vec<_> = own
                            .iter()
                            .filter(|it| it.0.starts_with(row) && it.0[2..].starts_with(column))
                            .collect();
                        let cents: Vec<i64> = inside.iter().filter_map(|it| it.1).collect();
                        let expected = [
                            if cents.is_empty() && !inside.is_empty() {
                                Value::Null
                            } else {
                                money(cents.iter().sum())
                            },
                            (cents.len() as f64).into(),
                            (BTreeSet::from_iter(&cents).len() as f64).into(),
                            cents.iter().max().map_or(Value::Null, |most| money(*most)),
                        ];
                        assert_eq!(
                            [0, 1, 2, 3].map(|summary| grid.value([y, x], summary).clone()),
                            expected
                        );
                    }
                }
            }
            Ok(())
        };
    runner.run(&cases, check).unwrap();
}

#[test]
fn a_top_n_gathers_or_drops_the_rest_and_the_totals_add_up() {
    let mut case = by_region();
    let level = &mut case.tab().rows[0];
    level.sorts.push(Sort { field: field("Sum({t.Amount})"), direction: Direction::Descending });
    level.top = Some(Top {
        n: 1.0,
        formula: None,
        percent: false,
        ties: false,
        others: Some("Rest".into()),
    });
    assert_eq!(case.table(0), ["West: 30 50 80", "Rest: 10 21 31", ": 40 71 111"]);
    let top = case.tab().rows[0].top.as_mut().unwrap();
    (top.others, top.formula) = (None, Some(Formula::new("1 + 1")));
    assert_eq!(case.table(0), ["West: 30 50 80", "East: 10 20 30", ": 40 70 110"]);
}

#[test]
fn columns_in_specified_order_drop_rows_that_have_nothing_left() {
    let mut case = by_region();
    let groups =
        vec![NamedGroup { name: "Before".into(), condition: Formula::new("{t.Year} < 2024") }];
    case.tab().columns[0].order = GroupOrder::Specified { groups, others: Others::Discard };
    case.tab().rows[0].name = Some(Formula::new("UpperCase({t.Region})"));
    assert_eq!(case.table(0), ["EAST: 10 10", "WEST: 30 30", ": 40 40"]);
}

#[test]
fn percentages_are_of_the_row_the_column_or_the_whole() {
    let mut case = by_region();
    case.report.record_selection = Some(Formula::new("{t.Amount} in [10, 30, 15, 5]"));
    let mut west = |of| {
        case.tab().summaries[0].percent_of = Some(of);
        case.table(0).remove(1)
    };
    assert_eq!(west(PercentOf::Row), "West: 100 0 100");
    assert_eq!(west(PercentOf::Column), "West: 75 0 50");
    assert_eq!(west(PercentOf::Whole), "West: 50 0 50");
}

#[test]
fn hidden_groups_count_unless_the_summary_is_of_shown_records() {
    let mut case = by_region();
    case.report.group_selection = Some(Formula::new("{t.Region} = 'West'"));
    assert_eq!(case.table(0).last().unwrap(), ": 40 71 111");
    case.tab().summaries[0] = Summarised::of(field("Sum({t.Amount}, shown)"));
    assert_eq!(case.table(0), ["West: 30 50 80", ": 30 50 80"]);
}

#[test]
fn a_running_total_is_taken_at_each_cells_last_record() {
    let mut case = sales();
    case.sort("{t.Year}", Direction::Ascending);
    case.sort("{t.Region}", Direction::Ascending);
    let summary = field("Sum({t.Amount})");
    let reset = Some(Trigger::Field(field("{t.Year}")));
    case.report.running_totals.push(RunningTotal {
        name: "So far".into(),
        summary,
        evaluate: None,
        reset,
    });
    case.cross_tab(&["{t.Region}"], &["{t.Year}"], &["{#So far}"]);
    assert_eq!(case.table(0)[..3], ["East: 10 20 20", "North: - 21 21", "West: 40 71 71"]);
}

fn member(among: Way, header: &str, insertion: &str, calculation: &str) -> CalculatedMember {
    let [header, insertion, calculation] = [header, insertion, calculation].map(Formula::new);
    CalculatedMember { among, header, insertion, calculation, value: Formula::default() }
}

#[test]
fn calculated_members_meet_in_order_and_embedded_summaries_stay_ratios() {
    let mut case = by_region();
    let cell =
        |row: &str, column: &str| format!("GridValueAt({row}, {column}, CurrentSummaryIndex)");
    let of_year = |year: u32| cell("CurrentRowIndex", &format!("GetColumnPathIndexOf({year})"));
    let of_region =
        |name: &str| cell(&format!("GetRowPathIndexOf('{name}')"), "CurrentColumnIndex");
    case.tab().members = vec![
        member(
            Way::Rows,
            "'Coasts'",
            "GridRowColumnValue('t.Region') = 'West'",
            &format!("{} + {}", of_region("East"), of_region("west")),
        ),
        member(
            Way::Columns,
            "'Rise'",
            "GridRowColumnValue('t.Year') = 2024",
            &format!("{} - {}", of_year(2024), of_year(2023)),
        ),
    ];
    let ratio = Formula::new(
        "GridValueAt(CurrentRowIndex, CurrentColumnIndex, 0) / GridValueAt(CurrentRowIndex, 3, \
         0) * 110",
    );
    case.tab().summaries.push(Summarised {
        value: Summed::Embedded(ratio),
        label: String::new(),
        percent_of: None,
    });
    assert_eq!(
        case.table(0),
        [
            "East: 10 20 10 30",
            "North: 0 1 1 1",
            "West: 30 50 20 80",
            "Coasts: 40 70 30 110",
            ": 40 71 31 111"
        ]
    );
    assert_eq!(case.table(1)[3], "Coasts: 40 70 30 110");
}

#[test]
fn a_calculation_that_fails_names_its_cell() {
    let mut case = by_region();
    let rise = "1 / GridValueAt(CurrentRowIndex, 0, 0)";
    case.tab().members.push(member(Way::Columns, "'Rise'", "CurrentColumnIndex = 1", rise));
    let message = case.grids().remove(0).err().unwrap();
    assert!(
        message.contains("zero") && message.ends_with("row 1 and column 2 of the cross-tab."),
        "{message}"
    );
}

#[test]
fn too_many_cells_are_refused() {
    let numbers: Vec<f64> = (0..1500).map(f64::from).collect();
    let mut case = Case::new([("n", Kind::Number, column(&numbers))]);
    case.cross_tab(&["{t.n}"], &["{t.n}"], &["Count({t.n})"]);
    assert!(case.grids()[0].as_ref().err().unwrap().starts_with("1501 rows by 1501 columns"));
}

#[test]
fn the_examples_of_the_grid_functions_give_their_values() {
    let mut case = sales();
    case.report.record_selection = Some(Formula::new("{Orders.Region} <> 'North'"));
    let table = case.data.table("t").unwrap().clone();
    case.data.insert("Orders", Table::clone(&table));
    "Orders".clone_into(&mut case.report.tables[0].name);
    let tab = case.cross_tab(
        &["{Orders.Region}"],
        &["{Orders.Year}"],
        &["Sum({Orders.Amount})", "Count({Orders.Amount})"],
    );
    tab.settle();
    case.report.assign_ids();
    let place = FormulaPlace::Object(case.tab().cells[0].id, Property::DisplayString);
    let family =
        beryl_formula::functions::FAMILIES.iter().find(|(name, _)| *name == "Cross-tabs").unwrap();
    for (text, expected) in family.1.iter().map(|function| function.example()) {
        case.report.set_formula(&place, Formula::new(format!("ToText({text} = {expected})")));
        let results = case.engine().finish();
        let grid = case.grids().remove(0).unwrap();
        assert_eq!(errors(&results), [""; 0], "{text}");
        let mut evaluator = Evaluator::new(results.clone());
        let mut cursor = Cursor::start(&results);
        let cell = GridCell { grid: &grid, lines: [1, 0], summary: 1, value: &Value::Null };
        let found = evaluator
            .scope(Position::FIRST, &mut cursor)
            .run_in(results.program(&place).unwrap(), cell);
        assert_eq!(found.unwrap(), "True".into(), "{text}");
    }
}
