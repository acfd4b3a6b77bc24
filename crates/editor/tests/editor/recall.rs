//! A wizard opens with the choices that made the report.

use beryl_editor::Ranking;

use super::*;

fn base() -> Report {
    Report { tables: vec![orders()], ..Report::default() }
}

#[test]
fn the_standard_wizard_reads_its_choices_back() {
    let month = Group { period: Some(Period::Month), ..Group::new(field("placed")) };
    let plain = Listing {
        title: "Takings".into(),
        fields: ["city", "order_id", "amount"].map(field).into(),
        ..Listing::default()
    };
    let totalled = Listing {
        groups: vec![Group::new(field("country")), month],
        totals: vec![(Operation::Average, field("amount")), (Operation::Sum, field("amount"))],
        ranking: Ranking::Top(5),
        chart: Some(ChartKind::Pie),
        ..plain.clone()
    };
    let letters = Listing {
        header_fields: vec![
            (field("city"), false),
            (field("paid"), true),
            (field("placed"), false),
        ],
        breaks_pages: true,
        ranking: Ranking::Largest,
        ..totalled.clone()
    };
    for listing in [plain, totalled.clone(), letters, Listing { hides_details: true, ..totalled }] {
        for theme in [None].into_iter().chain(TEMPLATES.iter().map(Some)) {
            let made =
                listing.build_in(&base(), theme.map(beryl_editor::Theme::report).as_ref()).unwrap();
            let read = Listing::of(&made);
            assert_eq!(read, listing);
            assert_eq!(read.theme_of(&made).map(|it| it.name), theme.map(|it| it.name));
        }
    }
    assert_eq!(Listing::of(&base()), Listing::usual(&base()));
}

#[test]
fn so_do_the_cross_tab_and_label_wizards() {
    let tabulation = CrossTabulation {
        rows: vec![Group::new(field("city"))],
        totals: vec![(Operation::Count, field("paid")), (Operation::Maximum, field("amount"))],
        chart: Some(ChartKind::Line),
        is_landscape: true,
        ..CrossTabulation::usual(&base())
    };
    assert_eq!(CrossTabulation::of(&tabulation.build(&base()).unwrap()), tabulation);
    let labels = Labels {
        title: "Parcels".into(),
        fields: vec![(field("order_id"), false), (field("city"), false), (field("paid"), true)],
        sheet: LABEL_SHEETS[9].1,
        order: ColumnOrder::DownThenAcross,
        sort: Some(field("city")),
        has_outlines: true,
    };
    assert_eq!(Labels::of(&labels.build(&base()).unwrap()), labels);
}
