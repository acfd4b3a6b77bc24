//! Lists of JSON records, at the addresses that an administrator has named.

use std::hash::{DefaultHasher, Hash, Hasher};

use beryl_http_types::server::{DatabaseObject, Description, JsonList, ObjectKind, Paging};
use beryl_model::{FieldDef, same_name};
use beryl_query_model::query::{Explanation, Query, QueryTable};
use beryl_value::Kind;
use indexmap::IndexMap;
use serde_json::value::RawValue;
use url::Url;

use super::http::{Answer, Http, Next, under};
use super::records::{self, Record};
use super::{resource, unjoined};
use crate::cell::Cell;
use crate::drivers::Each;
use crate::{Outcome, ServiceError, SourceReader};

const ACCEPT: &str = "application/json";
/// The records from which the fields and their types are learnt.
const SAMPLE: usize = 1000;
const MOST_FIELDS: usize = 1000;

pub(super) struct Json {
    pub http: Http,
    pub lists: Vec<JsonList>,
}

fn with_parameter(url: &Url, name: &str, value: &str) -> Url {
    let others = url.query_pairs().filter(|(other, _)| other != name);
    let mut next = url.clone();
    next.query_pairs_mut().clear().extend_pairs(others).append_pair(name, value);
    next
}

/// An answer's records, and all its fields.
fn listed<'a>(list: &JsonList, answer: &'a Answer) -> Outcome<(Vec<&'a RawValue>, Record<'a>)> {
    let whole = records::parse(&answer.text)?;
    let fields = records::record(whole);
    let found = match list.records.trim() {
        "" => records::array(whole).ok_or(ServiceError::NotAnArray),
        path => fields
            .get(path)
            .and_then(|it| records::array(it))
            .ok_or(ServiceError::NoSuchArray(path.to_owned())),
    };
    Ok((found?, fields))
}

/// How many records an answer says that its whole list has.
fn total(fields: &Record) -> Option<usize> {
    const NAMES: [&str; 6] =
        ["total", "count", "totalcount", "totalitems", "totalresults", "totalrecords"];
    let said = fields.iter().filter_map(|(path, value)| {
        let name = path.rsplit('.').next()?.replace('_', "").to_lowercase();
        NAMES.contains(&&*name).then(|| value.get().parse().ok())?
    });
    said.max()
}

fn digest(records: &[&RawValue]) -> u64 {
    let mut digest = DefaultHasher::new();
    records.iter().for_each(|record| record.get().hash(&mut digest));
    digest.finish()
}

/// A list of one page may lack the field for the next. But if another field leads on, the name is
/// wrong.
fn check_next(next: &str, fields: &Record) -> Outcome<()> {
    let leads_on = |(name, value): &(&String, &&RawValue)| {
        name.to_lowercase().contains("next")
            && records::text(Some(value)).is_some_and(|it| it != "0" && it != "-1")
    };
    match fields.iter().find(leads_on).filter(|_| !fields.contains_key(next)) {
        Some((other, _)) => {
            Err(ServiceError::WrongNextField { next: next.to_owned(), other: other.clone() }.into())
        }
        None => Ok(()),
    }
}

impl Json {
    fn list(&self, tables: &[QueryTable]) -> Outcome<&JsonList> {
        let name = resource(tables)?;
        self.lists
            .iter()
            .find(|list| same_name(&list.name, name))
            .ok_or(ServiceError::UnknownList(name.to_owned()).into())
    }

    /// The number or offset of the first page. Services count from 0 or from 1, and the wrong guess
    /// loses records.
    fn first_place(&self, list: &JsonList, first: &Url) -> Outcome<u64> {
        let parameter = list.parameter.trim();
        let given = first
            .query_pairs()
            .find(|(name, _)| name == parameter)
            .and_then(|(_, value)| value.parse().ok());
        if given.is_some() || !matches!(list.paging, Paging::PageNumber | Paging::Offset) {
            return Ok(given.unwrap_or_default());
        }
        let digest_of =
            |answer| Outcome::Ok(digest(&listed(list, &self.http.accepted(answer)?)?.0));
        let page = |url: &Url| digest_of(self.http.get(url, ACCEPT)?);
        let plain = page(first)?;
        let numbered = self.http.get(&with_parameter(first, parameter, "1"), ACCEPT)?;
        // A list of one page that counts from 0 may refuse page 1.
        if !numbered.is_absent() && digest_of(numbered)? == plain {
            Ok(1)
        } else if page(first)? == plain {
            Ok(0)
        } else {
            Err(ServiceError::UnknownFirstPage { parameter: parameter.to_owned() }.into())
        }
    }

