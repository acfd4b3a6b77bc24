//! The designer, driven by scripted presses, drags and commands.
#![cfg(test)]

mod accessibility;
mod columns;
mod commands;
mod crosstabs;
mod derived;
mod fitting;
mod formula_expert;
mod gestures;
mod history;
mod olap;
mod pictures;
mod plots;
mod recall;
mod repository;
mod rules;
mod shaping;
mod stationery;
mod styles;
mod tables;
mod templates;
mod totals;
mod updating;
mod wizards;

use beryl_editor::*;
use beryl_model::*;
use beryl_value::Kind;

fn orders() -> TableDef {
    let fields = [
        ("order_id", Kind::Number, 5, 0),
        ("placed", Kind::Date, 10, 0),
        ("shipped_at", Kind::DateTime, 19, 0),
        ("country", Kind::String, 12, 0),
        ("city", Kind::String, 14, 0),
        ("amount", Kind::Number, 4, 2),
        ("paid", Kind::Boolean, 5, 0),
    ];
    let fields = fields.map(|(name, kind, length, decimals)| FieldDef {
        name: name.into(),
        kind,
        length,
        decimals,
        binary: false,
        unit: None,
    });
    TableDef { name: "orders".into(), source: Source::file("orders.csv"), fields: fields.into() }
}

fn field(name: &str) -> FieldRef {
    FieldRef::database("orders", name)
}

fn editor() -> Editor {
    Editor::new(Report { tables: vec![orders()], ..blank_report() })
}

fn section(editor: &Editor, area: AreaKind) -> &Section {
    &editor.report().area(area).unwrap().sections[0]
}

fn labels(editor: &Editor, area: AreaKind) -> Vec<String> {
    section(editor, area).objects.iter().map(|object| object.content.label()).collect()
}

/// Puts a field in Details, 1,440 twips wide.
fn put(editor: &mut Editor, name: &str, left: i32) -> ObjectId {
    editor.insert_field_at(field(name), editor.details(), Rect::new(left, 0, 1440, 270)).unwrap();
    editor.selection().objects()[0]
}

fn bounds(editor: &Editor, id: ObjectId) -> Rect {
    editor.report().object(id).unwrap().bounds
}

fn heading(editor: &Editor, id: ObjectId) -> &Object {
    editor.report().objects().find(|object| object.heading_of == Some(id)).unwrap()
}
