//! The font files and pictures that a report carries.

use beryl_model::{Content, FontStyle, Report};
use leptos::prelude::*;

use super::Group;
use crate::browser::{files, local_fonts};
use crate::ui::{Icon, IconButton};
use crate::workspace::doc::Doc;

fn row(
    doc: Doc,
    label: String,
    remove: Option<impl Fn(&mut Report) + Send + Sync + 'static>,
) -> AnyView {
    let button = remove.map(|remove| {
        let on_press = move || doc.edit(|editor| editor.change("Remove File", &remove));
        view! { <IconButton icon="trash-2" label=format!("Remove {label}") on_press /> }
    });
    view! {
        <div class="property file">
            <span>{label}</span>
            {button}
        </div>
    }
    .into_any()
}

#[component]
pub fn CarriedFiles(doc: Doc) -> impl IntoView {
    let fonts = Memo::new(move |_| {
        doc.report()
            .read()
            .fonts
            .iter()
            .map(|font| (font.name.clone(), font.style))
            .collect::<Vec<_>>()
    });
    let font = move |(name, style): (String, FontStyle)| {
        let label = format!("{name}{}", ["", " Bold", " Italic", " Bold Italic"][style as usize]);
        row(
            doc,
            label,
            Some(move |report: &mut Report| {
                report.fonts.retain(|font| (&font.name, font.style) != (&name, style))
            }),
        )
    };
    let pictures = Memo::new(move |_| {
        let report = doc.report().get();
        let is_shown = |name: &String| {
            report.stationery.shows(name)
                || report.objects().any(
                    |object| matches!(&object.content, Content::Picture(shown) if shown == name),
                )
        };
        report.pictures.keys().map(|name| (name.clone(), is_shown(name))).collect::<Vec<_>>()
    });
    let picture = move |(name, is_shown): (String, bool)| {
        row(
            doc,
            name.clone(),
            (!is_shown).then_some(move |report: &mut Report| drop(report.pictures.remove(&name))),
        )
    };
    let add_fonts = move |_| {
        files::choose(files::FONTS, true, move |chosen| {
            chosen.into_iter().for_each(|file| doc.add_font(file))
        })
    };
    let lacking = Memo::new(move |_| beryl_page::lacking_fonts(&doc.whole().get()).join(", "));
    let offer = move || {
        let names = lacking.get();
        (!names.is_empty() && local_fonts::is_offered()).then(|| {
            view! {
                <button type="button" class="button wide" on:click=move |_| doc.add_local_fonts()>
                    <Icon name="plus" />
                    "Add from this computer"
                </button>
                <p class="hint">{format!("The report lacks {names}.")}</p>
            }
        })
    };
    let add_pictures = move |_| {
        files::choose(files::PICTURES, true, move |chosen| {
            chosen.into_iter().for_each(|file| doc.add_picture(file))
        })
    };
    view! {
        <Group title="Fonts" folded=true>
            {move || fonts.get().into_iter().map(font).collect_view()}
            <button type="button" class="button wide" on:click=add_fonts>
                <Icon name="plus" />
                "Add TrueType fonts…"
            </button>
            {offer}
        </Group>
        <Group title="Pictures" folded=true>
            {move || pictures.get().into_iter().map(picture).collect_view()}
            <p class="hint">"A picture's Location formula can name any of these."</p>
            <button type="button" class="button wide" on:click=add_pictures>
                <Icon name="plus" />
                "Add pictures…"
            </button>
        </Group>
    }
}
