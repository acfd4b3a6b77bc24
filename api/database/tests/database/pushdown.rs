//! A selection keeps the same rows in the database as it does in Beryl.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::*;

const TEXTS: &[&str] = &[
    "", " ", "a", "A", "a ", "ab", "Ab%", "a_", "a!", "[a]", "B", "é", "É", "e", "İz", "iz", "ß",
    "ss", "it''s", "z",
];
const NUMBERS: &[&str] = &["0", "1", "-1", "2", "0.1", "1.5", "100"];
const DAYS: &[&str] = &["2024-02-28", "2024-02-29", "2024-03-01", "1899-12-30"];
const TIMES: &[&str] =
    &["00:00:00", "00:00:00.5", "12:30:00", "12:30:00.9", "12:30:01", "23:59:59.5"];

fn create(target: &Target) {
    let [moment, text, flag, real] = match target.product {
        Driver::MySql => ["datetime(3)", "varchar(9)", "boolean", "double"],
        Driver::Sqlite => ["timestamp", "varchar(9) COLLATE NOCASE", "boolean", "double precision"],
        Driver::SqlServer => ["datetime", "nvarchar(9)", "bit", "float"],
        _ => ["timestamp", "varchar(9)", "boolean", "double precision"],
    };
    let is_transact = target.product == Driver::SqlServer;
    let flags = if is_transact { ["1", "0"] } else { ["TRUE", "FALSE"] };
    let fixed = if is_transact { "nchar(4)" } else { "char(4)" };
    let prefix = if is_transact { "N" } else { "" };
    let rows = (0..120).map(|id: usize| {
        let pick = |values: &[&str], step: usize| {
            values.get(id / step % (values.len() + 1)).map(|it| (*it).to_owned())
        };
        let quoted = |text: Option<String>| text.map(|text| format!("{prefix}'{text}'"));
        let moment = pick(DAYS, 1).zip(pick(TIMES, 5)).map(|(day, time)| format!("{day} {time}"));
        let values = [pick(NUMBERS, 1), pick(NUMBERS, 8), pick(&flags, 2)].into_iter();
        let values = values.chain(
            [pick(TEXTS, 1), pick(DAYS, 3), pick(TIMES, 2), moment, pick(TEXTS, 2)].map(quoted),
        );
        format!(
            "({id}, {})",
            values.map(|value| value.unwrap_or("NULL".into())).collect::<Vec<_>>().join(", ")
        )
    });
    target.execute(&format!(
        "CREATE TABLE mixed (id int, n numeric(9, 2), f {real}, b {flag}, s {text}, d date,
            c time(3), m {moment}, p {fixed});
        INSERT INTO mixed VALUES {}",
        rows.collect::<Vec<_>>().join(", ")
    ));
}

fn tests_of(field: &'static str, value: BoxedStrategy<String>) -> impl Strategy<Value = String> {
    let operator = select(&["=", "<>", "<", "<=", ">", ">="][..]);
    (0..8, operator, select(&["To", "_To", "To_", "_To_"][..]), value.clone(), value).prop_map(
        move |(form, operator, to, a, b)| match form {
            0 => format!("IsNull({{t.{field}}})"),
            1 => format!("{{t.{field}}} In [{a}, {b}]"),
            2 | 3 => format!("{{t.{field}}} In ({a} {to} {b})"),
            4 => format!("{a} {operator} {{t.{field}}}"),
            _ => format!("{{t.{field}}} {operator} {a}"),
        },
    )
}

