//! A page as SVG with real text, measured in twips. Whatever shows it must provide the shipped
//! fonts.

use std::fmt::{self, Write};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use beryl_model::Rect;
use beryl_page::{
    Face, Family, GlyphRun, Image, Item, Mark, Origin, Owner, Page, Path, Point, Segment,
};

use beryl_page::{is_safe_link, linked_page, linked_report};

use crate::escape::Escaped;

/// The attributes of stationery, which the pointer and a screen reader pass over.
const UNTOUCHABLE: &str =
    r#" class="stationery" aria-hidden="true" style="pointer-events:none;user-select:none""#;

/// One `<svg>` element. Each object's marks carry `data-object`.
pub fn svg(page: &Page) -> String {
    Drawing { page, address_of: &|_| None, is_on_screen: false }.to_string()
}

/// As [`svg`], for the preview: it shows pre-printed stationery, and a picture that has an address
/// is not put inside the element.
pub fn svg_with_links<'a>(page: &'a Page, address_of: AddressOf<'a>) -> String {
    Drawing { page, address_of, is_on_screen: true }.to_string()
}

type AddressOf<'a> = &'a dyn Fn(&Image) -> Option<String>;

/// An address that has the picture inside it.
pub fn data_address(image: &Image) -> String {
    format!("data:{};base64,{}", image.format.media_type(), STANDARD.encode(&image.bytes))
}

/// The CSS that gives a browser a face, with its file inside.
pub fn font_rule(face: &Face) -> String {
    let weight = if face.id.bold { 700 } else { 400 };
    let style = if face.id.italic { "italic" } else { "normal" };
    let family = face.id.css_family();
    let file = STANDARD.encode(face.bytes());
    format!(
        "@font-face{{font-family:'{family}';font-weight:{weight};font-style:{style};\
         src:url(data:font/ttf;base64,{file})}}"
    )
}

