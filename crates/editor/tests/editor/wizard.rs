//! The Standard wizard.

use super::*;

fn assert_tidy(report: &Report) {
    for (area, section) in report.sections() {
        for (index, object) in section.objects.iter().enumerate() {
            assert!(
                object.bounds.right() <= report.page.body().width && object.bounds.bottom() <= section.height,
                "{area:?}"
            );
            assert!(section.objects[..index].iter().all(|other| !other.bounds.overlaps(object.bounds)), "{area:?}");
        }
    }
}

#[test]
fn groups_head_their_records_and_sums_sit_under_their_columns() {
    let report =
        Standard { table: orders(), groups: vec!["COUNTRY".into()], sums: vec!["amount".into()] }.build().unwrap();
    assert_tidy(&report);
    let editor = Editor::new(report);
    assert_eq!(labels(&editor, AreaKind::Details), ["order_id", "placed", "shipped_at", "city", "amount", "paid"]);
    assert_eq!(labels(&editor, AreaKind::GroupFooter(1)), ["“Total {Group #1 Name}”", "Sum of amount"]);
    let right = |area, index: usize| section(&editor, area).objects[index].bounds.right();
    assert_eq!(right(AreaKind::ReportFooter, 1), right(AreaKind::Details, 4));
}

#[test]
fn every_field_has_a_place_however_many_there_are() {
    for (count, landscape) in [(1, false), (3, false), (9, true), (40, true), (600, true)] {
        let fields = (0..count).map(|index| FieldDef {
            binary: false,
            name: format!("note_{index}"),
            kind: Kind::String,
            length: 25,
            decimals: 0,
        });
        let report = Standard::new(TableDef { fields: fields.collect(), ..orders() }).build().unwrap();
        assert_eq!((report.details.sections[0].objects.len(), report.page.is_landscape()), (count, landscape));
        assert_tidy(&report);
    }
}

#[test]
fn an_unknown_field_is_named_with_the_known_ones() {
    let error = Standard { groups: vec!["region".into()], ..Standard::new(orders()) }.build().unwrap_err();
    assert!(error.0.starts_with("orders has no field “region”. Its fields are: order_id, placed"));
}