    fn read(&self, list: &JsonList, mut each: impl FnMut(&Record) -> Outcome<bool>) -> Outcome<()> {
        let first = under(&self.http.base, &list.path)?;
        let parameter = list.parameter.trim();
        let mut place = self.first_place(list, &first)?;
        let mut last = None;
        let mut count = 0;
        self.http.pages(self.http.get(&first, ACCEPT)?, ACCEPT, |answer: &Answer| {
            let (found, fields) = listed(list, answer)?;
            if last.is_none() && matches!(list.paging, Paging::NextLink | Paging::Cursor) {
                check_next(list.next.trim(), &fields)?;
            }
            let digest = Some(digest(&found));
            if std::mem::replace(&mut last, digest) == digest && !found.is_empty() {
                return Err(ServiceError::RepeatedPage.into());
            }
            for record in &found {
                if !record.get().starts_with('{') {
                    return Err(ServiceError::NotAnObject.into());
                } else if !each(&records::record(record))? {
                    return Ok(None);
                }
            }
            let next = records::text(fields.get(list.next.trim()));
            place = place.saturating_add(if list.paging == Paging::Offset {
                found.len() as u64
            } else {
                1
            });
            let link = match list.paging {
                Paging::LinkHeader => answer.next.clone(),
                Paging::NextLink => next,
                Paging::Cursor => {
                    next.map(|cursor| with_parameter(&first, parameter, &cursor).into())
                }
                _ => (!found.is_empty())
                    .then(|| with_parameter(&first, parameter, &place.to_string()).into()),
            };
            count += found.len();
            // Some services refuse to go deep into a list, and then say that it has more.
            let is_counted = matches!(list.paging, Paging::PageNumber | Paging::Offset);
            let may_be_absent = is_counted && total(&fields).is_none_or(|total| total <= count);
            Ok(link.map(|link| Next { link, may_be_absent }))
        })
    }
}

/// Makes a field fit one more value. Until it has had one, its length is 0.
fn widen(field: &mut FieldDef, cell: &Cell) {
    let text = cell.text();
    let kind = match cell {
        _ if text.is_empty() => return,
        Cell::Boolean(_) => Kind::Boolean,
        Cell::Exact(_) | Cell::Float(_) => Kind::Number,
        _ if cell.moment().is_none() => Kind::String,
        _ if text.len() == 10 => Kind::Date,
        _ if text.len() > 15 && text[10..].starts_with(['T', ' ']) => Kind::DateTime,
        _ => Kind::String,
    };
    field.kind = match (field.kind, kind) {
        (old, new) if old == new || field.length == 0 => new,
        (Kind::Date, Kind::DateTime) | (Kind::DateTime, Kind::Date) => Kind::DateTime,
        _ => Kind::String,
    };
    let (whole, fraction) =
        text.split_once('.').filter(|_| kind == Kind::Number).unwrap_or((&text, ""));
    field.length = field.length.max(whole.chars().count().min(60) as u32);
    field.decimals = field.decimals.max(fraction.len().min(6) as u8);
}

impl SourceReader for Json {
    fn objects(&mut self) -> Outcome<Vec<DatabaseObject>> {
        let object = |list: &JsonList| DatabaseObject {
            schema: None,
            name: list.name.clone(),
            kind: ObjectKind::Resource,
        };
        Ok(self.lists.iter().map(object).collect())
    }

    fn describe(&mut self, table: &QueryTable) -> Outcome<Description> {
        let mut fields = IndexMap::<String, FieldDef>::new();
        let mut count = 0;
        self.read(self.list(std::slice::from_ref(table))?, |record| {
            for (name, value) in record {
                let new = || FieldDef {
                    name: name.clone(),
                    kind: Kind::String,
                    length: 0,
                    decimals: 0,
                    binary: false,
                    unit: None,
                };
                widen(fields.entry(name.clone()).or_insert_with(new), &records::cell(Some(value)));
            }
            count += 1;
            if fields.len() > MOST_FIELDS {
                Err(ServiceError::TooManyFields { most: MOST_FIELDS }.into())
            } else {
                Ok(count < SAMPLE)
            }
        })?;
        // An object that is null in some records is no field of its own.
        let is_object = |field: &FieldDef| {
            fields.keys().any(|other| other.starts_with(&format!("{}.", field.name)))
        };
        let fields = fields
            .values()
            .filter(|field| field.length > 0 || !is_object(field))
            .cloned()
            .collect();
        Ok(Description { fields, ..Description::default() })
    }

    fn explain(&mut self, query: &Query) -> Outcome<Explanation> {
        let note = |it: &beryl_query_model::query::Condition| {
            format!("{} is not sent to the service, which gives its whole list.", it.text)
        };
        let sql = format!("GET {}", self.list(&query.tables)?.path);
        Ok(Explanation {
            sql,
            values: Vec::new(),
            notes: query.conditions.iter().map(note).collect(),
        })
    }

    fn rows(&mut self, query: &Query, each: &mut Each) -> Outcome<()> {
        let mut each = unjoined(query, each)?;
        self.read(self.list(&query.tables)?, |record| {
            let cell = |it: &beryl_query_model::query::Selected| {
                records::settled(records::cell(record.get(&it.term.name)), it.kind())
            };
            each(&query.columns.iter().map(cell).collect::<Vec<_>>())
        })
    }
}
