//! The viewer as `<beryl-viewer>` has it: the host gives a report's file, or a pass to one.

use beryl_protocol::embedding::{Fault, FaultCode};
use leptos::prelude::*;

use super::{frame, loading, notice};
use crate::browser::address::{Start, Target};
use crate::browser::language;
use crate::browser::server::Server;
use crate::features::hosting;
use crate::ui::Toasts;
use crate::workspace::doc::View;
use crate::workspace::hosting::{Given, fault};
use crate::workspace::{App, ReportSource};

pub fn viewer() -> AnyView {
    let server = Server::new();
    let reader = ReportSource::new(server, Target::Given, Start::default());
    let app = App::new(server, Some(reader));
    // `None` while it opens.
    let outcome = RwSignal::new(None::<Result<(), String>>);
    hosting::serve(app, async move |given| {
        outcome.set(None);
        app.close_given();
        let opened = open(app, reader, given).await;
        outcome.set(Some(opened.as_ref().map(drop).map_err(|fault| fault.message.clone())));
        opened
    });
    let shown = move || match (outcome.get(), app.doc.get_untracked()) {
        (Some(Ok(())), Some(doc)) => view! { <frame::Frame doc reader /> }.into_any(),
        (Some(Err(cause)), _) => notice(cause, false),
        _ => loading(),
    };
    view! {
        {shown}
        <Toasts notices=app.notices />
    }
    .into_any()
}

async fn open(app: App, reader: ReportSource, given: Given) -> Result<Vec<String>, Fault> {
    let pass = given.opening.pass.clone();
    let parameters = given.opening.parameters.clone();
    reader.place.set_value(pass.map_or(Target::Given, Target::Link));
    let locale = given.opening.locale.as_deref().map(str::parse).transpose();
    language::speak(locale.clone().ok().flatten()).await;
    let locale = locale.map_err(|cause| Fault::new(FaultCode::Locale, format!("{cause}.")))?;
    reader.start.set_value(Start { parameters, locale, ..Start::default() });
    reader.is_barred.set(false);
    reader.admit(String::new()).await.map_err(fault(FaultCode::Server))?;
    if !reader.is_served() {
        return app.open_given(given, View::Preview).await;
    } else if reader.admission.read_untracked().needs_password {
        // The page would hear what only the password lets its reader see.
        let cause = "A link that has a password cannot be part of a page. Use a pass.";
        return Err(Fault::new(FaultCode::Server, cause));
    }
    super::open(app, reader).await.map_err(fault(FaultCode::Server))?;
    if let Some(doc) = app.doc.get_untracked().filter(|_| !given.opening.name.is_empty()) {
        doc.name().set(given.opening.name);
    }
    Ok(Vec::new())
}
