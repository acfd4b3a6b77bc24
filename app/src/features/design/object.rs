//! Draws the report's objects as they are designed: in their formats, with names in place of
//! values.

use std::collections::HashMap;
use std::fmt::Write;

use beryl_editor::{Kinds, Part, Piece};
use beryl_model::{
    Content, FieldRef, Format, LineStyle, Object, ObjectId, Picture, Report, Special, Symbology,
    Twips,
};
use beryl_page::VectorFormat;
use leptos::prelude::*;

use super::figures::is_figure;
use super::{Canvas, placed};
use crate::ui::css::{length, piece_style, stroke, text_style};
use crate::workspace::doc::Typing;

pub(super) fn style(
    report: &Report,
    Object { content, format, bounds, .. }: &Object,
    numeric: bool,
) -> String {
    let line = || stroke(format.line_style, format.line_width, format.line_color);
    let mut css = match content {
        Content::Line if bounds.height > bounds.width => return format!("border-left:{};", line()),
        Content::Line => return format!("border-top:{};", line()),
        Content::Box => {
            format!("border:{};border-radius:{};", line(), length(format.corner_radius))
        }
        Content::Picture(_) | Content::Chart(_) | Content::Map(_) | Content::CrossTab(_) => {
            String::new()
        }
        Content::Field(_) | Content::Text(_) | Content::Cell(_) | Content::Subreport(_) => {
            text_style(report, format, numeric)
        }
    };
    let sides = [
        ("top", format.border_top),
        ("right", format.border_right),
        ("bottom", format.border_bottom),
        ("left", format.border_left),
    ];
    for (side, style) in
        sides.into_iter().filter(|(_, style)| *style != LineStyle::None && *content != Content::Box)
    {
        write!(css, "border-{side}:{};", stroke(style, format.border_width, format.border_color))
            .ok();
    }
    if format.shadow {
        write!(css, "box-shadow:{0} {0} #a8a8a8;background-color:#fff;", length(Twips(60))).ok();
    }
    if let Some(color) = format.background {
        write!(css, "background-color:{color};").ok();
    }
    css
}

#[component]
pub(super) fn Objects(canvas: Canvas) -> impl IntoView {
    let doc = canvas.doc;
    let objects = Memo::new(move |_| {
        let report = doc.report().get();
        let kinds = Kinds::new(&report);
        let numeric = |object: &Object| matches!(&object.content, Content::Field(field) if kinds.of(field).is_some_and(|kind| kind.is_numeric()));
        report
            .objects()
            .map(|object| (object.id, (object.clone(), numeric(object))))
            .collect::<HashMap<_, _>>()
    });
    let view_of = move |id: ObjectId| {
        let object = Memo::new(move |_| objects.with(|all| all.get(&id).cloned()));
        let rect =
            Memo::new(move |_| canvas.rects.with(|all| all.get(&id).copied().unwrap_or_default()));
        let look = Memo::new(move |_| {
            object.with(|object| {
                object
                    .as_ref()
                    .map(|(object, numeric)| {
                        style(&doc.report().read_untracked(), object, *numeric)
                    })
                    .unwrap_or_default()
            })
        });
        let content =
            Memo::new(move |_| object.get().map(|(object, _)| (object.content, object.format)));
        let test = move |test: fn(&Object) -> bool| {
            move || object.with(|object| object.as_ref().is_some_and(|(object, _)| test(object)))
        };
        view! {
            <div
                class="object"
                class:shape=test(|object| matches!(object.content, Content::Line | Content::Box))
                class:barcode=test(|object| object.format.barcode != Symbology::None)
                class:square=test(|object| {
                    matches!(object.format.barcode, Symbology::Qr | Symbology::DataMatrix)
                })
                class:suppressed=test(|object| object.format.suppress)
                class:conditional=test(|object| !object.conditions.is_empty())
                class:being-typed=move || doc.typing().get() == Some(Typing::Existing(id))
                data-object=id.0
                style=move || placed(rect.get()) + &look.get()
            >
                {move || {
                    content.get().map(|(content, format)| inside(canvas, id, content, &format))
                }}
            </div>
        }
    };
    view! {
        <For
            each=move || {
                doc.report()
                    .with(|report| report.objects().map(|object| object.id).collect::<Vec<_>>())
            }
            key=|id| *id
            children=view_of
        />
    }
}

