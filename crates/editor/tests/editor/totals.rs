//! Where totals go, and the words that say what each is.

use super::wizards::assert_tidy;
use super::*;

/// The labels of a section's objects, a line at a time and from the left.
fn lines(section: &Section) -> Vec<String> {
    let mut objects: Vec<_> = section.objects.iter().collect();
    objects.sort_by_key(|it| (it.bounds.top, it.bounds.left));
    let line =
        |line: &[&Object]| line.iter().map(|it| it.content.label()).collect::<Vec<_>>().join(" | ");
    objects.chunk_by(|a, b| a.bounds.top == b.bounds.top).map(line).collect()
}

fn listing(fields: &[&str], totals: &[(Operation, &str)], hides_details: bool) -> Report {
    let listing = Listing {
        fields: fields.iter().map(|name| field(name)).collect(),
        groups: vec![Group::new(field("country"))],
        totals: totals.iter().map(|(operation, name)| (*operation, field(name))).collect(),
        hides_details,
        ..Listing::default()
    };
    listing.build(&Report { tables: vec![orders()], ..Report::default() }).unwrap()
}

#[test]
fn only_sums_share_a_line_in_whichever_order_they_come() {
    let mut editor = editor();
    for (name, left) in [("placed", 4000), ("order_id", 6000), ("amount", 8000)] {
        put(&mut editor, name, left);
    }
    for (operation, name) in [
        (Operation::Maximum, "placed"),
        (Operation::Sum, "amount"),
        (Operation::Count, "placed"),
        (Operation::Sum, "order_id"),
    ] {
        editor.insert_summary(operation, &field(name), &[None]).unwrap();
    }
    let expected = [
        "“Maximum of Placed” | Maximum of placed",
        "“Grand total” | Sum of order_id | Sum of amount",
        "“Count of Placed” | Count of placed",
    ];
    assert_eq!(lines(section(&editor, AreaKind::ReportFooter)), expected);
    assert_tidy(editor.report());
}

#[test]
fn a_total_of_the_first_column_or_of_none_is_named() {
    let mut editor = editor();
    put(&mut editor, "order_id", 0);
    editor.insert_summary(Operation::Count, &field("order_id"), &[None]).unwrap();
    editor.insert_summary(Operation::Sum, &field("amount"), &[None]).unwrap();
    let expected = ["“Count of Order ID” | Count of order_id", "“Sum of Amount” | Sum of amount"];
    assert_eq!(lines(section(&editor, AreaKind::ReportFooter)), expected);
}

#[test]
fn a_label_follows_its_total_unless_the_user_wrote_it() {
    let mut editor = editor();
    put(&mut editor, "amount", 6000);
    editor.insert_summary(Operation::Sum, &field("amount"), &[None]).unwrap();
    let total = editor.selection().objects()[0];
    let label = section(&editor, AreaKind::ReportFooter).objects[0].id;
    editor.set_field(total, FieldRef::summary(Operation::Average, field("amount"), None)).unwrap();
    assert_eq!(labels(&editor, AreaKind::ReportFooter)[0], "“Average of Amount”");
    editor.set_text(label, vec![Run::Text("Typical".into())]).unwrap();
    editor.set_field(total, FieldRef::summary(Operation::Median, field("amount"), None)).unwrap();
    assert_eq!(labels(&editor, AreaKind::ReportFooter)[0], "“Typical”");
}

#[test]
fn totals_alone_are_one_line_with_a_heading_over_each() {
    let totals = [
        (Operation::Count, "order_id"),
        (Operation::Sum, "amount"),
        (Operation::Average, "amount"),
    ];
    for fields in [
        &[][..],
        &["order_id"],
        &["amount", "city"],
        &["order_id", "placed", "city", "amount", "paid"],
    ] {
        let report = listing(fields, &totals, true);
        let headings = &report.page_header.sections[0];
        let row = &report.groups[0].footer.sections[0];
        assert_eq!(
            lines(headings),
            ["“Country” | “Amount” | “Count of Order ID” | “Average of Amount”"],
            "{fields:?}"
        );
        assert_eq!(
            lines(row),
            ["“{Group #1 Name}” | Sum of amount | Count of order_id | Average of amount"]
        );
        let rights = |section: &Section| {
            section.objects[1..].iter().map(|it| it.bounds.right()).collect::<Vec<_>>()
        };
        assert_eq!(rights(headings), rights(row), "{fields:?}");
        let details = report.details.sections[0].objects.iter().flat_map(Object::fields);
        assert_eq!(details.filter(|it| matches!(it, FieldRef::Summary(_))).count(), 0);
        assert_tidy(&report);
    }
}

#[test]
fn no_two_totals_of_a_listing_overlap_and_all_but_sums_are_named() {
    let names = ["order_id", "amount", "city", "placed"];
    for turn in 0..names.len() {
        for count in 1..=names.len() {
            let fields: Vec<_> = names.iter().copied().cycle().skip(turn).take(count).collect();
            let mut totals: Vec<_> = names.iter().map(|name| (Operation::Maximum, *name)).collect();
            totals.extend([(Operation::Sum, "amount"), (Operation::Sum, "order_id")]);
            let report = listing(&fields, &totals, false);
            assert_tidy(&report);
            let lines = lines(&report.report_footer.sections[0]);
            assert_eq!(
                lines.iter().filter(|line| line.starts_with("“Maximum of")).count(),
                4,
                "{lines:?}"
            );
            assert_eq!(lines.len(), 5, "{lines:?}");
        }
    }
}
