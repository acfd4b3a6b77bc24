//! The subset of HTML that editors of notes and descriptions write.

use beryl_model::{Color, Styling};

use super::{DEEPEST, windows_letter};
use crate::text::TextBlock;

const BLOCKS: &[&str] = &[
    "p",
    "div",
    "li",
    "ul",
    "ol",
    "tr",
    "table",
    "blockquote",
    "pre",
    "hr",
    "h1",
    "h2",
    "h3",
    "h4",
    "h5",
    "h6",
];
/// Their content is not text for a reader.
const HIDDEN: &[&str] =
    &["script", "style", "head", "title", "svg", "iframe", "object", "template"];
const EMPTY: &[&str] = &["br", "hr", "img", "meta", "link", "input", "col", "wbr"];
const COLORS: &[(&str, Color)] = &[
    ("black", Color(0, 0, 0)),
    ("white", Color(255, 255, 255)),
    ("red", Color(255, 0, 0)),
    ("green", Color(0, 128, 0)),
    ("blue", Color(0, 0, 255)),
    ("gray", Color(128, 128, 128)),
    ("maroon", Color(128, 0, 0)),
    ("navy", Color(0, 0, 128)),
    ("purple", Color(128, 0, 128)),
    ("teal", Color(0, 128, 128)),
    ("orange", Color(255, 165, 0)),
];

struct Open {
    name: String,
    style: Styling,
    /// The items so far, in a list.
    items: u32,
}

pub(super) fn write(block: &mut TextBlock, mut rest: &str, size: f64) {
    let mut open: Vec<Open> = Vec::new();
    while !rest.is_empty() {
        let is_tag = rest.strip_prefix('<').is_some_and(|after| {
            after.starts_with(|next: char| next.is_ascii_alphabetic() || "/!?".contains(next))
        });
        if !is_tag {
            let end = rest
                .char_indices()
                .skip(1)
                .find(|(_, letter)| *letter == '<')
                .map_or(rest.len(), |(at, _)| at);
            if !open.iter().any(|tag| HIDDEN.contains(&&*tag.name)) {
                write_text(block, &rest[..end]);
            }
            rest = &rest[end..];
            continue;
        }
        let (tag, after) = rest[1..]
            .split_once(if rest.starts_with("<!--") { "-->" } else { ">" })
            .unwrap_or(("", ""));
        rest = after;
        let inner = tag.trim_start_matches('/');
        let name = inner
            [..inner.find(|letter: char| !letter.is_ascii_alphanumeric()).unwrap_or(inner.len())]
            .to_ascii_lowercase();
        if name == "br"
            || BLOCKS.contains(&&*name)
                && !block.text.is_empty()
                && !block.text.ends_with(['\n', '\t'])
        {
            block.text.push('\n');
        }
        if tag.starts_with('/') {
            open.truncate(open.iter().rposition(|other| other.name == name).unwrap_or(open.len()));
        } else if !name.is_empty()
            && !EMPTY.contains(&&*name)
            && !tag.ends_with('/')
            && open.len() < DEEPEST
        {
            match (&*name, open.iter_mut().rfind(|list| list.name == "ol" || list.name == "ul")) {
                ("li", Some(list)) if list.name == "ol" => {
                    list.items += 1;
                    block.text.push_str(&format!("{}. ", list.items));
                }
                ("li", _) => block.text.push_str("• "),
                ("td" | "th", _) if !block.text.is_empty() && !block.text.ends_with('\n') => {
                    block.text.push('\t')
                }
                _ => {}
            }
            let outer = open.last().map(|outer| outer.style.clone()).unwrap_or_default();
            open.push(Open { style: style_of(&name, inner, outer, size), name, items: 0 });
        }
        block.style(open.last().map(|inner| inner.style.clone()).unwrap_or_default());
    }
}

/// Runs of white space are one space, and none at the start of a line.
fn write_text(block: &mut TextBlock, mut text: &str) {
    while let Some(first) = text.chars().next() {
        let named = text.strip_prefix('&').and_then(|after| {
            let end = after.bytes().take(10).position(|byte| byte == b';')?;
            Some((entity(&after[..end])?, end + 2))
        });
        let (letter, length) = named.unwrap_or((first, first.len_utf8()));
        if !letter.is_ascii_whitespace() {
            block.text.push(letter);
        } else if !block.text.is_empty() && !block.text.ends_with([' ', '\n', '\t']) {
            block.text.push(' ');
        }
        text = &text[length..];
    }
}

