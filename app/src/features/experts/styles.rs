//! Styles and Colours: the report's theme, and replacing a font or a colour throughout. Each change
//! takes effect at once, as a step that Undo takes back.

use beryl_editor::{Editor, colors_used, fonts_used};
use beryl_model::{Color, NamedStyle, Properties, Property, SharedPart, Theme};
use leptos::prelude::*;

use crate::browser::files;
use crate::features::inspector::{Bound, control, plain_color};
use crate::ui::css::font_names;
use crate::ui::{Choose, Icon, IconButton, Row, TextInput, count, named, tab_row};
use crate::workspace::doc::{Doc, DoneFooter, Modal};

const TABS: [&str; 3] = ["Styles", "Colours", "Fonts and logo"];

#[component]
pub fn StylesDialog(doc: Doc) -> impl IntoView {
    let theme = Memo::new(move |_| doc.whole().read().theme.clone());
    let tab = RwSignal::new(0);
    let is_linked =
        Memo::new(move |_| doc.whole().read().repository.link(&SharedPart::Theme).is_some());
    let disconnect = move |_| {
        doc.edit(|editor| {
            editor.edit_whole("Disconnect", |whole| {
                whole.repository.links.retain(|link| link.part != SharedPart::Theme);
                Ok(())
            })
        })
    };
    let linked = move || {
        view! {
            <p class="sentence">
                <span class="hint">
                    "This theme is the repository's. To change it, disconnect it, and then add it again."
                </span>
                <button type="button" class="button" on:click=disconnect>
                    "Disconnect"
                </button>
            </p>
        }
    };
    let shown = move || match tab.get() {
        0 => untrack(|| styles(doc, theme)),
        1 => untrack(|| colors(doc, theme)),
        _ => untrack(|| fonts_and_logo(doc, theme)),
    };
    view! {
        <Modal doc title="Styles and Colours" icon="palette" class="styles">
            {tab_row(&TABS, tab)}
            <div class="modal-body form">{move || is_linked.get().then(linked)} {shown}</div>
            <DoneFooter doc>
                <button
                    type="button"
                    class="button"
                    on:click=move |_| doc.edit(Editor::make_styles)
                >
                    <Icon name="wand-sparkles" />
                    "Make styles from this report"
                </button>
            </DoneFooter>
        </Modal>
    }
}

/// A view for each position in a list. It stays while the item there changes, so focus does too.
fn rows<T: PartialEq + Clone + Send + Sync + 'static>(
    all: Memo<Vec<T>>,
    row: impl Fn(usize, Memo<Option<T>>) -> AnyView + Clone + Send + 'static,
) -> AnyView {
    let children =
        move |index: usize| row(index, Memo::new(move |_| all.read().get(index).cloned()));
    view! { <For each=move || 0..all.read().len() key=|index| *index children=children /> }
        .into_any()
}

fn styles(doc: Doc, theme: Memo<Theme>) -> AnyView {
    let all = Memo::new(move |_| theme.read().styles.clone());
    let picked = RwSignal::new(0);
    let chosen = Memo::new(move |_| all.with(|all| all.get(picked.get()).or(all.last()).cloned()));
    let name = Signal::derive(move || chosen.get().map(|style| style.name).unwrap_or_default());

    let sample = move |index: usize, style: Memo<Option<NamedStyle>>| {
        let own = move || style.get().map(|style| style.name);
        let look = move || {
            let format = style.get()?.format;
            let fill = format.background.unwrap_or(match beryl_editor::is_pale(format.color) {
                true => Color(0x47, 0x50, 0x5a),
                false => Color::WHITE,
            });
            let weight = if format.style.is_bold() { 700 } else { 400 };
            let slant = if format.style.is_italic() { "italic" } else { "normal" };
            Some(format!(
                "color:{};background:{fill};font-weight:{weight};font-style:{slant}",
                format.color
            ))
        };
        view! {
            <li>
                <button
                    type="button"
                    class="row"
                    aria-pressed=move || (own() == Some(name.get())).to_string()
                    on:click=move |_| picked.set(index)
                >
                    <span class="sample" aria-hidden="true" style=look>
                        "Aa"
                    </span>
                    <span>{own}</span>
                </button>
            </li>
        }
        .into_any()
    };
    let property = move |property: Property| {
        let bound = Bound {
            info: property.info(),
            value: Memo::new(move |_| Some(chosen.read().as_ref()?.format.get(property))),
            set: Callback::new(move |value| {
                doc.edit(|editor| {
                    editor.set_style_property(&name.get_untracked(), property, &value)
                })
            }),
        };
        let label = match property {
            Property::Underline | Property::Strikeout => "",
            Property::BorderTop => "Top border",
            Property::BorderBottom => "Bottom border",
            Property::BorderLeft => "Left border",
            Property::BorderRight => "Right border",
            _ => bound.info.label,
        };
        view! { <Row label>{control(doc, bound)}</Row> }
    };
    let rename = Callback::new(move |new: String| {
        doc.edit(|editor| editor.rename_style(&name.get_untracked(), &new))
    });
    let delete = move || doc.edit(|editor| editor.delete_style(&name.get_untracked()));
    let add = move |_| {
        doc.edit(Editor::add_style);
        picked.set(all.read_untracked().len().saturating_sub(1));
    };

    view! {
        <div class="style-editor">
            <div>
                <ul aria-label="Styles" data-empty="No styles yet.">
                    {rows(all, sample)}
                </ul>
                <button type="button" class="button" on:click=add>
                    <Icon name="plus" />
                    "New style"
                </button>
            </div>
            <div class="form" hidden=move || chosen.read().is_none()>
                <Row label="Name">
                    <TextInput label="Style name" value=name on_change=rename />
                    <IconButton icon="trash-2" label="Delete the style" on_press=delete />
                </Row>
                {NamedStyle::PROPERTIES.map(property)}
            </div>
        </div>
    }
    .into_any()
}

