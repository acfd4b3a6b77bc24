//! A universe's hierarchies and measures as a cube. The database works out every cell, totals too.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use beryl_model::{
    CubeMeasure, Filters, JoinPath, ObjectTest, PanelFilter, PanelOperand, PanelOperator,
    PanelQuery, as_typed,
};
use beryl_query::universe::{Asked, Lens, UniverseError};
use beryl_query_model::query::{Explanation, Query, Reduce, Term};
use beryl_query_model::universe::{CubeOutline, Hierarchy, PathQuestion, Role};
use beryl_value::{Decimal, Kind};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::members::MOST_MEMBERS;
use super::{Block, Cells, Cube, Key, Node};
use crate::cell::Cell;
use crate::sql::Session;
use crate::{CubeError, Outcome};

/// One for each combination of the levels that a grid shows.
const MOST_QUERIES: usize = 256;
/// A level with more members in the grid is read whole.
const MOST_LISTED: usize = 200;

type Typed = Option<String>;

pub(crate) struct UniverseCube<'a> {
    lens: &'a Lens,
    session: &'a mut Session,
    paths: Vec<JoinPath>,
    hierarchies: Vec<Hierarchy>,
    measures: Vec<CubeMeasure>,
}

fn values(node: &Node) -> &[Typed] {
    if let Key::Values(values) = &node.key { values } else { &[] }
}

fn one_of<'a>(object: &str, values: impl IntoIterator<Item = &'a Typed>) -> PanelFilter {
    let (nulls, values): (Vec<&Typed>, Vec<_>) =
        values.into_iter().partition(|value| value.is_none());
    let operands: Vec<_> = values.into_iter().flatten().cloned().map(PanelOperand::Value).collect();
    let test = |operator, operands| {
        PanelFilter::Compare(ObjectTest { object: object.to_owned(), operator, operands })
    };
    let listed = (!operands.is_empty()).then(|| test(PanelOperator::InList, operands));
    let members =
        listed.into_iter().chain(nulls.first().map(|_| test(PanelOperator::IsNull, Vec::new())));
    PanelFilter::Group(Filters { any: true, members: members.collect() })
}

fn typed(cell: &Cell, kind: Kind) -> Outcome<Typed> {
    Ok(match kind.is_numeric() {
        true => match cell.amount()? {
            Cell::Exact(number) => Some(number.normalize().to_string()),
            number => Some(number.text()).filter(|text| !text.is_empty()),
        },
        false => as_typed(
            &cell
                .value(kind)
                .ok_or_else(|| CubeError::WrongMemberType { text: cell.text(), kind })?,
        ),
    })
}

impl<'a> UniverseCube<'a> {
    pub fn new(lens: &'a Lens, session: &'a mut Session, paths: &[JoinPath]) -> UniverseCube<'a> {
        let outline = lens.outline();
        let measures = outline.objects().filter(|it| it.is_measure()).map(|it| CubeMeasure {
            field: it.result(),
            adds_up: matches!(it.role, Role::Measure(Reduce::Sum | Reduce::Count)),
        });
        UniverseCube {
            lens,
            session,
            paths: paths.to_vec(),
            measures: measures.collect(),
            hierarchies: outline.hierarchies,
        }
    }

    fn query(
        &mut self,
        results: Vec<String>,
        members: Vec<PanelFilter>,
    ) -> Result<Query, UniverseError> {
        let query = PanelQuery {
            paths: self.paths.clone(),
            ..PanelQuery::of(results, Filters { any: false, members })
        };
        let asked = Asked { query: &query, values: &BTreeMap::new(), case_sensitive: true };
        let (table, fields) = self.lens.command("cells", &asked, self.session)?;
        let columns = fields.iter().map(|field| Term::column("cells", field).into()).collect();
        Ok(Query { tables: vec![table], columns, ..Query::default() })
    }

    /// The filters that keep one member's rows.
    fn within(&self, dimension: usize, node: &Node) -> Vec<PanelFilter> {
        self.hierarchies[dimension]
            .levels
            .iter()
            .zip(values(node))
            .map(|(level, value)| one_of(level, [value]))
            .collect()
    }

    fn names(&self, measures: &[usize]) -> Vec<String> {
        measures.iter().map(|at| self.measures[*at].field.name.clone()).collect()
    }

    /// A query for each combination of levels, with how far down each axis it goes.
    fn queries(&mut self, block: &Block) -> Outcome<Vec<(Vec<usize>, Query)>> {
        let mut combinations = vec![Vec::new()];
        for (_, nodes) in &block.axes {
            let depths: BTreeSet<usize> = nodes.iter().map(|node| values(node).len()).collect();
            combinations = combinations
                .iter()
                .flat_map(|outer| depths.iter().map(|it| [&outer[..], &[*it]].concat()))
                .collect();
            if combinations.len() > MOST_QUERIES {
                return Err(CubeError::TooManyLevels { most: MOST_QUERIES }.into());
            }
        }
        let mut queries = Vec::new();
        for depths in combinations {
            let mut results = Vec::new();
            let mut filters: Vec<_> = block
                .slices
                .iter()
                .flat_map(|(dimension, node)| self.within(*dimension, node))
                .collect();
            for ((dimension, nodes), depth) in block.axes.iter().zip(&depths) {
                for (index, level) in
                    self.hierarchies[*dimension].levels[..*depth].iter().enumerate()
                {
                    let own = nodes.iter().map(values).filter(|values| values.len() == *depth);
                    let listed: BTreeSet<&Typed> = own.map(|values| &values[index]).collect();
                    filters.extend((listed.len() <= MOST_LISTED).then(|| one_of(level, listed)));
                    results.push(level.clone());
                }
            }
            results.extend(self.names(&block.measures));
            // Two hierarchies can share a level.
            let mut seen = BTreeSet::new();
            let mut query = self.query(
                results.iter().filter(|name| seen.insert(*name)).cloned().collect(),
                filters,
            )?;
            let column = |name: &String| {
                query.columns.iter().find(|it| beryl_model::same_name(&it.term.name, name)).cloned()
            };
            query.columns = results.iter().filter_map(column).collect();
            queries.push((depths, query));
        }
        Ok(queries)
    }
}