fn entity(name: &str) -> Option<char> {
    /// The names of U+00A0 to U+00FF, in order.
    const LATIN: &str = "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg \
         plusmn sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 \
         iquest Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml \
         Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave \
         Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil \
         egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde \
         ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml";
    const OTHERS: &str = "amp& lt< gt> quot\" apos' ndash– mdash— lsquo‘ rsquo’ ldquo“ rdquo” bull• hellip… \
         euro€ trade™";
    match name.strip_prefix('#') {
        Some(number) => windows_letter(
            number
                .strip_prefix(['x', 'X'])
                .map_or_else(|| number.parse(), |hex| u32::from_str_radix(hex, 16))
                .ok()?,
        ),
        None => (LATIN
            .split(' ')
            .position(|known| known == name)
            .and_then(|index| char::from_u32(0xa0 + index as u32)))
        .or_else(|| {
            OTHERS.split(' ').find_map(|known| {
                known
                    .strip_prefix(name)?
                    .parse()
                    .ok()
                    .filter(|letter: &char| !letter.is_ascii_alphabetic())
            })
        }),
    }
}

fn attribute<'a>(tag: &'a str, name: &str) -> Option<&'a str> {
    let value = &tag[tag.to_ascii_lowercase().find(&format!(" {name}="))? + name.len() + 2..];
    match value.chars().next().filter(|quote| matches!(quote, '"' | '\'')) {
        Some(quote) => value[1..].split(quote).next(),
        None => value.split(' ').next(),
    }
}

fn color(text: &str) -> Option<Color> {
    let text = text.trim().to_ascii_lowercase();
    if let Some(parts) = text.strip_prefix("rgb(") {
        let mut parts = parts.split([',', ')']).map(|part| part.trim().parse().ok());
        return Some(Color(parts.next()??, parts.next()??, parts.next()??));
    }
    let short = text
        .strip_prefix('#')
        .filter(|digits| digits.len() == 3)
        .map(|digits| digits.chars().flat_map(|digit| [digit; 2]).collect::<String>());
    COLORS
        .iter()
        .find(|(name, _)| *name == text)
        .map(|(_, color)| *color)
        .or_else(|| short.map_or(text, |long| format!("#{long}")).parse().ok())
}

fn style_of(name: &str, tag: &str, mut style: Styling, base: f64) -> Styling {
    let family = |list: &str| {
        list.split(',').next().map(|first| first.trim().trim_matches(['"', '\'']).to_owned())
    };
    match name {
        "b" | "strong" | "th" | "h4" | "h5" | "h6" => style.bold = Some(true),
        "h1" | "h2" | "h3" => {
            (style.bold, style.size) =
                (Some(true), Some(base * [2.0, 1.5, 1.17][usize::from(name.as_bytes()[1] - b'1')]))
        }
        "i" | "em" | "cite" => style.italic = Some(true),
        "u" | "ins" => style.underline = Some(true),
        "s" | "strike" | "del" => style.strikeout = Some(true),
        "small" | "big" => {
            style.size = Some(style.size.unwrap_or(base) * if name == "big" { 1.2 } else { 0.83 })
        }
        "code" | "tt" | "pre" => style.font = Some("Courier New".to_owned()),
        "font" => {
            let step = attribute(tag, "size").and_then(|step| {
                [8.0, 10.0, 12.0, 14.0, 18.0, 24.0, 36.0]
                    .get(step.parse::<usize>().ok()?.checked_sub(1)?)
                    .copied()
            });
            style.size = step.or(style.size);
            style.color = attribute(tag, "color").and_then(color).or(style.color);
            style.font = attribute(tag, "face").and_then(family).or(style.font);
        }
        _ => {}
    }
    for (property, value) in attribute(tag, "style")
        .unwrap_or_default()
        .split(';')
        .filter_map(|rule| rule.split_once(':'))
    {
        let value = value.trim();
        let outer = style.size.unwrap_or(base);
        let length = |unit: &str, points: f64| {
            Some(
                value.strip_suffix(unit)?.parse::<f64>().ok().filter(|size| size.is_finite())?
                    * points,
            )
        };
        match property.trim().to_ascii_lowercase().as_str() {
            "color" => style.color = color(value).or(style.color),
            "font-family" => style.font = family(value),
            "font-size" => {
                style.size = length("pt", 1.0)
                    .or(length("px", 0.75))
                    .or(length("em", outer))
                    .or(length("%", outer / 100.0))
                    .or(style.size)
            }
            "font-weight" => {
                style.bold = Some(
                    value.starts_with("bold")
                        || value.parse().is_ok_and(|weight: u32| weight >= 600),
                )
            }
            "font-style" => style.italic = Some(value != "normal"),
            "text-decoration" => {
                (style.underline, style.strikeout) =
                    (Some(value.contains("underline")), Some(value.contains("line-through")))
            }
            _ => {}
        }
    }
    style
}
