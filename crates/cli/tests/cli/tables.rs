//! `beryl render --to-table`, read back by Python's SQLite.

use serde_json::json;

use crate::beryl;
use crate::exports::{folder, python};

#[test]
fn records_go_to_a_table_with_their_types() {
    let folder = folder();
    let folder = folder.path();
    std::fs::write(folder.join("out.db"), "").unwrap();
    let export = |more: &[&str]| {
        let words = [
            "render",
            "orders.beryl",
            "--to-table",
            "Out:orders",
            "--connection",
            "Out=sqlite:out.db",
        ];
        beryl(folder, &[&words, more].concat())
    };
    let ask = |sql: &str| {
        python(folder, &format!("list(__import__('sqlite3').connect('out.db').execute('{sql}'))"))
    };

    let run = export(&[]);
    assert_eq!((run.code, run.stderr.trim()), (0, "wrote 3 rows to orders"));
    let first = json!([["Norway", "Oslo", 3, "1899-12-31", "Ann", "東京", 2, 1234.5, 2469]]);
    assert_eq!(ask("SELECT * FROM orders LIMIT 1"), first);

    let again = export(&[]);
    assert!(again.code == 1 && again.stderr.contains("is there already"), "{}", again.stderr);
    assert_eq!(export(&["--existing", "append"]).code, 0);
    assert_eq!(ask("SELECT count(*) FROM orders"), json!([[6]]));
    assert_eq!(export(&["--existing", "replace"]).code, 0);
    assert_eq!(ask("SELECT count(*) FROM orders"), json!([[3]]));
    assert_eq!(export(&["--format", "pdf"]).code, 2);
}
