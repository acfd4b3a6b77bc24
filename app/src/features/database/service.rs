//! The part of a connection's form that is for a web service.

use beryl_http_types::server::{Driver, JsonList, Paging, SignIn};
use leptos::prelude::*;

use super::connections::Form;
use crate::ui::{Bind, Labelled, options};

const SIGN_INS: [(SignIn, &str); 4] = [
    (SignIn::None, "None"),
    (SignIn::Basic, "User and password"),
    (SignIn::Bearer, "Bearer token"),
    (SignIn::ClientCredentials, "OAuth client credentials"),
];
const PAGINGS: [(Paging, &str); 5] = [
    (Paging::LinkHeader, "One page, or a Link header"),
    (Paging::NextLink, "A link in the answer"),
    (Paging::Cursor, "A cursor in the answer"),
    (Paging::PageNumber, "By page number"),
    (Paging::Offset, "By offset"),
];

fn list(all: Bind<Vec<JsonList>>, index: usize, list: Bind<JsonList>) -> AnyView {
    let text =
        move |label: &'static str, hint: &'static str, part: fn(&mut JsonList) -> &mut String| {
            view! { <Labelled label>{list.part(part).input(label, hint)}</Labelled> }
        };
    let paging = list.part(|it| &mut it.paging);
    let particulars = move || {
        let paging = paging.value.get()?;
        let next = matches!(paging, Paging::NextLink | Paging::Cursor);
        let parameter = match paging {
            Paging::Cursor => Some("cursor"),
            Paging::PageNumber => Some("page"),
            Paging::Offset => Some("offset"),
            Paging::LinkHeader | Paging::NextLink => None,
        };
        Some(view! {
            {next.then(|| text("Field with the next page", "meta.next", |it| &mut it.next))}
            {parameter.map(|example| text("Query parameter", example, |it| &mut it.parameter))}
        })
    };
    view! {
        <div class="whole inset json-list" role="group" aria-label=format!("List {}", index + 1)>
            {text("List name", "What reports call it", |it| &mut it.name)}
            {text("Path", "orders?status=open", |it| &mut it.path)}
            {text("Field with the records", "Blank for a bare array", |it| &mut it.records)}
            <Labelled label="Paging">{paging.choose("Paging", options(PAGINGS))}</Labelled>
            {particulars}
            {all.remove_button(index, "Remove this list")}
        </div>
    }
    .into_any()
}

pub(super) fn fields(form: Form, driver: Driver) -> AnyView {
    let service = Bind::from(form.settings).part(|it| &mut it.service);
    let sign_in = service.part(|it| &mut it.sign_in);
    let lists = service.part(|it| &mut it.lists);
    let example = match driver {
        Driver::OData => "https://example.com/odata/v4/sales/",
        Driver::Xmla => "https://example.com/olap/xmla",
        _ => "https://example.com/api/",
    };
    let account = move || match sign_in.value.get().unwrap_or_default() {
        SignIn::None => ().into_any(),
        SignIn::Basic => form.account(),
        SignIn::Bearer => view! { <div class="whole">{form.secret("Token")}</div> }.into_any(),
        SignIn::ClientCredentials => view! {
            {form.text("Client id", "", |it| &mut it.user)}
            {form.secret("Client secret")}
            {form
                .text(
                    "Token address",
                    "https://example.com/oauth/token",
                    |it| &mut it.service.token_url,
                )}
            {form.text("Scope", "If it needs one", |it| &mut it.service.scope)}
        }
        .into_any(),
    };
    view! {
        <div class="whole">{form.text("Address", example, |it| &mut it.database)}</div>
        <div class="whole">
            <Labelled label="Sign-in">{sign_in.choose("Sign-in", options(SIGN_INS))}</Labelled>
        </div>
        {account}
        {(driver == Driver::Json)
            .then(|| {
                view! {
                    {lists.each(move |index, one| list(lists, index, one))}
                    <div class="whole">
                        {lists.add_button("Add a list", || Some(JsonList::default()))}
                    </div>
                }
            })}
    }
    .into_any()
}
