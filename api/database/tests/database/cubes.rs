//! The same grids from Mondrian and from a universe, beside what PostgreSQL says of their one
//! table.

use beryl_query_model::query::Constant;
use beryl_query_model::universe::CubePart;
use serde_json::{Value as Json, json};

use crate::universes::{through, universe};
use crate::*;

const CUBE: &str = "Company / Sales";

static MONDRIAN: LazyLock<(String, Child)> = LazyLock::new(|| {
    psql(&POSTGRES.url, &["-f", "api/database/tests/servers/xmla/sales.sql"]);
    let Target { settings: Settings { host, port, database, user, .. }, password, .. } =
        Target::new(Driver::Postgres);
    let password =
        percent_encoding::utf8_percent_encode(&password, percent_encoding::NON_ALPHANUMERIC);
    let jdbc = format!(
        "jdbc:postgresql://{host}:{}/{database}?user={user}&password={password}",
        port.unwrap()
    );
    start_service(Command::new("bash").args(["xmla/serve.sh", &jdbc]), "")
});

fn mondrian() -> Database {
    open(&beryl_database::from_url(&format!("xmla+{}", MONDRIAN.0)).unwrap().0, "").unwrap()
}

fn both() -> [Database; 2] {
    let served = mondrian();
    let target = Target::new(Driver::Postgres);
    let objects = [
        "Country|string||{s.country}",
        "Region|string||{s.region}",
        "Category|string||{s.category}",
        "Item|string||{s.product}",
        "Year|number||{s.year}",
        "Units|number|sum|{s.quantity}",
        "Revenue|number|sum|{s.revenue}",
        "Orders|number|distinct_count|{s.order_id}",
    ];
    let mut universe = universe(&target, &[("s", "sales")], &[], &objects);
    universe.hierarchies = parsed(json!([
        { "name": "Geography", "levels": ["Country", "Region"] },
        { "name": "Product", "levels": ["Category", "Item"] },
        { "name": "Time", "levels": ["Year"] },
    ]));
    [served, through(&target, &universe, Vec::new())]
}

pub fn grid(measures: &[&str], mut view: Json) -> QueryTable {
    view["cube"] = CUBE.into();
    view["measures"] = measures
        .iter()
        .map(|name| json!({ "field": { "name": name, "type": "number" } }))
        .collect();
    QueryTable::new("c", parsed(json!({ "cube": { "connection": "db", "view": view } })))
}

/// Each cell's members, by their captions, and its measures.
fn cells(database: &mut Database, table: &QueryTable) -> Vec<String> {
    let Source::Cube { view, .. } = &table.source else { unreachable!() };
    let shown = view.dimensions.len() - view.on(CubePlace::Slice).count();
    let cell = |line: String| {
        let parts: Vec<&str> = line.split('|').collect();
        parts[..shown]
            .iter()
            .map(|it| caption(it))
            .chain(parts[shown + 4..].iter().copied())
            .collect::<Vec<_>>()
            .join("|")
    };
    every_row(database, table.clone()).unwrap().into_iter().map(cell).collect()
}

fn sql(text: &str) -> Vec<String> {
    psql(&POSTGRES.url, &["-c", text])
}

fn in_2025() -> Json {
    json!({ "name": "Time", "place": "slice", "members": ["2025"] })
}