fn colors(doc: Doc, theme: Memo<Theme>) -> AnyView {
    let used = Memo::new(move |_| colors_used(&doc.whole().read()));
    let own = Memo::new(move |_| theme.read().colors.iter().map(|it| it.color).collect::<Vec<_>>());
    let others = Memo::new(move |_| {
        let all = used.get().into_iter().map(|(color, _)| color);
        all.filter(|color| !own.read().contains(color)).collect::<Vec<_>>()
    });

    let picker = move |color: Memo<Option<Color>>| {
        let replace = Callback::new(move |new| {
            doc.edit(|editor| {
                color.get_untracked().map_or(Ok(()), |old| editor.replace_color(old, new))
            })
        });
        let uses = move || {
            let found = used.get().into_iter().find(|(other, _)| Some(*other) == color.get());
            count(found.map_or(0, |(_, uses)| uses as u32), "use")
        };
        view! {
            {plain_color("Colour", color.into(), replace)}
            <small>{uses}</small>
        }
    };
    let named_row = move |_, color: Memo<Option<Color>>| {
        let name = Signal::derive(move || {
            color
                .get()
                .and_then(|color| theme.read().name_of(color).map(str::to_owned))
                .unwrap_or_default()
        });
        let rename = Callback::new(move |new: String| {
            doc.edit(|editor| editor.rename_theme_color(&name.get_untracked(), &new))
        });
        let delete = move || doc.edit(|editor| editor.delete_theme_color(&name.get_untracked()));
        view! {
            <li aria-label=name>
                <TextInput label="Name" value=name on_change=rename />
                {picker(color)}
                <IconButton icon="trash-2" label="Take out of the theme" on_press=delete />
            </li>
        }
        .into_any()
    };
    let other_row = move |_, color: Memo<Option<Color>>| {
        let add = move |_| doc.edit(|editor| editor.add_theme_color(color.get_untracked()));
        view! {
            <li aria-label=move || color.get().map(|color| color.to_string())>
                <button type="button" class="button" on:click=add>
                    "Add to the theme"
                </button>
                {picker(color)}
            </li>
        }
        .into_any()
    };

    view! {
        <p class="hint">
            "A change reaches every object, section and formula that has the colour. A formula can also read "
            <code>"ThemeColor(\"name\")"</code> "."
        </p>
        <h3>"The theme's colours"</h3>
        <ul class="swatches">{rows(own, named_row)}</ul>
        <button
            type="button"
            class="button"
            on:click=move |_| doc.edit(|editor| editor.add_theme_color(None))
        >
            <Icon name="plus" />
            "New colour"
        </button>
        <h3>"Other colours in the report"</h3>
        <ul class="swatches">{rows(others, other_row)}</ul>
    }
    .into_any()
}

fn fonts_and_logo(doc: Doc, theme: Memo<Theme>) -> AnyView {
    let used = Memo::new(move |_| fonts_used(&doc.whole().read()));
    let font = move |_, used: Memo<Option<(String, usize)>>| {
        let name = Signal::derive(move || used.get().map(|(name, _)| name));
        let options = Signal::derive(move || {
            let mut names = font_names(&doc.whole().read());
            names.extend(name.get().filter(|name| !names.contains(name)));
            named(names)
        });
        let replace = Callback::new(move |new: String| {
            doc.edit(|editor| editor.replace_font(&name.get_untracked().unwrap_or_default(), &new))
        });
        view! {
            <li aria-label=name>
                <Choose label="Replace with" options value=name on_change=replace />
                <small>{move || used.get().map(|(_, uses)| count(uses as u32, "use"))}</small>
            </li>
        }
        .into_any()
    };

    let pictures = Signal::derive(move || {
        let names: Vec<_> =
            doc.whole().read().pictures.keys().map(|it| (Some(it.clone()), it.clone())).collect();
        [(None, "None".to_owned())].into_iter().chain(names).collect::<Vec<_>>()
    });
    let logo = Signal::derive(move || Some(theme.read().logo.clone()));
    let choose = Callback::new(move |name| doc.edit(|editor| editor.choose_logo(name)));
    let upload = move |_| {
        files::choose(files::PICTURES, false, move |chosen| {
            chosen.into_iter().for_each(|file| doc.set_logo(file))
        })
    };
    let has_no_logo = move || theme.read().logo.is_none();

    view! {
        <h3>"Fonts in the report"</h3>
        <p class="hint">"Choose another to replace one throughout."</p>
        <ul class="swatches">{rows(used, font)}</ul>
        <h3>"Logo"</h3>
        <p class="hint">"A new file takes the place of the old logo wherever that is shown."</p>
        <div class="sentence">
            <Choose label="Logo" options=pictures value=logo on_change=choose />
            <button type="button" class="button" on:click=upload>
                "New file…"
            </button>
            <button
                type="button"
                class="button"
                disabled=has_no_logo
                on:click=move |_| doc.insert_logo()
            >
                "Insert in the report"
            </button>
        </div>
    }
    .into_any()
}
