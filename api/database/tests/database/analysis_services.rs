//! What Analysis Services does and Mondrian does not, played by a server of the test's own.

use serde_json::json;

use crate::cubes::grid;
use crate::*;

fn rows(rows: &[&[(&str, &str)]]) -> String {
    let cell = |(name, text): &(&str, &str)| format!("<{name}>{text}</{name}>");
    rows.iter()
        .map(|row| format!("<row>{}</row>", row.iter().map(cell).collect::<String>()))
        .collect()
}

fn members(names: [&str; 2]) -> String {
    let [first, second] = names.map(|name| {
        [("MEMBER_CAPTION", name), ("MEMBER_UNIQUE_NAME", name), ("CHILDREN_CARDINALITY", "0")]
    });
    rows(&[&first, &second])
}

/// Two attributes of one dimension, whose cities are each in one country.
fn answer_to(request: &str) -> String {
    let named = |what: &str, name: &str| {
        rows(&[&[(&format!("{what}_CAPTION"), name), (&format!("{what}_UNIQUE_NAME"), name)]])
    };
    let tuple = |names: &[&str]| {
        let members = names.iter().map(|name| format!("<Member><UName>{name}</UName></Member>"));
        format!("<Tuple>{}</Tuple>", members.collect::<String>())
    };
    match request.split("<RequestType>").nth(1).and_then(|rest| rest.split('<').next()) {
        Some("DBSCHEMA_CATALOGS") => rows(&[&[("CATALOG_NAME", "Company")]]),
        Some("MDSCHEMA_CUBES") => rows(&[&[("CUBE_NAME", "Sales")]]),
        Some("MDSCHEMA_HIERARCHIES") => named("HIERARCHY", "Country") + &named("HIERARCHY", "City"),
        Some("MDSCHEMA_MEASURES") => named("MEASURE", "Units") + &named("MEASURE", "Revenue"),
        Some(_) if request.contains("Country") => members(["Chile", "Peru"]),
        Some(_) => members(["Lima", "Talca"]),
        None => format!(
            r#"<Axes><Axis name="Axis0">{}{}</Axis><Axis name="Axis1">{}{}</Axis></Axes><CellData>
            <Cell CellOrdinal="0"><Value>1</Value></Cell><Cell CellOrdinal="1"><Value>10</Value></Cell>
            <Cell CellOrdinal="2"><Value>2</Value></Cell><Cell CellOrdinal="3"><Value><Error>
            <ErrorCode>1</ErrorCode><Description>Type mismatch</Description></Error></Value></Cell>
            </CellData>"#,
            tuple(&["Units"]),
            tuple(&["Revenue"]),
            tuple(&["Chile", "Talca"]),
            tuple(&["Peru", "Lima"]),
        ),
    }
}

#[test]
fn missing_tuples_and_a_failed_cell_leave_the_others_in_their_places() {
    let address = json::serve(|_, request| {
        let body = format!("<Envelope><Body><root>{}</root></Body></Envelope>", answer_to(request));
        ("200 OK".into(), body)
    });
    let (settings, password) = beryl_database::from_url(&format!("xmla+{address}")).unwrap();
    let target = Target { settings, password, ..Target::new(Driver::Sqlite) };
    let dimensions = json!([
        { "name": "Country", "place": "rows" },
        { "name": "City", "place": "columns" },
    ]);
    let source = grid(&["Units", "Revenue"], json!({ "dimensions": dimensions })).source;
    let report = target.listing(source).unwrap();
    let data = fetch(&mut target.open().unwrap(), &report).unwrap();
    let figures = |line: &String| {
        let cells: Vec<_> = line.split('|').collect();
        [&cells[..2], &cells[cells.len() - 2..]].concat().join(" ")
    };
    let figures: Vec<_> = saved_lines(&data).iter().map(figures).collect();
    assert_eq!(figures, ["Chile Lima - -", "Chile Talca 1 10", "Peru Lima 2 -", "Peru Talca - -"]);
    let results = engine(&report, &data).finish();
    assert_eq!(
        results.problems()[0].message,
        "Blank cells that the server could not work out: 1 (Type mismatch)."
    );
}