#[test]
fn cells_and_totals_are_those_of_the_table() {
    for mut database in both() {
        let dimensions = json!([
            { "name": "Geography", "depth": 1 },
            { "name": "Product", "place": "columns", "depth": 1 },
            in_2025(),
        ]);
        let mut found = cells(
            &mut database,
            &grid(&["Revenue", "Orders"], json!({ "dimensions": dimensions })),
        );
        found.retain(|cell| !cell.contains("|-|"));
        let expected =
            sql("SELECT coalesce(country, 'All'), coalesce(category, 'All'), sum(revenue), count(DISTINCT order_id)
            FROM sales WHERE year = 2025 GROUP BY CUBE (country, category)");
        assert!(expected.len() > 50);
        assert_eq!(sorted(found), sorted(expected));
    }
}

#[test]
fn members_are_drilled_bound_sorted_filtered_and_hidden() {
    for mut database in both() {
        let mut units = |view: Json| cells(&mut database, &grid(&["Units"], view));
        let ranked = |level: &str, within: &str| {
            sql(&format!(
                "SELECT {level}, sum(quantity) FROM sales WHERE year = 2025 AND {within} GROUP \
                 BY 1 ORDER BY 2 DESC"
            ))
        };
        let by = json!({ "of": "rows", "measure": "Units" });
        let axis = json!({ "name": "Geography", "members": ["Canada", "France"], "drilled": { "All › Canada": true } });
        let countries = ranked("country", "country IN ('Canada', 'France')");
        let regions = ranked("region", "country = 'Canada'");
        let kept = countries.iter().flat_map(|it| {
            [it].into_iter().chain(regions.iter().filter(|_| it.starts_with("Canada")))
        });
        let view = |order: &str| json!({ "dimensions": [axis, in_2025()], "sorts": [{ "by": by, "order": order }] });
        assert_eq!(units(view("descending")), kept.cloned().collect::<Vec<_>>());
        let mut broken = [countries, regions].concat();
        broken.sort_by_key(|line| line.split_once('|').unwrap().1.parse::<u32>().unwrap());
        assert_eq!(units(view("ascending_break")), broken);

        let top = json!({
            "dimensions": [{ "name": "Geography", "depth": 1 }, in_2025()],
            "totals": "after",
            "hidden": [{ "Geography": "All › USA" }],
            "sorts": [{ "by": by, "order": "descending" }],
            "filters": [{ "by": by, "test": "top", "value": "3" }],
        });
        let all = sql("SELECT 'All', sum(quantity) FROM sales WHERE year = 2025");
        assert_eq!(units(top), [&ranked("country", "country <> 'USA'")[..3], &all].concat());

        let mut bound = grid(
            &["Units"],
            json!({ "dimensions": [{ "name": "Geography", "parameter": "Where" }, in_2025()] }),
        );
        bound.values.insert("where".into(), vec![Constant::Text("France › Isère".into())]);
        assert_eq!(cells(&mut database, &bound), ranked("region", "region = 'Isère'"));
        bound.values.insert("where".into(), vec![Constant::Text("France]} ON ROWS".into())]);
        assert!(
            every_row(&mut database, bound)
                .unwrap_err()
                .to_string()
                .contains("Geography has no member")
        );
    }
}

#[test]
fn a_server_lists_its_cubes_and_a_grid_says_what_it_is_sliced_by() {
    let mut database = mondrian();
    assert_eq!(
        database.objects().unwrap().into_iter().map(|it| it.name).collect::<Vec<_>>(),
        [CUBE]
    );
    let part = CubePart {
        cube: CUBE.into(),
        dimension: "Product".into(),
        member: "Tents".into(),
        ..CubePart::default()
    };
    let outline = database.outline(&part).unwrap();
    assert_eq!(sorted(outline.dimensions), ["Geography", "Product", "Time"]);
    let adding = outline.measures.into_iter().filter(|it| it.adds_up).map(|it| it.field.name);
    assert_eq!(sorted(adding.collect()), ["Revenue", "Units"]);
    let members = database.members(&part).unwrap().into_iter().map(|it| it.path).collect();
    assert_eq!(
        sorted(members),
        sorted(sql(
            "SELECT DISTINCT 'All › Tents › ' || product FROM sales WHERE category = 'Tents'"
        ))
    );
    // Its time has no member for all years, so leaving that out means the first.
    let expected = sql(
        "SELECT 1, 1, 1, 'Time: ' || year, sum(quantity) FROM sales GROUP BY year ORDER BY year \
         LIMIT 1",
    );
    assert_eq!(every_row(&mut database, grid(&["Units"], json!({}))).unwrap(), expected);
}