fn inside(canvas: Canvas, id: ObjectId, content: Content, format: &Format) -> AnyView {
    let report = canvas.doc.report().get_untracked();
    let figure = move |label: String| {
        let svg = Memo::new(move |_| {
            canvas.figures.read().get(&id).cloned().filter(|svg| !svg.is_empty())
        });
        let shown = move || match svg.get() {
            Some(svg) => {
                view! { <div class="designed-figure" inner_html=svg.to_string() /> }.into_any()
            }
            None => view! { <span class="subreport-name">{label.clone()}</span> }.into_any(),
        };
        shown.into_any()
    };
    match content {
        Content::Field(field) => {
            let is_title = field == FieldRef::Special(Special::ReportTitle);
            let title = move || {
                Some(canvas.doc.report().read().properties.title.clone())
                    .filter(|title| !title.is_empty())
            };
            view! {
                <span class="field-name" style=piece_style(&report, format)>
                    {move || is_title.then(title).flatten().unwrap_or_else(|| field.label())}
                </span>
            }
            .into_any()
        }
        Content::Text(runs) => {
            let piece = |Piece { part, style }| {
                let (text, is_field) = match part {
                    Part::Text(text) => (text, false),
                    Part::Field(field, _) => (field.label(), true),
                };
                view! {
                    <span class:chip=is_field style=piece_style(&report, &style.over(format))>
                        {text}
                    </span>
                }
            };
            Piece::all_in(&runs).into_iter().map(piece).collect_view().into_any()
        }
        Content::Picture(name) if is_figure(&report, &Content::Picture(name.clone())) => {
            figure(name)
        }
        Content::Picture(name) => {
            let picture = Memo::new(move |_| {
                canvas.doc.report().with(|report| report.pictures.get(&name).cloned())
            });
            // Browsers tell a picture's type from its bytes.
            let address =
                |picture: Picture| format!("data:image/png;base64,{}", String::from(picture));
            let is_vector = |picture: &Picture| VectorFormat::of(&picture.0).is_some();
            let vector = Memo::new(move |_| Some((picture.get().filter(is_vector)?, 1)));
            let drawn = canvas.doc.picture_view(vector);
            let source = move || match picture.get()? {
                picture if is_vector(&picture) => Some(drawn.get()?.address),
                picture => Some(address(picture)),
            };
            let pixels = RwSignal::new((1, 1));
            let measure = move |event: web_sys::Event| {
                let image: web_sys::HtmlImageElement = event_target(&event);
                pixels.set((image.natural_width(), image.natural_height()));
            };
            let places = Memo::new(move |_| {
                let report = canvas.doc.report().get();
                let size = canvas.rects.read().get(&id).copied()?;
                Some(
                    report
                        .object(id)?
                        .format
                        .place_picture(pixels.get(), size.moved(-size.left, -size.top)),
                )
            });
            view! {
                <div class="cropped" style=move || places.get().map(|(_, shown)| placed(shown))>
                    <img
                        alt=""
                        draggable="false"
                        on:load=measure
                        src=source
                        style=move || {
                            places
                                .get()
                                .map(|(whole, shown)| placed(whole.moved(-shown.left, -shown.top)))
                        }
                    />
                </div>
            }
            .into_any()
        }
        Content::CrossTab(tab) => super::crosstab::cells(&report, &tab, format),
        Content::Chart(_) | Content::Map(_) => figure(content.label()),
        Content::Cell(_) => content.label().into_any(),
        Content::Subreport(subreport) => view! {
            <span class="subreport-name">
                <crate::ui::Icon name="file-stack" />
                {subreport.name}
            </span>
        }
        .into_any(),
        Content::Line | Content::Box => ().into_any(),
    }
}
