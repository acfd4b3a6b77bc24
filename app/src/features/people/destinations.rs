//! The administrator's list of the places that schedules put files in.

use beryl_folders::Holder;
use beryl_http_types::destinations::{Destination, DestinationKind, DestinationSettings};
use leptos::prelude::*;

use super::list_form::{ListForm, named, ticks};
use crate::ui::{Bind, Icon, Labelled, labelled};
use crate::workspace::App;

const KEPT: &str = "Unchanged";

fn field(text: Bind<String>, label: &'static str, placeholder: &'static str) -> AnyView {
    view! { <Labelled label>{text.input(label, placeholder)}</Labelled> }.into_any()
}

fn block(text: Bind<String>, label: &'static str, placeholder: &'static str) -> AnyView {
    view! { <Labelled label>{text.code(label, placeholder)}</Labelled> }.into_any()
}

fn password(text: Bind<String>, label: &'static str, is_new: bool) -> AnyView {
    view! {
        <Labelled label>
            <input
                type="password"
                autocomplete="new-password"
                placeholder=if is_new { "" } else { KEPT }
                prop:value=move || text.value.get().unwrap_or_default()
                on:input=move |event| text.set.run(event_target_value(&event))
            />
        </Labelled>
    }
    .into_any()
}

/// Those that a kind has.
fn fields(
    kind: DestinationKind,
    settings: Bind<DestinationSettings>,
    secret: Bind<String>,
    is_new: bool,
) -> Vec<AnyView> {
    let address = settings.part(|it| &mut it.address);
    let user = settings.part(|it| &mut it.user);
    let folder = settings.part(|it| &mut it.folder);
    let certificate = || {
        block(
            settings.part(|it| &mut it.certificate),
            "Certificate",
            "Only for a private authority, in PEM",
        )
    };
    match kind {
        DestinationKind::Folder => {
            vec![field(folder, "Folder", "Inside the one that --delivery-dir names")]
        }
        DestinationKind::Sftp => {
            let is_key = |text: &str| text.contains('\n') || text.starts_with("-----");
            let typed = secret.view(
                move |text| Some(if is_key(&text) { String::new() } else { text }),
                |text, new| *text = new,
            );
            let key = secret.view(
                move |text| Some(if is_key(&text) { text } else { String::new() }),
                |text, new| *text = new,
            );
            vec![
                field(address, "Host", "sftp.example.com or sftp.example.com:2222"),
                field(
                    settings.part(|it| &mut it.host_key),
                    "Host key",
                    "SHA256:… Test shows the server's",
                ),
                field(user, "User", ""),
                password(typed, "Password", is_new),
                block(key, "Or a private key", "Paste one that has no passphrase"),
                field(folder, "Folder", "The user's home"),
            ]
        }
        DestinationKind::S3 => vec![
            field(address, "Address", "https://s3.eu-west-1.amazonaws.com"),
            field(settings.part(|it| &mut it.region), "Region", "us-east-1"),
            field(settings.part(|it| &mut it.bucket), "Bucket", ""),
            field(user, "Access key", ""),
            password(secret, "Secret key", is_new),
            field(folder, "Folder", "The top of the bucket"),
            certificate(),
        ],
        DestinationKind::WebDav => vec![
            field(address, "Address", "https://files.example.com/dav"),
            field(user, "User", ""),
            password(secret, "Password", is_new),
            field(folder, "Folder", "The address itself"),
            certificate(),
        ],
    }
}

pub fn destinations(app: App) -> AnyView {
    let list @ ListForm { tasks, .. } = ListForm::new(app);
    let all = app.fetched::<Vec<Destination>>(tasks, || Some("destinations".to_owned()));
    let draft = list.draft(all, |it| &it.id);
    let on_ok = Callback::new(move |()| {
        list.save("destinations", "PUT", serde_json::to_value(draft.get_untracked()))
    });
    let destination = Bind::from(draft);
    let settings = destination.part(|it| &mut it.settings);
    let secret = destination.view(
        |it| Some(it.secret.unwrap_or_default()),
        |it, new: String| it.secret = Some(new).filter(|new| !new.is_empty()),
    );
    let shape = Memo::new(move |_| (draft.read().settings.kind, list.is_new()));
    let own_fields = move || {
        let (kind, is_new) = shape.get();
        untrack(|| fields(kind, settings, secret, is_new))
    };
    let holders = named(app.fetched::<Vec<Holder>>(tasks, || Some("holders".to_owned())), |it| {
        (it.id, it.name)
    });
    let kinds = labelled(&DestinationKind::ALL, DestinationKind::label);
    let form = view! {
        {field(destination.part(|it| &mut it.name), "Name", "What schedules call it")}
        <Labelled label="Kind">{settings.part(|it| &mut it.kind).choose("Kind", kinds)}</Labelled>
        {own_fields}
        {ticks("May deliver to it", "", holders, destination.part(|it| &mut it.holders))}
    };

    let working = RwSignal::new(None);
    let test = move |_| {
        working.set(None);
        tasks.run(async move {
            let tried = draft.get_untracked();
            tasks.client().tell("POST", "destination-test", &tried).await?;
            working.try_set(Some(tried));
            Ok(())
        })
    };
    let works = move || working.read().as_ref() == Some(&*draft.read()) && !list.is_saved.get();
    let question = move || {
        format!("Delete {}? Schedules that deliver to it will stop.", draft.read_untracked().name)
    };
    let buttons = view! {
        {list.delete_button("destinations", question)}
        <button type="button" class="button" disabled=move || tasks.is_busy() on:click=test>
            "Test"
        </button>
        {move || {
            works()
                .then(|| {
                    view! {
                        <span class="outcome" role="status">
                            <Icon name="circle-check" />
                            "It works"
                        </span>
                    }
                })
        }}
    };
    list.view(
        "send",
        named(all, |it| (it.id, it.name)),
        Some("New destination"),
        [form.into_any(), buttons.into_any()],
        on_ok,
    )
}