fn selections() -> impl Strategy<Value = String> {
    let parts = |text: &str| text.split('.').next().unwrap().replace(['-', ':'], ", ");
    let text = select(TEXTS).prop_map(|text| format!("'{text}'")).boxed();
    let number = select(NUMBERS).prop_map(str::to_owned).boxed();
    let day = select(DAYS).prop_map(move |day| format!("Date({})", parts(day))).boxed();
    let time = select(TIMES).prop_map(move |time| format!("Time({})", parts(time))).boxed();
    let moment = (day.clone(), time.clone())
        .prop_map(|(day, time)| format!("DateTime({day}, {time})"))
        .boxed();
    let others = &[
        "{t.b}",
        "{t.b} = False",
        "{t.n} < {t.f}",
        "{t.d} > CurrentDate - 2",
        "{t.m} In LastFullMonth",
        "Length({t.s}) = 1",
        "{t.s} Like 'a?'",
        "{t.s} Like '*%'",
        "{t.s} Like ['?', 'I*']",
        "{@Big}",
        "1 = 2",
    ][..];
    let leaf = prop_oneof![
        3 => tests_of("s", text.clone()),
        1 => tests_of("p", text.clone()),
        1 => text.clone().prop_map(|text| format!("{{t.s}} StartsWith {text}")),
        1 => text.prop_map(|text| format!("{text} In {{t.s}}")),
        1 => tests_of("n", number.clone()),
        1 => tests_of("f", number),
        1 => tests_of("d", day.clone()),
        1 => tests_of("d", moment.clone()),
        1 => tests_of("m", day),
        1 => tests_of("m", moment),
        1 => tests_of("c", time),
        3 => select(others).prop_map(str::to_owned),
    ];
    leaf.prop_recursive(3, 8, 2, |inner| {
        (0..7, inner.clone(), inner.clone(), inner).prop_map(|(form, a, b, c)| match form {
            0 | 1 => format!("Not ({a})"),
            2 => format!("({a}) And ({b})"),
            3 => format!("({a}) Or ({b}) Or ({c})"),
            4 => format!("(If {a} Then ({b}) Else ({c}))"),
            _ => format!("({a}) Or ({b})"),
        })
    })
}

fn check(target: Target) {
    create(&target);
    for target in target.routes() {
        if (target.product, target.settings.driver) == (Driver::MySql, Driver::Odbc) {
            // To that driver, BOOLEAN is a number.
            target.execute("ALTER TABLE mixed MODIFY b bit(1)");
        }
        let mut database = target.open().unwrap();
        let mut report = target.listing(table("mixed")).unwrap();
        let kinds: Vec<_> = report.tables[0].fields.iter().map(|field| field.kind.name()).collect();
        assert_eq!(
            kinds.join(" "),
            "Number Number Number Boolean String Date Time DateTime String",
            "{}",
            target.name()
        );
        let everything = fetch(&mut database, &report).unwrap();
        report.details.sections[0].objects.truncate(1);
        report.set_formula(&FormulaPlace::Field("Big".into()), Formula::new("{t.n} > 1"));
        let is_direct = target.settings.driver != Driver::Odbc;
        let cases = (
            selections(),
            proptest::bool::weighted(0.3),
            proptest::bool::weighted(0.15),
            proptest::bool::weighted(0.15),
        );
        let mut runner = TestRunner::deterministic();
        let mut whole = 0;
        for _ in 0..if is_direct { 400 } else { 100 } {
            let (text, case_sensitive, converts, defaults) =
                cases.new_tree(&mut runner).unwrap().current();
            let nulls = if defaults { Nulls::DefaultValues } else { Nulls::Exceptions };
            report.record_selection = Some(Formula { nulls, ..Formula::new(&text) });
            (report.options.case_sensitive, report.options.convert_database_nulls) =
                (case_sensitive, converts);

            let plan = plan(&report);
            let explained = database.explain(&plan.fetches[0].query).unwrap();
            let context = format!(
                "{}: {text}\n{:?}\n{explained:?}",
                target.name(),
                (case_sensitive, converts, nulls)
            );
            let pushed = fetch(&mut database, &report).expect(&context);
            let expected = printed(&report, &everything, AreaKind::Details);
            assert_eq!(printed(&report, &pushed, AreaKind::Details), expected, "{context}");
            if plan.notes.is_empty() && explained.notes.is_empty() {
                assert_eq!(pushed.rows(), expected.len(), "the database sent too many: {context}");
                whole += 1;
            }
        }
        // SQLite's driver is not told of dates.
        let least = if is_direct { 250 } else { 30 };
        assert!(whole > least, "{}: only {whole} were pushed whole", target.name());
    }
}

#[test]
fn on_postgres() {
    check(Target::new(Driver::Postgres));
}

#[test]
fn on_mariadb() {
    check(Target::new(Driver::MySql));
}

#[test]
fn on_sqlite() {
    check(Target::new(Driver::Sqlite));
}

#[test]
fn on_mysql() {
    Target::mysql().into_iter().for_each(check);
}

/// The stand-in has sqlglot parse each statement, and PostgreSQL run its translation.
#[test]
fn on_sql_server() {
    check(Target::new(Driver::SqlServer));
}
