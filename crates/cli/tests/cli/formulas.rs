//! `beryl eval` and `beryl check`.

use std::path::Path;

use serde_json::{Value, json};

use crate::beryl;

#[test]
fn eval_prints_text_or_json() {
    for (arguments, printed) in [
        (&["eval", "--", "-10 Mod 3"][..], "-1"),
        (&["eval", "'a' & \"b\""], "ab"),
        (&["eval", "--json", "$1234567890123456.78 + 1"], "1234567890123457.78"),
        (
            &["eval", "--json", "--basic", "formula = DateSerial(2024, 3, 0)"],
            r#"{"date":"2024-02-29"}"#,
        ),
    ] {
        let run = beryl(Path::new("."), arguments);
        assert_eq!((run.code, run.stdout.trim_end()), (0, printed));
    }
    let run = beryl(Path::new("."), &["eval", "--json", "1 +\n  Lenght('a')"]);
    assert_eq!((run.code, &*run.stdout), (1, "{\"error\":true}\n"));
    assert_eq!(
        run.stderr,
        "error: line 2, column 3: There is no function Lenght.\nhint: Did you mean Length?\n"
    );
}

#[test]
fn check_needs_no_data() {
    let folder = tempfile::tempdir().unwrap();
    let check = |text: &str| {
        let table = json!({
            "name": "T",
            "source": {"file": {"path": "absent.csv"}},
            "fields": [{"name": "x", "type": "number"}],
        });
        let report = json!({"format": 1, "tables": [table], "formulas": [{"name": "f", "formula": {"text": text}}]});
        std::fs::write(folder.path().join("r.beryl"), report.to_string()).unwrap();
        let run = beryl(folder.path(), &["check", "r.beryl", "--json"]);
        (run.code, serde_json::from_str::<Value>(&run.stdout).unwrap())
    };
    assert_eq!(check("{T.x} * 2"), (0, json!({"errors": [], "warnings": []})));
    let (code, found) = check("{T.x} = 0 or IsNull({T.x})");
    assert_eq!((code, &found["warnings"][0]["location"]), (0, &json!("{@f}, line 1, column 14")));
    let (code, found) = check("{T.y}");
    assert_eq!((code, &found["warnings"][0]["message"]), (0, &json!("There is no field {T.y}.")));

    let report = json!({"format": 1, "record_selection": {"text": "{T.y} > 0"}});
    std::fs::write(folder.path().join("r.beryl"), report.to_string()).unwrap();
    let run = beryl(folder.path(), &["check", "r.beryl", "--json"]);
    let found: Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!((run.code, &found["errors"][0]["message"]), (1, &json!("There is no field {T.y}.")));
}

#[test]
fn check_finds_a_command_that_will_not_run() {
    let folder = tempfile::TempDir::new().unwrap();
    let sql = "SELECT id FROM a DELETE FROM a COMMIT";
    let source = serde_json::json!({ "command": { "connection": "Shop", "sql": sql } });
    let table = serde_json::json!({ "name": "Command", "source": source, "fields": [] });
    let report = serde_json::json!({ "format": 1, "tables": [table] });
    std::fs::write(folder.path().join("a.beryl"), report.to_string()).unwrap();
    let run = beryl(folder.path(), &["check", "a.beryl"]);
    assert_eq!(run.code, 1);
    assert!(run.stdout.contains("has DELETE FROM a, but it may only read"), "{}", run.stdout);
}
