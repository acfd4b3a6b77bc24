//! JSON and XML.

use crate::{assert_has, assert_noted, attempt, lines, read, refusal, table};

const EXPECTED: [&str; 3] = [
    "id:Number|who.name:String|day:Date|tags:String|amount:Number",
    "1|A & \"B\"|2024-03-04|x, y|0.10",
    "2|Zoë|∅|∅|-1234567890123.45",
];
const FIRST: &str =
    r#"{"id":1,"who":{"name":"A & \"B\""},"day":"2024-03-04","tags":["x","y"],"amount":0.10}"#;
const SECOND: &str =
    r#"{"amount":-1234567890123.45,"id":2,"day":null,"who":{"name":"Zo\u00eb"},"tags":[]}"#;

#[test]
fn json_in_its_usual_shapes() {
    let shapes = [
        format!("[{FIRST},{SECOND}]"),
        format!("{FIRST}\r\n\r\n{SECOND}\r\n"),
        format!(r#"{{"ok":true,"result":{{"items":[{FIRST},{SECOND}]}}}}"#),
        format!("// by hand\n[ {FIRST}, /* then */ {SECOND}, ]"),
    ];
    for text in shapes {
        assert_eq!(lines(&read("a.json", &text).table), EXPECTED, "{text}");
    }
    for text in [r#"[["a","b"],["x",1],[null,2]]"#, "[\"a\",\"b\"]\n[\"x\",1]\n[null,2]\n"] {
        assert_eq!(
            lines(&read("a.json", text).table),
            ["a:String|b:Number", "x|1", "∅|2"],
            "{text}"
        );
    }
    assert_eq!(
        lines(&read("a.json", r#"[{"id":9007199254740993}]"#).table),
        ["id:String", "9007199254740993"]
    );
}

#[test]
fn xml_elements_and_attributes() {
    let text = r#"<?xml version="1.0"?><n:orders xmlns:n="urn:n" made="today">
        <order id="1"><who name="A &amp; &quot;B&quot;"/><day>2024-03-04</day><tags>x</tags><tags>y</tags>
          <amount><![CDATA[0.10]]></amount></order> <!-- next -->
        <order id="2"><who><name>Zo&#235;</name></who><day/><n:amount> -1234567890123.45 </n:amount></order>
        </n:orders>"#;
    assert_eq!(lines(&read("a.xml", text).table), EXPECTED);
    let latin = b"<?xml version='1.0' encoding='ISO-8859-1'?><r><o><a>Zo\xeb</a><b>1</b></o></r>";
    assert_eq!(lines(&read("a.xml", latin).table), ["a:String|b:Number", "Zoë|1"]);
    let dump = r#"<t><row><field name="a">1</field><field name="b">x</field></row><row><field name="a">2</field></row></t>"#;
    assert_eq!(lines(&read("a.xml", dump).table), ["a:Number|b:String", "1|x", "2|∅"]);
}

#[test]
fn a_list_inside_a_record_is_a_table_with_its_parents_values() {
    let text = r#"{"orders":[{"lines":[{"n":1},{"n":2}],"id":7},{"id":8,"lines":[{"n":3}]}]}"#;
    let outer = read("a.json", text);
    assert_eq!(lines(&outer.table), ["id:Number", "7", "8"]);
    assert_noted(&outer, "also has: orders.lines");
    let inner = attempt("a.json", text, &table("orders.lines")).unwrap();
    assert_eq!(lines(&inner.table), ["n:Number|orders.id:Number", "1|7", "2|7", "3|8"]);
}

#[test]
fn broken_documents_name_the_place() {
    assert_has(
        &refusal("a.json", "[{\"a\":1},\n{\"a\":2 \"b\":3}]"),
        "line 2, column 8: this is not valid JSON",
    );
    assert_has(&refusal("a.json", "[{\"a\":1},\n{\"a\":2"), "ends too early");
    assert_has(&refusal("a.json", "[]"), "no data");
    assert_has(&refusal("a.xml", "<r>\n<o><a>1</b></o></r>"), "line 2: this is not valid XML");
    assert_has(&refusal("a.xml", "<r><o><a>1</a></o>"), "ends too early");
    assert_has(&refusal("a.xls", "<html><table></table></html>"), "web page");
}

#[test]
fn nesting_and_entities_are_bounded() {
    assert_has(&refusal("a.json", "[".repeat(100_000)), "nested more than 64 deep");
    assert_has(&refusal("a.xml", "<a>".repeat(100_000)), "nested more than 64 deep");
    let doubling = r#"<!DOCTYPE r [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><r><o><v>&b;</v></o></r>"#;
    assert_has(&refusal("a.xml", doubling), "&b; is not one of XML's own entities");
}