impl Cube for UniverseCube<'_> {
    fn outline(&mut self) -> Outcome<CubeOutline> {
        let dimensions = self.hierarchies.iter().map(|it| it.name.clone()).collect();
        Ok(CubeOutline { dimensions, measures: self.measures.clone() })
    }

    fn renamed(&self, measure: &str) -> Option<String> {
        Some(self.lens.object(measure).ok()?.field.name.clone())
    }

    fn children(&mut self, dimension: usize, parent: Option<&Node>) -> Outcome<Vec<Node>> {
        let Some(parent) = parent else {
            return Ok(vec![Node {
                path: "All".to_owned(),
                has_children: true,
                key: Key::Values(Vec::new()),
            }]);
        };
        let above = values(parent);
        let levels = self.hierarchies[dimension].levels.clone();
        let query =
            self.query(vec![levels[above.len()].clone()], self.within(dimension, parent))?;
        let kind = query.columns[0].kind();
        let mut found = Vec::new();
        self.session.run(&query, &mut |cells| {
            found.push(typed(cells.first().unwrap_or(&Cell::Null), kind)?);
            Ok(found.len() <= MOST_MEMBERS)
        })?;
        found.sort_by_cached_key(|value| {
            let number = value
                .as_ref()
                .filter(|_| kind.is_numeric())
                .and_then(|it| it.parse::<Decimal>().ok());
            (
                value.is_none(),
                number,
                value.as_deref().map(|it| {
                    it.nfd().filter(|it| !is_combining_mark(*it)).collect::<String>().to_lowercase()
                }),
                value.clone(),
            )
        });
        let node = |value: Typed| Node {
            path: value.clone().unwrap_or_default(),
            has_children: above.len() + 1 < levels.len(),
            key: Key::Values([above, &[value]].concat()),
        };
        Ok(found.into_iter().map(node).collect())
    }

    fn cells(&mut self, block: &Block) -> Outcome<Cells> {
        let places = |(_, nodes): &'_ (usize, Vec<Node>)| {
            nodes.iter().map(|it| values(it).to_vec()).zip(0..).collect()
        };
        let places: Vec<HashMap<Vec<Typed>, usize>> = block.axes.iter().map(places).collect();
        let mut cells = vec![Cell::Null; block.len()];
        for (depths, query) in self.queries(block)? {
            self.session.run(&query, &mut |row| {
                let mut row = row.iter().zip(&query.columns);
                let mut members = Vec::new();
                for (places, depth) in places.iter().zip(&depths) {
                    let key =
                        row.by_ref().take(*depth).map(|(cell, column)| typed(cell, column.kind()));
                    let Some(member) = places.get(&key.collect::<Outcome<Vec<_>>>()?) else {
                        return Ok(true);
                    };
                    members.push(*member);
                }
                for (place, (cell, _)) in cells[block.place(members)..].iter_mut().zip(row) {
                    *place = cell.amount()?;
                }
                Ok(true)
            })?;
        }
        Ok(Cells { values: cells, failures: Vec::new() })
    }

    fn explain(&mut self, block: &Block) -> Outcome<Explanation> {
        let mut whole = Explanation::default();
        for (_, query) in self.queries(block)? {
            let Explanation { sql, values, .. } = self.session.write(&query)?.explanation();
            let values = if values.is_empty() {
                String::new()
            } else {
                format!("-- With {}\n", values.join(", "))
            };
            whole.sql += &format!("{sql};\n{values}\n");
        }
        Ok(whole)
    }

    fn question(
        &mut self,
        dimensions: &[usize],
        measures: &[usize],
    ) -> Outcome<Option<PathQuestion>> {
        let levels: Vec<Vec<String>> =
            dimensions.iter().map(|at| self.hierarchies[*at].levels.clone()).collect();
        let all: BTreeSet<String> =
            levels.concat().into_iter().chain(self.names(measures)).collect();
        // A level's members are listed within those above it.
        let listings = levels.iter().flat_map(|levels| {
            (2..=levels.len()).map(|depth| levels[..depth].iter().rev().cloned().collect())
        });
        for results in listings.chain([Vec::from_iter(all)]) {
            match self.query(results, Vec::new()) {
                Ok(_) => {}
                Err(UniverseError::Ambiguous(question)) => return Ok(Some(question)),
                Err(why) => return Err(why.into()),
            }
        }
        Ok(None)
    }
}
