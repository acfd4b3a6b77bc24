//! Draws the report's objects as they are designed: in their formats, with names in place of
//! values.

use std::collections::HashMap;
use std::fmt::Write;

use beryl_editor::{Kinds, Part, Piece};
use beryl_model::{
    Align, Color, Content, Format, LineStyle, Object, ObjectId, Picture, Twips, VerticalAlign,
};
use beryl_model::{FieldRef, OwnFont, Report, Special, Symbology};
use beryl_page::FaceId;
use leptos::prelude::*;

use super::figures::is_figure;
use super::{Canvas, length, placed};
use crate::doc::Typing;

/// The CSS for the letters of a format, in the faces that print them.
pub(super) fn piece_style(report: &Report, format: &Format) -> String {
    let own = OwnFont::find(&report.fonts, &format.font, format.style)
        .map(|(_, font)| FaceId::own(&font.file.0));
    let face = own.unwrap_or_else(|| FaceId::of(&format.font, format.style));
    let pick = |on: bool, word: &'static str| if on { word } else { "" };
    format!(
        "font-style:{};font-weight:{};font-size:{};font-family:{},var(--fallback-fonts);color:{};text-decoration:{} \
         {};",
        if face.italic { "italic" } else { "normal" },
        if face.bold { 700 } else { 400 },
        length(Twips::from_points(format.size)),
        face.css_family(),
        format.color,
        pick(format.underline, "underline"),
        pick(format.strikeout, "line-through"),
    )
}

fn line_name(style: LineStyle) -> &'static str {
    match style {
        LineStyle::None => "none",
        LineStyle::Single => "solid",
        LineStyle::Double => "double",
        LineStyle::Dashed => "dashed",
        LineStyle::Dotted => "dotted",
    }
}

/// A thin black line in a style, for a sample.
pub fn css_line(style: LineStyle) -> String {
    format!("{}px {} #000", if style == LineStyle::Double { 3 } else { 1 }, line_name(style))
}

pub(super) fn stroke(style: LineStyle, width: Twips, color: Color) -> String {
    let lines = if style == LineStyle::Double { 3 } else { 1 };
    format!("max({lines}px, {}) {} {color}", length(width * lines), line_name(style))
}

/// The CSS for text in a format.
pub(super) fn text_style(report: &Report, format: &Format, numeric: bool) -> String {
    let align = match format.align {
        Align::Default if numeric => "right",
        Align::Default => "start",
        Align::Left => "left",
        Align::Center => "center",
        Align::Right => "right",
        Align::Justified => "justify",
    };
    let vertical = match format.vertical_align {
        VerticalAlign::Top => "start",
        VerticalAlign::Middle => "safe center",
        VerticalAlign::Bottom => "safe end",
    };
    let turn = match (format.rotation + 45) / 90 % 4 {
        1 => "writing-mode:vertical-rl;rotate:180deg;",
        2 => "rotate:180deg;",
        3 => "writing-mode:vertical-rl;",
        _ => "",
    };
    // Lines under and through the text are the pieces' own, so that one piece can be without them.
    piece_style(report, &Format { underline: false, strikeout: false, ..format.clone() })
        + &format!(
            "text-align:{align};align-content:{vertical};padding-inline:{} \
             {};text-indent:{};line-height:{};letter-spacing:{};{turn}",
            length(format.padding + format.start_indent),
            length(format.padding + format.end_indent),
            length(format.first_indent - format.start_indent),
            format.line_spacing * 1.15,
            length(format.letter_spacing),
        )
}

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
        let report = doc.report.get();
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
                    .map(|(object, numeric)| style(&doc.report.read_untracked(), object, *numeric))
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
                class:being-typed=move || doc.typing.get() == Some(Typing::Existing(id))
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
                doc.report
                    .with(|report| report.objects().map(|object| object.id).collect::<Vec<_>>())
            }
            key=|id| *id
            children=view_of
        />
    }
}

fn inside(canvas: Canvas, id: ObjectId, content: Content, format: &Format) -> AnyView {
    let report = canvas.doc.report.get_untracked();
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
                Some(canvas.doc.report.read().properties.title.clone())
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
                canvas.doc.report.with(|report| report.pictures.get(&name).cloned())
            });
            // Browsers tell a picture's type from its bytes.
            let address =
                |picture: Picture| format!("data:image/png;base64,{}", String::from(picture));
            let pixels = RwSignal::new((1, 1));
            let measure = move |event: web_sys::Event| {
                let image: web_sys::HtmlImageElement = event_target(&event);
                pixels.set((image.natural_width(), image.natural_height()));
            };
            let places = Memo::new(move |_| {
                let report = canvas.doc.report.get();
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
                        src=move || picture.get().map(address)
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
