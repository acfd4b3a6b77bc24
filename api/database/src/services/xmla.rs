//! OLAP servers, by XML for Analysis. Every name in its MDX is one that the server itself gave.

use std::collections::HashMap;

use beryl_http_types::server::{DatabaseObject, Description, ObjectKind};
use beryl_model::{CubeMeasure, FieldDef, JoinPath};
use beryl_query_model::query::{Explanation, Query, QueryTable};
use beryl_query_model::universe::CubeOutline;
use beryl_value::Kind;

use super::http::Http;
use super::{Element, children, descendants, quoted, xml};
use crate::cell::Cell;
use crate::cubes::{Block, Cells, Cube, Key, Node};
use crate::drivers::Each;
use crate::{Outcome, ServiceError, SourceReader};

const SPACE: &str = "urn:schemas-microsoft-com:xml-analysis";

/// In the OLE DB for OLAP rowsets.
const MEASURES_DIMENSION: &str = "2";
const SUM_OR_COUNT: [&str; 2] = ["1", "2"];
const CURRENCY: &str = "6";
const CHILDREN: &str = "1";

type Row = HashMap<String, String>;

pub(super) struct Xmla {
    http: Http,
    catalogs: Vec<String>,
}

struct Served<'a> {
    server: &'a Xmla,
    catalog: String,
    name: String,
    /// Each with its unique name.
    dimensions: Vec<(String, String)>,
    measures: Vec<(CubeMeasure, String)>,
    implied: Vec<(String, String)>,
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

fn elements(pairs: &[(&str, &str)]) -> String {
    let given = pairs.iter().filter(|(_, text)| !text.is_empty());
    given.map(|(name, text)| format!("<{name}>{}</{name}>", escaped(text))).collect()
}

fn column<'a>(row: &'a Row, name: &str) -> &'a str {
    row.get(name).map_or("", String::as_str)
}

/// What a fault, or an error that is not one cell's, says.
fn fault(root: Element) -> Option<ServiceError> {
    let is_general = |error: &Element| error.ancestors().all(|it| it.tag_name().name() != "Cell");
    let failed =
        ["Fault", "Error"].iter().find_map(|name| descendants(root, name).find(is_general));
    failed.map(|failed| ServiceError::OlapFault(complaint(failed)))
}

fn complaint(failed: Element) -> String {
    let described = failed.descendants().find_map(|it| it.attribute("Description"));
    let text = |name| descendants(failed, name).find_map(|it| it.text());
    let words = described.or(["desc", "Description", "faultstring"].into_iter().find_map(text));
    quoted(words.unwrap_or("it has failed"))
}

impl Xmla {
    pub fn open(http: Http) -> Outcome<Xmla> {
        let server = Xmla { http, catalogs: Vec::new() };
        let catalogs = server.discover("DBSCHEMA_CATALOGS", "", &[])?;
        Ok(Xmla {
            catalogs: catalogs.iter().map(|row| column(row, "CATALOG_NAME").to_owned()).collect(),
            ..server
        })
    }

    fn call<T>(
        &self,
        method: &str,
        body: &str,
        properties: &[(&str, &str)],
        read: impl FnOnce(Element) -> Outcome<T>,
    ) -> Outcome<T> {
        let envelope = format!(
            "<Envelope xmlns=\"http://schemas.xmlsoap.org/soap/envelope/\"><Body><{method} \
             xmlns=\"{SPACE}\">{body}<Properties><PropertyList>{}</PropertyList></Properties>\
             </{method}></Body></Envelope>",
            elements(properties)
        );
        let answer = self.http.soap(&format!("\"{SPACE}:{method}\""), &envelope)?;
        if !answer.status.is_success() {
            xml(&answer.text)
                .ok()
                .and_then(|document| fault(document.root()))
                .map_or(Ok(()), Err)?;
        }
        let text = self.http.accepted(answer)?.text;
        let document = xml(&text)?;
        fault(document.root()).map_or(Ok(()), Err)?;
        read(descendants(document.root(), "root").next().ok_or(ServiceError::NotXmla)?)
    }

    fn discover(
        &self,
        rowset: &str,
        catalog: &str,
        restrictions: &[(&str, &str)],
    ) -> Outcome<Vec<Row>> {
        let restrictions = elements(&[&[("CATALOG_NAME", catalog)], restrictions].concat());
        let body = format!(
            "<RequestType>{rowset}</RequestType><Restrictions><RestrictionList>{restrictions}\
             </RestrictionList></Restrictions>"
        );
        let pair = |it: Element| {
            (it.tag_name().name().to_owned(), it.text().unwrap_or_default().to_owned())
        };
        self.call("Discover", &body, &[("Catalog", catalog)], |root| {
            Ok(children(root, "row").map(|row| row.children().map(pair).collect()).collect())
        })
    }