/// A file of its own: on white, at the paper's size, and with the fonts that it uses inside it.
pub(crate) fn svg_file(page: &Page) -> String {
    let faces: std::collections::BTreeMap<_, _> =
        page.runs().map(|(_, run)| page.face_of(run)).map(|face| (face.id, face)).collect();
    let rules = faces.into_values().map(|face| font_rule(face));
    let width = page.width.points();
    let height = page.height.points();
    let rules = rules.collect::<String>();
    let inside =
        format!(r#"><style>{rules}</style><rect width="100%" height="100%" fill="white"/>"#);
    svg(page).replacen('>', &format!(r#" width="{width}pt" height="{height}pt"{inside}"#), 1)
}

struct Drawing<'a> {
    page: &'a Page,
    address_of: AddressOf<'a>,
    is_on_screen: bool,
}

impl Drawing<'_> {
    fn href(&self, image: &Image) -> String {
        match (self.address_of)(image) {
            Some(address) => Escaped(&address).to_string(),
            None => data_address(image),
        }
    }
}

impl fmt::Display for Drawing<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let page = self.page;
        // The browser is to place glyphs as our shaper does: unhinted, unkerned, and with no
        // optional ligatures.
        write!(
            out,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {} {}\" \
             text-rendering=\"geometricPrecision\" xml:space=\"preserve\" \
             style=\"font-kerning:none;font-variant:no-common-ligatures no-contextual;\
             font-feature-settings:normal;font-weight:400;font-style:normal;letter-spacing:0;\
             direction:ltr\">",
            page.width.0, page.height.0
        )?;
        // A link covers its object's tip, so it shows the same text.
        let mut clips = 0;
        let mut tip = None::<(Rect, &str)>;
        // A figure's marks take their object from it. This is how many clips were open outside it.
        let mut figure = None;
        let mut datum = None;
        for items in page.items.chunk_by(share_a_line) {
            let Item { origin, mark } = &items[0];
            let object = Object(if figure.is_some() { Origin::default() } else { *origin });
            match mark {
                _ if !self.is_on_screen && !items[0].is_printed() => {}
                Mark::Text(run) => line(out, page, items, run, figure.is_some())?,
                Mark::Fill(rect, color) => {
                    // Snapped to pixels, one that is thinner than a pixel can vanish.
                    let class =
                        if rect.width.min(rect.height).0 < 30 { r#" class="thin""# } else { "" };
                    write!(
                        out,
                        r#"<rect{object}{} fill="{color}"{class}/>"#,
                        BoxAttributes(*rect)
                    )?;
                }
                Mark::Path(shape) | Mark::Wash(shape) => {
                    path(out, object, shape)?;
                    if matches!(mark, Mark::Wash(_)) {
                        write!(out, r#" fill-opacity="{}""#, Mark::WASH)?;
                    }
                    match datum.take() {
                        Some((tip, of)) => {
                            let class = if of == Owner::Report { "datum" } else { "datum drills" };
                            write!(
                                out,
                                r#" class="{class}" pointer-events="all"><title>{}</title></path>"#,
                                Escaped(tip)
                            )?;
                        }
                        None => out.write_str("/>")?,
                    }
                }
                Mark::Datum(tip, of) => datum = Some((&**tip, *of)),
                Mark::Image(rect, image) => write!(
                    out,
                    r#"<image{object}{}{} preserveAspectRatio="none" href="{}"/>"#,
                    if matches!(origin.owner, Owner::Stationery { .. }) { UNTOUCHABLE } else { "" },
                    BoxAttributes(*rect),
                    self.href(image)
                )?,
                Mark::Clip(rect) | Mark::Figure(rect, _) => {
                    // Named by its shape, so that pages shown in one document cannot confuse
                    // theirs.
                    let id = format!(
                        "clip_{}_{}_{}_{}",
                        rect.left.0, rect.top.0, rect.width.0, rect.height.0
                    );
                    let place = BoxAttributes(*rect);
                    write!(
                        out,
                        r#"<clipPath id="{id}"><rect{place}/></clipPath><g clip-path="url(#{id})""#
                    )?;
                    if let Mark::Figure(_, about) = mark {
                        write!(
                            out,
                            r#"{object} class="figure" role="img" aria-label="{}">"#,
                            Escaped(about)
                        )?;
                        write!(out, r#"<rect class="extent"{place} fill-opacity="0"/"#)?;
                        figure = Some(clips);
                    }
                    out.write_char('>')?;
                    clips += 1;
                }
                Mark::Turn(Point { x, y }, degrees) => {
                    write!(
                        out,
                        r#"<g transform="rotate({} {} {})">"#,
                        -i32::from(*degrees),
                        x.0,
                        y.0
                    )?;
                    clips += 1;
                }
                Mark::Fade(percent) => {
                    write!(
                        out,
                        r#"<g fill-opacity="{}"{UNTOUCHABLE}>"#,
                        f32::from(*percent) / 100.0
                    )?;
                    clips += 1;
                }
                Mark::EndClip if clips > 0 => {
                    out.write_str("</g>")?;
                    clips -= 1;
                    figure.take_if(|outside| *outside == clips);
                }
                Mark::Link(rect, address)
                    if is_safe_link(address) || linked_report(address).is_some() =>
                {
                    let in_app = linked_report(address).map(|name| {
                        name.bytes().fold("#/named/".to_owned(), |route, byte| {
                            format!("{route}%{byte:02X}")
                        })
                    });
                    let address = Escaped(in_app.as_deref().unwrap_or(address));
                    write!(
                        out,
                        "<a href=\"{address}\" target=\"_blank\" rel=\"noopener noreferrer\">\
                         <rect{object}{} fill-opacity=\"0\"/>",
                        BoxAttributes(*rect)
                    )?;
                    if let Some((_, text)) = tip.take().filter(|(area, _)| area == rect) {
                        write!(out, "<title>{}</title>", Escaped(text))?;
                    }
                    out.write_str("</a>")?;
                }
                Mark::Tip(rect, text) => {
                    tip = Some((*rect, text));
                    write!(
                        out,
                        r#"<rect{object}{} fill-opacity="0"><title>{}</title></rect>"#,
                        BoxAttributes(*rect),
                        Escaped(text)
                    )?;
                }
                // It is no `<a>`, since the app's own addresses begin with `#` too.
                Mark::Link(rect, address) => {
                    if let Some(number) = linked_page(address) {
                        write!(
                            out,
                            "<rect{object}{} fill-opacity=\"0\" cursor=\"pointer\" \
                             data-to-page=\"{number}\"><title>Go to page {number}</title></rect>",
                            BoxAttributes(*rect)
                        )?;
                    }
                }
                Mark::EndClip => {}
            }
        }
        write!(out, "{}</svg>", "</g>".repeat(clips))
    }
}

/// A browser copies each `<text>` as a line, so the plain runs on one baseline share one.
fn share_a_line(a: &Item, b: &Item) -> bool {
    let (Mark::Text(a), Mark::Text(b)) = (&a.mark, &b.mark) else { return false };
    let is_plain = |run: &GlyphRun| run.shaped.is_none() && run.stretch == 1.0;
    a.at.y == b.at.y && is_plain(a) && is_plain(b)
}

fn line(
    out: &mut fmt::Formatter,
    page: &Page,
    items: &[Item],
    first: &GlyphRun,
    is_in_figure: bool,
) -> fmt::Result {
    // Browsers give <text> a white-space of its own, which would close up spaces that were
    // measured. Its size is that of the gaps between runs. Firefox shrinks any run that is over ten
    // times as large as they are.
    let y = first.at.y.0;
    let family = page.face_of(first).id.css_family();
    let size = first.size.0;
    write!(
        out,
        r#"<text y="{y}" font-family="{family}" font-size="{size}" style="white-space:pre""#
    )?;
    let right_to_left = first.shaped.as_ref().is_some_and(|shaped| shaped.right_to_left);
    if right_to_left {
        out.write_str(r#" direction="rtl""#)?;
    }
    if first.shaped.as_ref().is_some_and(|shaped| !shaped.missing.is_empty()) {
        // The browser will borrow glyphs from fonts of other widths.
        let length = (first.width.0 as f32 / first.stretch).round();
        write!(out, r#" textLength="{length}" lengthAdjust="spacingAndGlyphs""#)?;
    }
    if first.stretch != 1.0 {
        // About the end where the text starts, which so stays in place.
        let start = if right_to_left { first.at.x + first.width } else { first.at.x };
        let shift = start.0 as f32 * (1.0 - first.stretch);
        write!(out, r#" transform="matrix({:.5} 0 0 1 {shift:.1} 0)""#, first.stretch)?;
    }
    out.write_char('>')?;
    for (index, item) in items.iter().enumerate() {
        let Mark::Text(run) = &item.mark else { continue };
        let face = page.face_of(run).id;
        let text = page.text_of(run);
        let generic = match face.family {
            Family::Tinos => "serif",
            Family::Cousine => "monospace",
            _ => "sans-serif",
        };
        let x = if right_to_left { run.at.x + run.width } else { run.at.x };
        let object = Object(if is_in_figure { Origin::default() } else { item.origin });
        let family = face.css_family();
        write!(
            out,
            r#"<tspan{object} x="{}" font-family="{family},{generic}" font-size="{}""#,
            x.0, run.size.0
        )?;
        out.write_str(if face.bold { r#" font-weight="700""# } else { "" })?;
        out.write_str(if face.italic { r#" font-style="italic""# } else { "" })?;
        if let Some(shaped) = run.shaped.as_ref().filter(|shaped| shaped.spacing != 0) {
            let em = f64::from(page.face_of(run).metrics.units_per_em);
            write!(
                out,
                r#" letter-spacing="{:.2}""#,
                f64::from(shaped.spacing) * f64::from(run.size.0) / em
            )?;
        }
        write!(out, r#" fill="{}">{}</tspan>"#, run.color, Escaped(text))?;
        // A change of style within a word is no gap.
        let touches = |next: &Item| {
            next.origin == item.origin
                && matches!(&next.mark, Mark::Text(next) if (next.at.x - run.at.x - run.width).abs().0 <= 2)
        };
        if items.get(index + 1).is_some_and(|next| !touches(next)) && !text.ends_with(' ') {
            out.write_char(' ')?;
        }
    }
    out.write_str("</text>")
}

/// Leaves its tag open.
fn path(out: &mut fmt::Formatter, object: Object, path: &Path) -> fmt::Result {
    write!(out, r#"<path{object} d=""#)?;
    let at = |Point { x, y }| format!("{} {}", x.0, y.0);
    for segment in &path.segments {
        match *segment {
            Segment::Move(to) => write!(out, "M{}", at(to))?,
            Segment::Line(to) => write!(out, "L{}", at(to))?,
            Segment::Curve(a, b, to) => write!(out, "C{} {} {}", at(a), at(b), at(to))?,
            Segment::Close => out.write_char('Z')?,
        }
    }
    write!(out, r#"" fill="{}""#, path.fill.map_or("none".to_owned(), String::from))?;
    if let Some(stroke) = path.stroke {
        write!(out, r#" stroke="{}" stroke-width="{}""#, stroke.color, stroke.width.0)?;
        if let Some(dash) = stroke.dash {
            write!(out, r#" stroke-dasharray="{} {}""#, dash.on.0, dash.off.0)?;
        }
        out.write_str(if stroke.is_round { r#" stroke-linejoin="round""# } else { "" })?;
    }
    Ok(())
}

#[derive(Clone, Copy)]
struct Object(Origin);

impl fmt::Display for Object {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.object.map_or(Ok(()), |id| write!(out, r#" data-object="{}""#, id.0))
    }
}

struct BoxAttributes(Rect);

impl fmt::Display for BoxAttributes {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Rect { left, top, width, height } = self.0;
        write!(
            out,
            r#" x="{}" y="{}" width="{}" height="{}""#,
            left.0,
            top.0,
            width.0.max(0),
            height.0.max(0)
        )
    }
}
