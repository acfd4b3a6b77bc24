//! The icons that stand for fields, objects and items.

use beryl_folders::ItemKind;
use beryl_model::Content;
use beryl_value::Kind;

pub fn field_icon(kind: Option<Kind>) -> &'static str {
    match kind {
        Some(Kind::Number) => "hash",
        Some(Kind::Currency) => "dollar-sign",
        Some(Kind::String) => "case-sensitive",
        Some(Kind::Boolean) => "toggle-left",
        Some(Kind::Date) => "calendar",
        Some(Kind::Time) => "clock",
        Some(Kind::DateTime) => "calendar-clock",
        None => "triangle-alert",
    }
}

pub fn content_icon(content: &Content) -> &'static str {
    match content {
        Content::Field(_) => "braces",
        Content::Text(_) => "type",
        Content::Chart(_) => "chart-column",
        Content::Map(_) => "map",
        Content::CrossTab(_) => "table-2",
        Content::Cell(_) => "square-dashed",
        Content::Line => "minus",
        Content::Box => "square",
        Content::Subreport(_) => "file-stack",
        Content::Picture(_) => "image",
    }
}

pub fn kind_icon(kind: ItemKind) -> &'static str {
    ["folder", "file-text", "type", "image", "square-function", "code", "list", "orbit", "palette"]
        [kind as usize]
}
