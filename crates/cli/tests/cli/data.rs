//! `beryl data`.

use serde_json::{Value, json};

use crate::beryl;

fn folder() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("a.csv"),
        "code,day,price\n007,03/04/2024,10.50\n\"a\"\"b\",,100.00\n",
    )
    .unwrap();
    folder
}

#[test]
fn json_has_typed_values_and_gambles_go_to_stderr() {
    let run = beryl(folder().path(), &["data", "a.csv", "--json"]);
    let columns = [("code", "string"), ("day", "date"), ("price", "number")];
    let columns = columns.map(|(name, kind)| json!({"name": name, "type": kind}));
    let expected =
        json!({"columns": columns, "rows": [["007", "2024-03-04", 10.5], ["a\"b", null, 100]]});
    assert_eq!((run.code, serde_json::from_str::<Value>(&run.stdout).unwrap()), (0, expected));
    assert!(run.stderr.contains("“03/04/2024” (line 2) is ambiguous"), "{}", run.stderr);
}

#[test]
fn options_settle_a_gamble() {
    let run = beryl(
        folder().path(),
        &["data", "a.csv", "--date-order", "dmy", "--type", "price=currency"],
    );
    let expected = "code    day            price\nstring  date        currency\n007     2024-04-03     \
         10.50\na\"b                   100.00\n";
    assert_eq!((&*run.stdout, &*run.stderr), (expected, ""));
}

#[test]
fn bad_input_exits_1_and_prints_no_result() {
    for (option, cause) in
        [("code=number", "a.csv: line 3, column “code”"), ("cost=number", "no column “cost”")]
    {
        let run = beryl(folder().path(), &["data", "a.csv", "--type", option]);
        assert_eq!((run.code, &*run.stdout), (1, ""));
        assert!(run.stderr.contains(cause), "{}", run.stderr);
    }
}