    /// Each as reports name it, with its catalog and its own name.
    fn cubes(&self) -> Outcome<Vec<[String; 3]>> {
        let mut cubes = Vec::new();
        for catalog in &self.catalogs {
            let rows = self.discover("MDSCHEMA_CUBES", catalog, &[])?;
            let names = rows.iter().map(|row| column(row, "CUBE_NAME"));
            cubes.extend(
                names.map(|name| [format!("{catalog} / {name}"), catalog.clone(), name.to_owned()]),
            );
        }
        Ok(cubes)
    }
}

/// Names each by its caption or, where captions repeat, by its unique name.
fn named<'a>(rows: &'a [Row], what: &str) -> impl Iterator<Item = (String, String, &'a Row)> {
    let [caption, unique, visible] =
        ["CAPTION", "UNIQUE_NAME", "IS_VISIBLE"].map(|part| format!("{what}_{part}"));
    let is_shown = move |row: &&Row| {
        column(row, &visible) != "false" && column(row, "DIMENSION_TYPE") != MEASURES_DIMENSION
    };
    rows.iter().filter(is_shown).map(move |row| {
        let own = column(row, &caption);
        let unique = column(row, &unique);
        let is_sole = !own.is_empty()
            && rows
                .iter()
                .filter(|other| beryl_model::same_name(column(other, &caption), own))
                .count()
                == 1;
        let name = if is_sole {
            own.to_owned()
        } else {
            unique.replace("].[", " ").replace(['[', ']'], "")
        };
        (name.replace('{', "(").replace('}', ")"), unique.to_owned(), row)
    })
}

fn measure(name: String, row: &Row) -> CubeMeasure {
    let format = column(row, "DEFAULT_FORMAT_STRING");
    let decimals = match format.split_once('.') {
        Some((_, places)) => places.chars().take_while(|it| *it == '0').count().min(6),
        None if format.contains('0') || format.contains('#') => 0,
        None if ["2", "3", "20"].contains(&column(row, "DATA_TYPE")) => 0,
        None => 2,
    };
    let is_money =
        column(row, "DATA_TYPE") == CURRENCY || format == "Currency" || format.contains('$');
    let kind = if is_money { Kind::Currency } else { Kind::Number };
    let field =
        FieldDef { name, kind, length: 9, decimals: decimals as u8, binary: false, unit: None };
    CubeMeasure { field, adds_up: SUM_OR_COUNT.contains(&column(row, "MEASURE_AGGREGATOR")) }
}

impl SourceReader for Xmla {
    fn objects(&mut self) -> Outcome<Vec<DatabaseObject>> {
        Ok(self
            .cubes()?
            .into_iter()
            .map(|[name, ..]| DatabaseObject { schema: None, name, kind: ObjectKind::Cube })
            .collect())
    }

    fn describe(&mut self, _: &QueryTable) -> Outcome<Description> {
        Err(ServiceError::OnlyCubes.into())
    }

    fn explain(&mut self, _: &Query) -> Outcome<Explanation> {
        Err(ServiceError::OnlyCubes.into())
    }

    fn rows(&mut self, _: &Query, _: &mut Each) -> Outcome<()> {
        Err(ServiceError::OnlyCubes.into())
    }

    fn cube(&mut self, wanted: &str, _: &[JoinPath]) -> Outcome<Box<dyn Cube + '_>> {
        let found = self.cubes()?.into_iter().find(|[name, ..]| name == wanted);
        let [_, catalog, name] = found.ok_or(ServiceError::UnknownCube(wanted.to_owned()))?;
        let rowset = |rowset| self.discover(rowset, &catalog, &[("CUBE_NAME", &name)]);
        let hierarchies = rowset("MDSCHEMA_HIERARCHIES")?;
        let dimensions = named(&hierarchies, "HIERARCHY").map(|it| (it.0, it.1)).collect();
        let implied = named(&hierarchies, "HIERARCHY").filter_map(|(name, _, row)| {
            let member = Some(column(row, "DEFAULT_MEMBER"))
                .filter(|it| !it.is_empty() && *it != column(row, "ALL_MEMBER"))?;
            Some((name, member.rsplit('[').next()?.trim_end_matches(']').to_owned()))
        });
        let implied = implied.collect();
        let measures = named(&rowset("MDSCHEMA_MEASURES")?, "MEASURE")
            .map(|it| (measure(it.0, it.2), it.1))
            .collect();
        Ok(Box::new(Served { server: self, catalog, name, dimensions, measures, implied }))
    }
}

fn unique(node: &Node) -> &str {
    if let Key::Unique(name) = &node.key { name } else { "" }
}

