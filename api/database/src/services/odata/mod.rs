//! OData, versions 2 and 4.

mod filter;
mod metadata;

use beryl_http_types::server::{DatabaseObject, Description, ObjectKind};
use beryl_model::same_name;
use beryl_query_model::query::{Explanation, Query, QueryTable, Term};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use reqwest::StatusCode;

use super::http::{Answer, Http, Next, under};
use super::{records, resource, unjoined};
use crate::drivers::Each;
use crate::{Outcome, ServiceError, SourceReader};
use metadata::{EntitySet, Metadata, Property};

/// Services cut addresses off not far past this.
const LONGEST_OPTION: usize = 1800;
const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b',').remove(b'/').remove(b'_').remove(b'-').remove(b'.');

pub(super) struct OData {
    http: Http,
    metadata: Metadata,
}

/// A request for an entity set.
struct Request<'a> {
    set: &'a EntitySet,
    /// For each of the query's columns.
    properties: Vec<&'a Property>,
    /// The filter is last, if there is one.
    options: Vec<(&'static str, String)>,
    notes: Vec<String>,
}

impl EntitySet {
    fn property(&self, term: &Term) -> Outcome<&Property> {
        let found = self
            .properties
            .iter()
            .find(|it| term.sql.is_none() && same_name(&it.field.name, &term.name));
        found.ok_or_else(|| ServiceError::UnknownProperty(term.field().to_string()).into())
    }
}

impl Request<'_> {
    fn path(&self, spell: fn(&str) -> String) -> String {
        let options: Vec<String> =
            self.options.iter().map(|(name, value)| format!("{name}={}", spell(value))).collect();
        format!("{}?{}", spell(&self.set.name), options.join("&")).trim_end_matches('?').to_owned()
    }
}

impl OData {
    pub fn open(mut http: Http) -> Outcome<OData> {
        if let Some(root) = http.base.path().strip_suffix("$metadata").map(str::to_owned) {
            http.base.set_path(&root);
        }
        let answer = http.get(&under(&http.base, "$metadata")?, "application/xml")?;
        let is_misled = answer.is_absent();

        let answer = http.accepted(answer).map_err(|why| {
            if is_misled { ServiceError::NotTheRoot(Box::new(why)).into() } else { why }
        })?;
        Ok(OData { metadata: Metadata::read(&answer.text)?, http })
    }

    fn set(&self, tables: &[QueryTable]) -> Outcome<&EntitySet> {
        let name = resource(tables)?;
        self.metadata
            .sets
            .iter()
            .find(|set| same_name(&set.name, name))
            .ok_or(ServiceError::UnknownEntitySet(name.to_owned()).into())
    }

    fn request(&self, query: &Query) -> Outcome<Request<'_>> {
        let set = self.set(&query.tables)?;
        let is_v4 = self.metadata.is_v4;
        let properties =
            query.columns.iter().map(|it| set.property(&it.term)).collect::<Outcome<Vec<_>>>()?;
        let mut selected = Vec::new();
        let mut expanded = Vec::new();
        for property in &properties {
            // Version 2 selects a complex property only whole.
            let first = property.field.name.split('.').next().unwrap_or_default();
            let list = if property.is_related { &mut expanded } else { &mut selected };
            list.extend((!list.contains(&first)).then_some(first));
        }
        selected.extend(expanded.iter().filter(|_| !is_v4));
        let lists = [("$select", selected.join(",")), ("$expand", expanded.join(","))];
        let mut options: Vec<_> = lists
            .into_iter()
            .filter(|(_, list)| (1..LONGEST_OPTION).contains(&list.len()))
            .collect();

        let mut tests = Vec::<String>::new();
        let mut notes = Vec::new();
        for condition in &query.conditions {
            let written = filter::write(&condition.filter, set, is_v4, query.case_sensitive);
            match written.filter(|it| {
                tests.iter().map(String::len).sum::<usize>() + it.len() < LONGEST_OPTION
            }) {
                Some(test) => tests.push(test),
                None => notes.push(format!(
                    "{} is not sent to the service, which might test it otherwise.",
                    condition.text
                )),
            }
        }
        options.extend((!tests.is_empty()).then(|| ("$filter", tests.join(" and "))));
        Ok(Request { set, properties, options, notes })
    }

    fn first_page(&self, request: &Request, accept: &str) -> Outcome<Answer> {
        let path = request.path(|text| utf8_percent_encode(text, ESCAPED).to_string());
        self.http.get(&under(&self.http.base, &path)?, accept)
    }
}

impl SourceReader for OData {
    fn objects(&mut self) -> Outcome<Vec<DatabaseObject>> {
        let object = |set: &EntitySet| DatabaseObject {
            schema: None,
            name: set.name.clone(),
            kind: ObjectKind::Resource,
        };
        Ok(self.metadata.sets.iter().map(object).collect())
    }

    fn describe(&mut self, table: &QueryTable) -> Outcome<Description> {
        let set = self.set(std::slice::from_ref(table))?;
        let fields = set.properties.iter().map(|it| it.field.clone()).collect();
        Ok(Description {
            fields,
            key: set.key.clone(),
            foreign_keys: set.links.clone(),
            ..Description::default()
        })
    }

    fn explain(&mut self, query: &Query) -> Outcome<Explanation> {
        let request = self.request(query)?;
        Ok(Explanation {
            sql: format!("GET {}", request.path(str::to_owned)),
            values: Vec::new(),
            notes: request.notes,
        })
    }

    fn rows(&mut self, query: &Query, each: &mut Each) -> Outcome<()> {
        let mut request = self.request(query)?;
        let mut each = unjoined(query, each)?;
        let accept = if self.metadata.is_v4 {
            "application/json;IEEE754Compatible=true"
        } else {
            "application/json"
        };
        let mut first = self.first_page(&request, accept)?;
        // Many services filter on only some properties. The report selects again, so it can do
        // without.
        if matches!(first.status, StatusCode::BAD_REQUEST | StatusCode::NOT_IMPLEMENTED)
            && request.options.pop_if(|(name, _)| *name == "$filter").is_some()
        {
            first = self.first_page(&request, accept)?;
        }
        self.http.pages(first, accept, |answer| {
            let page = records::record(records::parse(&answer.text)?);
            let found = ["value", "d.results", "d"]
                .iter()
                .find_map(|name| records::array(page.get(*name)?));
            for entity in found.ok_or(ServiceError::NoEntities)? {
                let record = records::record(entity);
                let cell = |it: &&Property| {
                    records::settled(records::cell(record.get(&it.field.name)), it.field.kind)
                };
                if !each(&request.properties.iter().map(cell).collect::<Vec<_>>())? {
                    return Ok(None);
                }
            }
            let links = ["@odata.nextLink", "@nextLink", "odata.nextLink", "d.__next"];
            Ok(links.iter().find_map(|name| records::text(page.get(*name))).map(Next::named))
        })
    }
}
