//! The inspector for one or more objects.

use beryl_editor::{Axis, Kinds, Lock, full_label};
use beryl_model::{Category, Content, Format, FormulaPlace, Properties, Property, Twips};
use leptos::prelude::*;

use super::control::{Bound, control, property_row};
use super::{Group, Subject};
use crate::features::commands::{Command, CommandButton, edit, format};
use crate::ui::{Icon, LengthInput, Row, content_icon};
use crate::workspace::doc::{Doc, FieldPicker};

fn bind(doc: Doc, property: Property) -> Bound {
    Bound {
        info: property.info(),
        value: Memo::new(move |_| doc.with(|editor| editor.shared(property))),
        set: Callback::new(move |value| doc.edit(|editor| editor.set_property(property, &value))),
    }
}

/// The bare control for a property of the selected objects.
pub fn object_control(doc: Doc, property: Property) -> AnyView {
    control(doc, bind(doc, property))
}

fn title(category: Category) -> &'static str {
    match category {
        Category::Font => "Font",
        Category::Paragraph => "Paragraph",
        Category::Spacing => "Spacing and tabs",
        Category::Number => "Number",
        Category::Digits => "More number options",
        Category::Barcode => "Barcode",
        Category::Picture => "Picture",
        Category::Link => "Link",
        Category::Description => "For screen readers",
        Category::Date => "Date and time",
        Category::Boolean => "Boolean",
        Category::Field => "Value",
        Category::Border => "Border",
        Category::Line => "Line",
        Category::Corners => "Corners",
        Category::Fill => "Fill",
        Category::Common | Category::Section => "Printing",
    }
}

#[component]
pub fn ObjectPanel(doc: Doc) -> impl IntoView {
    let sole = Memo::new(move |_| {
        doc.selection()
            .with(|selection| if let [id] = selection.objects() { Some(*id) } else { None })
    });
    let shown = Memo::new(move |_| {
        doc.with(|editor| {
            let kinds = Kinds::new(editor.report());
            let mut shown = Vec::new();
            for object in editor.selected() {
                // A metafile is always stretched over its frame.
                let is_figure =
                    crate::features::design::is_figure(editor.report(), &object.content);
                let mut more = kinds.categories(object);
                more.retain(|category| {
                    !(shown.contains(category) || is_figure && *category == Category::Picture)
                });
                shown.extend(more);
            }
            shown
        })
    });
    let group = move |category: Category| {
        let row = move |property: Property| {
            let is_offered = Memo::new(move |_| doc.with(|editor| editor.offers(property)));
            // A document's structure is settled before any record is read.
            let is_fixed = matches!(property, Property::Decorative | Property::ReadingOrder);
            let place = Signal::derive(move || {
                sole.get().filter(|_| !is_fixed).map(|id| FormulaPlace::Object(id, property))
            });
            move || {
                is_offered.get().then(|| untrack(|| property_row(doc, bind(doc, property), place)))
            }
        };
        let properties = Format::ALL
            .iter()
            .copied()
            .filter(move |property| property.info().category == category);
        view! {
            <Group
                title=title(category)
                folded=matches!(category, Category::Digits | Category::Spacing | Category::Link)
            >
                {properties.map(row).collect_view()}
            </Group>
        }
    };
    let subject = move || {
        let report = doc.report().get();
        let Some(object) = sole.get().and_then(|id| report.object(id)) else {
            let title = format!("{} objects", doc.selection().read().objects().len());
            return view! { <Subject icon="layers" title note="Changes apply to all of them" /> };
        };
        let title = if let Content::Field(field) = &object.content {
            full_label(&report, field)
        } else {
            report.object_label(object)
        };
        let section = report
            .section_of(object.id)
            .map(|section| report.section_name(section.id))
            .unwrap_or_default();
        view! { <Subject icon=content_icon(&object.content) title note=section /> }
    };
    let field = Memo::new(move |_| match &doc.report().read().object(sole.get()?)?.content {
        Content::Field(field) => Some(field.clone()),
        _ => None,
    });
    let is_field = Memo::new(move |_| field.read().is_some());
    let set_field = Callback::new(move |field| {
        doc.edit(|editor| sole.get_untracked().map_or(Ok(()), |id| editor.set_field(id, field)))
    });
    let button = move |command: &'static Command| {
        let is_hidden = move || !(command.enabled)(doc);
        view! {
            <button
                type="button"
                class="button wide"
                hidden=is_hidden
                on:click=move |_| command.perform(doc)
            >
                <Icon name=command.icon />
                {move || command.title(doc)}
            </button>
        }
    };
    view! {
        <div class="subject-row">
            {subject} <CommandButton doc command=&format::LOCK_POSITION />
            <CommandButton doc command=&format::LOCK_FORMAT />
        </div>
        <div class="property-group">
            {move || {
                is_field
                    .get()
                    .then(|| {
                        view! {
                            <Row label="Field">
                                <FieldPicker
                                    doc
                                    label="Field"
                                    value=field.into()
                                    on_change=set_field
                                    offer=crate::workspace::doc::all_fields
                                />
                            </Row>
                        }
                    })
            }} <Geometry doc /> <super::style::StyleRow doc />
            {move || sole.get().map(|id| view! { <super::reading::ReaderOptions doc id /> })}
            {button(&edit::EDIT_CONTENT)} {button(&edit::REPLACE_PICTURE)}
        </div>
        <fieldset disabled=move || doc.with(|editor| editor.is_locked(Lock::Format))>
            <For each=move || shown.get() key=|category| *category children=group />
            {move || sole.get().map(|id| view! { <super::embedded::EmbeddedFormats doc id /> })}
        </fieldset>
    }
}

#[component]
fn Geometry(doc: Doc) -> impl IntoView {
    let input =
        move |(label, letter, axis, is_length): (&'static str, &'static str, Axis, bool)| {
            let value = Signal::derive(move || {
                doc.with(|editor| {
                    let spans =
                        editor.selected_bounds().into_iter().map(|bounds| axis.span(bounds));
                    let mut values =
                        spans.map(|(start, length)| if is_length { length } else { start });
                    values.next().filter(|first| values.all(|value| value == *first))
                })
            });
            let on_change = Callback::new(move |to: Twips| {
                doc.edit(|editor| {
                    if is_length { editor.set_length(axis, to) } else { editor.set_start(axis, to) }
                });
            });
            view! {
                <span aria-hidden="true">{letter}</span>
                <LengthInput label unit=doc.unit() value on_change />
            }
        };
    let inputs = [
        ("X", "X", Axis::Across, false),
        ("Y", "Y", Axis::Down, false),
        ("Width", "W", Axis::Across, true),
        ("Height", "H", Axis::Down, true),
    ];
    view! {
        <fieldset
            class="geometry"
            disabled=move || doc.with(|editor| editor.is_locked(Lock::Position))
        >
            {inputs.map(input)}
        </fieldset>
    }
}