impl Served<'_> {
    /// For each cell of an answer, its place in the block. Analysis Services leaves out each
    /// combination of members that does not exist, which moves all the later cells.
    fn places(&self, block: &Block, root: Element) -> Option<Vec<usize>> {
        let is_shown = |axis: &Element| axis.attribute("name") != Some("SlicerAxis");
        let axes = descendants(root, "Axis").filter(is_shown);
        let axes: Vec<Vec<Element>> = axes.map(|it| descendants(it, "Tuple").collect()).collect();
        let counts: Vec<usize> = axes.iter().map(Vec::len).collect();
        if !counts.is_empty() && counts.iter().product::<usize>() == block.len() {
            return Some((0..block.len()).collect());
        }
        let [measures, rows] = &axes[..] else { return None };
        if measures.len() != block.measures.len() && !rows.is_empty() {
            return None;
        }
        let indexes: Vec<HashMap<&str, usize>> = block
            .axes
            .iter()
            .map(|(_, nodes)| nodes.iter().map(unique).zip(0..).collect())
            .collect();
        let mut places = Vec::new();
        for tuple in rows {
            let names = descendants(*tuple, "UName").map(|name| name.text().unwrap_or_default());
            let members = names.zip(&indexes).map(|(name, index)| index.get(name).copied());
            let members: Vec<usize> = members.collect::<Option<_>>()?;
            let first = (members.len() == indexes.len()).then(|| block.place(members))?;
            places.extend(first..first + measures.len());
        }
        Some(places)
    }

    /// The measures are the first axis, and all else the second. So cells are numbered as a block's
    /// are.
    fn mdx(&self, block: &Block) -> String {
        let set = |names: Vec<&str>| format!("{{{}}}", names.join(", "));
        let mut axes = format!(
            "{} ON COLUMNS",
            set(block.measures.iter().map(|at| &*self.measures[*at].1).collect())
        );
        let sets = block.axes.iter().map(|(_, nodes)| set(nodes.iter().map(unique).collect()));
        if let Some(crossed) =
            sets.reduce(|outer, inner| format!("CROSSJOIN({outer},\n    {inner})"))
        {
            axes += &format!(",\n  {crossed} ON ROWS");
        }
        let slice: Vec<&str> = block.slices.iter().map(|(_, node)| unique(node)).collect();
        let slice = if slice.is_empty() {
            String::new()
        } else {
            format!("\nWHERE ({})", slice.join(", "))
        };
        format!("SELECT\n  {axes}\nFROM [{}]{slice}", self.name.replace(']', "]]"))
    }
}

impl Cube for Served<'_> {
    fn outline(&mut self) -> Outcome<CubeOutline> {
        let dimensions = self.dimensions.iter().map(|it| it.0.clone()).collect();
        Ok(CubeOutline {
            dimensions,
            measures: self.measures.iter().map(|it| it.0.clone()).collect(),
        })
    }

    fn implied(&self) -> Vec<(String, String)> {
        self.implied.clone()
    }

    fn children(&mut self, dimension: usize, parent: Option<&Node>) -> Outcome<Vec<Node>> {
        let place =
            [("CUBE_NAME", &*self.name), ("HIERARCHY_UNIQUE_NAME", &self.dimensions[dimension].1)];
        let which = match parent {
            Some(parent) => vec![("MEMBER_UNIQUE_NAME", unique(parent)), ("TREE_OP", CHILDREN)],
            None => vec![("LEVEL_NUMBER", "0")],
        };
        let node = |row: &Row| Node {
            path: column(row, "MEMBER_CAPTION").to_owned(),
            has_children: column(row, "CHILDREN_CARDINALITY") != "0",
            key: Key::Unique(column(row, "MEMBER_UNIQUE_NAME").to_owned()),
        };
        Ok(self
            .server
            .discover("MDSCHEMA_MEMBERS", &self.catalog, &[&place, &which[..]].concat())?
            .iter()
            .map(node)
            .collect())
    }

    fn explain(&mut self, block: &Block) -> Outcome<Explanation> {
        Ok(Explanation { sql: self.mdx(block), ..Explanation::default() })
    }

    fn cells(&mut self, block: &Block) -> Outcome<Cells> {
        let body = format!("<Command>{}</Command>", elements(&[("Statement", &self.mdx(block))]));
        let properties = [
            ("Catalog", &*self.catalog),
            ("Format", "Multidimensional"),
            ("AxisFormat", "TupleFormat"),
        ];
        self.server.call("Execute", &body, &properties, |root| {
            let places = self.places(block, root).ok_or(ServiceError::WrongCells)?;
            let mut cells = Cells { values: vec![Cell::Null; block.len()], failures: Vec::new() };
            for cell in descendants(root, "Cell") {
                let ordinal = cell.attribute("CellOrdinal").and_then(|it| it.parse().ok());
                let place = ordinal.and_then(|ordinal: usize| places.get(ordinal));
                match value(cell) {
                    Ok(value) => cells.values[*place.ok_or(ServiceError::WrongCells)?] = value,
                    Err(CellFailure(words)) => cells.failures.push(words),
                }
            }
            Ok(cells)
        })
    }
}

/// What the server says of a cell that it could not work out.
struct CellFailure(String);

fn value(cell: Element) -> Result<Cell<'static>, CellFailure> {
    if let Some(error) = descendants(cell, "Error").next() {
        return Err(CellFailure(complaint(error)));
    }
    let text = children(cell, "Value").find_map(|value| value.text()).unwrap_or_default();
    match Cell::Text(text.into()).amount() {
        Ok(Cell::Float(number)) if !number.is_finite() => Ok(Cell::Null),
        Ok(amount) => Ok(amount),
        Err(_) => Err(CellFailure(format!("“{}” is no number", quoted(text)))),
    }
}
