//! Where the viewer gets its report and its records. It sends values of parameters, and never a
//! query.

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD as BASE64;
use beryl_http_types::sharing::{
    Admission, Answers, Choices, ChoicesRequest, LinkCredentials, ReaderRequest,
};
use beryl_model::ReportLocale;
use beryl_model::{Report, same_name};
use beryl_protocol::request::{self, ValuesOf};
use beryl_protocol::{FieldValue, FieldValues, Listing};
use js_sys::{Array, Uint8Array};
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::JsFuture;
use web_sys::Blob;

use super::doc::Doc;
use crate::browser::address::{Start, Target};
use crate::browser::clock;
use crate::browser::files::Named;
use crate::browser::language;
use crate::browser::reading::unpack;
use crate::browser::server::Server;
use crate::browser::worker::{Failure, Worker};

const CUT_SHORT: &str =
    "The report in this address is damaged. The address may have been cut short.";

#[derive(Clone, Copy)]
pub struct ReportSource {
    server: Server,
    pub place: StoredValue<Target>,
    pub start: StoredValue<Start>,
    pub admission: RwSignal<Admission>,
    /// Whether the rows are read from the database.
    pub is_live: RwSignal<bool>,
    /// Whether the records are not those of the parameters' values.
    pub is_barred: RwSignal<bool>,
}

impl ReportSource {
    pub fn new(server: Server, place: Target, start: Start) -> ReportSource {
        ReportSource {
            server,
            place: StoredValue::new(place),
            start: StoredValue::new(start),
            admission: Default::default(),
            is_live: Default::default(),
            is_barred: Default::default(),
        }
    }

    pub fn is_served(self) -> bool {
        !matches!(*self.place.read_value(), Target::Whole(_) | Target::Given)
    }

    fn route(self, rest: &str) -> String {
        match &*self.place.read_value() {
            Target::Item(id) => format!("items/{id}/{rest}"),
            _ => format!("link/{rest}"),
        }
    }

    pub async fn admit(self, password: String) -> Result<(), Failure> {
        let client = self.server.client();
        let route = self.route("admission");
        let admission = match self.place.get_value() {
            Target::Link(token) => {
                client.post(&route, &LinkCredentials { token, password }).await?
            }
            Target::Item(_) => client.get(&route).await?,
            Target::Whole(_) | Target::Given => Admission::default(),
        };
        self.is_live.set(admission.is_live);
        self.admission.set(admission);
        Ok(())
    }

    /// The values of the parameters that the reader or the address has a say in.
    pub fn answers(self, report: &Report) -> Answers {
        let is_given = |name: &str| {
            self.start.read_value().parameters.keys().any(|other| same_name(other, name))
        };
        let own = report.prompts().into_iter().filter(|(_, it)| !it.hidden || is_given(&it.name));
        own.map(|(_, it)| (it.name.clone(), it.entries().to_vec())).collect()
    }

    fn asking(self, parameters: Answers) -> ReaderRequest {
        let Admission { pass, version, .. } = self.admission.get_untracked();
        ReaderRequest {
            pass,
            version: Some(version),
            parameters,
            utc_offset: clock::utc_offset(),
            time_zone: clock::time_zone(),
            is_live: self.is_live.get_untracked(),
        }
    }

    async fn excerpt(self, parameters: &Answers) -> Result<Blob, Failure> {
        let response = self
            .server
            .client()
            .tell("POST", &self.route("excerpt"), &self.asking(parameters.clone()))
            .await?;
        let blob = async { JsFuture::from(response.blob().ok()?).await.ok()?.dyn_into().ok() };
        Ok(blob
            .await
            .ok_or_else(|| "The connection was lost before the report had come.".to_owned())?)
    }

    /// The report with these values, and its records.
    pub async fn fetch(
        self,
        worker: &Worker,
        parameters: Answers,
    ) -> Result<(Report, Option<Blob>), Failure> {
        let open =
            async |blob| unpack(worker, &Named { name: "The report".to_owned(), blob }).await;
        if let Target::Whole(text) = self.place.get_value() {
            let bytes = BASE64.decode(text).map_err(|_| CUT_SHORT.to_owned())?;
            let blob = Blob::new_with_u8_array_sequence(&Array::of1(&Uint8Array::from(&bytes[..])));
            let (mut report, data, _) = open(blob.map_err(|_| CUT_SHORT.to_owned())?)
                .await
                .map_err(|_| CUT_SHORT.to_owned())?;
            parameters
                .iter()
                .try_for_each(|(name, entries)| report.set_parameter(name, entries))
                .map_err(|cause| cause.to_string())?;
            return Ok((report, data));
        }
        let mut excerpt = self.excerpt(&parameters).await;
        // The saved data does not have everything, and this reader may ask for more.
        if excerpt.is_err()
            && self.admission.read_untracked().can_refresh
            && !self.is_live.get_untracked()
        {
            self.is_live.set(true);
            excerpt = self.excerpt(&parameters).await;
        }
        open(excerpt?).await.map(|(report, data, _)| (report, data))
    }

    /// A parameter's dynamic list.
    pub async fn values(self, doc: Doc, request: request::Values) -> Result<FieldValues, Failure> {
        if let ValuesOf::Parameter(parameter) = request.of.clone()
            && self.is_served()
        {
            let asking = self.asking(self.answers(&doc.whole().get_untracked()));
            let asked = ChoicesRequest { asking, parameter, search: request.search };
            let Choices { values, total } =
                self.server.client().post(&self.route("choices"), &asked).await?;
            let values = values.into_iter().map(|(text, description)| FieldValue {
                text,
                description,
                records: 0,
            });
            return Ok(FieldValues { values: values.collect(), total });
        }
        match doc.ask(request.clone()).await? {
            Listing::Found(values) => Ok(values),
            Listing::Wanted(plan) => doc.values_after(plan.fetches, None, request).await,
        }
    }
}

/// The locale that the address or the host page asks for comes before the reader's own.
pub fn print_for_reader(report: &mut Report, asked: Option<ReportLocale>) {
    let readers = report.locale_for_reader(&language::wanted());
    report.languages.print_in = asked.or(readers).or(report.languages.print_in);
}
