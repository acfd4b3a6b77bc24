//! Columns that move as one.

use AreaKind::{Details as D, GroupFooter as GF, PageHeader as PH, ReportFooter as RF};

use super::gestures::{at, drag};
use super::*;

/// Order, city and amount across the page, with totals of the amount by country.
pub fn listing() -> Editor {
    let listing = Listing {
        title: "Orders".into(),
        fields: ["order_id", "city", "amount"].map(field).into(),
        groups: vec![Group::new(field("country"))],
        totals: vec![(Operation::Sum, field("amount"))],
        ..Listing::default()
    };
    Editor::new(listing.build(&Report { tables: vec![orders()], ..blank_report() }).unwrap())
}

fn find<'a>(editor: &'a Editor, area: AreaKind, label: &str) -> &'a Object {
    section(editor, area).objects.iter().find(|it| it.content.label().contains(label)).unwrap()
}

fn order(editor: &Editor, area: AreaKind) -> Vec<String> {
    let mut objects = section(editor, area).objects.clone();
    objects.retain(|object| object.content != Content::Line);
    objects.sort_by_key(|object| object.bounds.left);
    objects.iter().map(|object| object.content.label()).collect()
}

/// Nothing overlaps or passes the margin, headings are over their fields, and totals end with theirs.
fn assert_in_line(editor: &Editor) {
    let report = editor.report();
    assert_eq!(report.overhang(), None);
    for (area, section) in report.sections() {
        let cells: Vec<_> =
            section.objects.iter().filter(|it| it.content != Content::Line).collect();
        for (index, object) in cells.iter().enumerate() {
            assert!(cells[..index].iter().all(|it| !it.bounds.overlaps(object.bounds)), "{area:?}");
            if let Some(field) = object.heading_of {
                let own = bounds(editor, field);
                assert_eq!((object.bounds.left, object.bounds.width), (own.left, own.width));
            }
            if let Content::Field(FieldRef::Summary(total)) = &object.content {
                assert_eq!(
                    object.bounds.right(),
                    find(editor, D, &total.field.label()).bounds.right()
                );
            }
        }
    }
    assert_eq!(editor.table().unwrap().right(), report.page.body().width);
}

fn select(editor: &mut Editor, area: AreaKind, label: &str) {
    editor.select(Selection::Objects(vec![find(editor, area, label).id]));
}

fn assert_one_step(mut editor: Editor) {
    editor.undo();
    assert_eq!(editor.report(), listing().report());
}

#[test]
fn a_field_dropped_between_two_columns_gets_room_and_a_heading() {
    let mut editor = listing();
    let edge = find(&editor, D, "amount").bounds.left.0;
    editor.carry(field("placed"));
    editor.drag(at(&editor, D, edge + 30, 100));
    assert!(editor.feedback().moved.iter().any(|(id, _)| *id == find(&editor, D, "city").id));
    editor.release(at(&editor, D, edge + 30, 100)).unwrap();
    assert_eq!(order(&editor, D), ["order_id", "city", "placed", "amount"]);
    assert_eq!(order(&editor, PH), ["“Order ID”", "“City”", "“Placed”", "“Amount”"]);
    assert_eq!(find(&editor, PH, "Placed").format.color, find(&editor, PH, "City").format.color);
    assert_in_line(&editor);
    assert_one_step(editor);
}

#[test]
fn a_dragged_heading_takes_its_field_and_totals_and_the_labels_give_way() {
    let mut editor = listing();
    let from = find(&editor, PH, "Amount").bounds.left.0 + 300;
    drag(&mut editor, (PH, from, 100), (PH, 100, 100));
    assert_eq!(order(&editor, D), ["amount", "order_id", "city"]);
    assert_eq!(order(&editor, RF), ["Sum of amount", "“Grand total”"]);
    assert_in_line(&editor);
    assert_one_step(editor);
}

#[test]
fn with_alt_an_object_goes_alone() {
    let mut editor = listing();
    let total = find(&editor, GF(1), "Sum").bounds;
    let from = find(&editor, D, "amount").bounds.left.0 + 300;
    let alone = |pointer| Pointer { alone: true, free: true, ..pointer };
    editor.press(alone(at(&editor, D, from, 100)));
    editor.release(alone(at(&editor, D, from - 1001, 100))).unwrap();
    assert_eq!(find(&editor, D, "amount").bounds.left.0, from - 1301);
    assert_eq!(find(&editor, GF(1), "Sum").bounds, total);
}

#[test]
fn deleting_a_field_takes_its_totals_and_closes_the_gap() {
    let mut editor = listing();
    select(&mut editor, D, "city");
    editor.delete_with_columns().unwrap();
    assert_eq!(order(&editor, PH), ["“Order ID”", "“Amount”"]);
    assert_in_line(&editor);
    assert_one_step(editor);

    let mut editor = listing();
    select(&mut editor, PH, "Amount");
    editor.delete_column().unwrap();
    assert_eq!(order(&editor, RF), [""; 0]);
    assert_in_line(&editor);
}

#[test]
fn headings_are_found_by_where_they_lie() {
    let mut editor = listing();
    editor.change("", |report| report.objects_mut().for_each(|it| it.heading_of = None)).unwrap();
    select(&mut editor, D, "order_id");
    editor.step_column(true).unwrap();
    assert_eq!(order(&editor, PH), ["“City”", "“Order ID”", "“Amount”"]);
}

#[test]
fn rules_stay_between_the_columns() {
    let mut editor = listing();
    [TableLook::ColumnRules, TableLook::RowRules]
        .into_iter()
        .for_each(|it| editor.toggle_look(it).unwrap());
    let assert_ruled = |editor: &Editor| {
        let lines = section(editor, D).objects.iter().filter(|it| it.content == Content::Line);
        let mut rules: Vec<_> =
            lines.filter(|it| it.bounds.width == Twips::ZERO).map(|it| it.bounds.left).collect();
        rules.sort();
        let columns = editor.table().unwrap().columns;
        assert_eq!(rules.len(), columns.len() - 1);
        assert!(
            columns
                .windows(2)
                .zip(rules)
                .all(|(pair, x)| (pair[0].right()..=pair[1].left).contains(&x))
        );
    };
    editor.insert_column(field("placed"), Twips(10)).unwrap();
    assert_ruled(&editor);
    select(&mut editor, D, "city");
    editor.delete_column().unwrap();
    assert_ruled(&editor);

    for look in [TableLook::ColumnRules, TableLook::RowRules, TableLook::Banded] {
        assert!(editor.has_look(look));
        editor.toggle_look(look).unwrap();
        assert!(!editor.has_look(look));
    }
    assert_eq!(section(&editor, D).objects.len(), 3);
}

#[test]
fn the_menu_sorts_groups_and_totals() {
    let mut editor = listing();
    select(&mut editor, PH, "City");
    editor.sort_by_column(Direction::Descending).unwrap();
    assert_eq!(
        editor.report().sorts,
        [Sort { field: field("city"), direction: Direction::Descending }]
    );
    editor.group_by_column().unwrap();
    assert!(labels(&editor, GF(2)).contains(&"Sum of amount".to_owned()));
    select(&mut editor, D, "order_id");
    editor.total_column().unwrap();
    assert_eq!(editor.selected().len(), 3);
    assert!(labels(&editor, RF).contains(&"Count of order_id".to_owned()));
}

#[test]
fn columns_fit_what_was_measured() {
    let mut editor = listing();
    let [id, city, amount] = ["order_id", "city", "amount"].map(|name| find(&editor, D, name).id);
    let widths = Widths::from([(id, Twips(700)), (city, Twips(20_000)), (amount, Twips(2000))]);
    select(&mut editor, D, "order_id");
    editor.fit_column(&widths).unwrap();
    assert_eq!(bounds(&editor, id).width, Twips(760));
    editor.fit_columns(&widths).unwrap();
    assert_in_line(&editor);
    assert!(
        bounds(&editor, amount).width >= Twips(2000) && bounds(&editor, city).width > Twips(7000)
    );
}

#[test]
fn a_locked_object_refuses_the_whole_move() {
    let mut editor = listing();
    let total = find(&editor, RF, "Sum").id;
    editor.change("", |report| report.object_mut(total).unwrap().lock_position = true).unwrap();
    let before = editor.report().clone();
    select(&mut editor, D, "amount");
    assert!(editor.step_column(false).unwrap_err().0.contains("has its position locked"));
    assert_eq!(*editor.report(), before);
}

#[test]
fn totals_of_pages_get_sections_of_their_own() {
    let mut editor = listing();
    let total = |extent| Summary { extent, ..Summary::new(Operation::Sum, field("amount"), None) };
    let extents = [Extent::CarriedForward, Extent::Page, Extent::BroughtForward];
    editor.insert_summaries(extents.map(total).into()).unwrap();
    let first_words =
        |area: &Area| Vec::from_iter(area.sections.iter().map(|it| it.objects[0].content.label()));
    assert_eq!(
        first_words(&editor.report().page_footer)[..2],
        ["“Page total”", "“Carried forward”"]
    );
    assert_eq!(first_words(&editor.report().page_header)[1], "“Brought forward”");
    assert_eq!(beryl_formula::check(editor.report()), []);
    assert_in_line(&editor);
}

#[test]
fn the_mend_of_an_inflated_total_reaches_formulas_too() {
    let mut editor = listing();
    let place = FormulaPlace::Field("Share".into());
    let text = "{orders.amount} / Sum({orders.amount}, {orders.country}) + Count({orders.amount})";
    editor.change("", |report| report.set_formula(&place, Formula::new(text))).unwrap();
    let mend = Mend::CountOnce { field: field("amount"), key: vec![field("order_id")] };
    editor.mend(&Offer { mend, within: vec![] }).unwrap();
    assert_eq!(
        find(&editor, RF, "Sum").fields()[0].to_string(),
        "Sum({orders.amount}, once for {orders.order_id})"
    );
    assert_eq!(
        editor.report().formula_at(&place).unwrap().text,
        text.replacen("Sum({orders.amount}", "Sum(OnceFor({orders.amount}, {orders.order_id})", 1)
    );
}

#[test]
fn a_summary_reports_columns_are_those_of_its_groups() {
    let summary = Listing {
        fields: ["order_id", "amount"].map(field).into(),
        groups: vec![Group::new(field("country"))],
        totals: vec![(Operation::Sum, field("amount"))],
        hides_details: true,
        ..Listing::default()
    };
    let mut editor =
        Editor::new(summary.build(&Report { tables: vec![orders()], ..blank_report() }).unwrap());
    let details = section(&editor, D).clone();
    let count = FieldRef::summary(Operation::Count, field("city"), Some(1));
    editor.insert_column(count, Twips(20_000)).unwrap();
    editor.total_column().unwrap();

    let table = editor.table().unwrap();
    let home = |column: &Column| {
        Vec::from_iter(column.headings.iter().map(|id| editor.report().section_of(*id).unwrap().id))
    };
    assert_eq!(table.columns.len(), 3);
    assert!(
        table
            .columns
            .iter()
            .all(|column| home(column).len() == 1 && home(column) == home(&table.columns[0]))
    );
    assert_eq!(find(&editor, RF, "Count").bounds.right(), table.right());
    assert_eq!(*section(&editor, D), details);
}

fn sample(name: &str) -> Editor {
    let path = format!("{}/../../samples/{name}.beryl", env!("CARGO_MANIFEST_DIR"));
    Editor::new(Report::from_json(&std::fs::read(path).unwrap()).unwrap())
}

fn select_last_column(editor: &mut Editor) {
    editor.select(Selection::Objects(vec![editor.table().unwrap().columns.last().unwrap().leader]));
}

#[test]
fn a_formula_that_sets_a_variable_outlives_its_column() {
    let mut editor = sample("customer-statements");
    let (subreport, _) = editor.report().subreports().next().unwrap();
    editor.enter(&[subreport]);
    select_last_column(&mut editor);
    editor.delete_with_columns().unwrap();
    let shown = |label: &str| editor.report().objects().any(|it| it.content.label() == label);
    assert_eq!([shown("#Balance"), shown("@Share Balance")], [false, true]);
}

#[test]
fn an_invoices_address_and_foot_are_not_overprinted() {
    let overlaps = |editor: &Editor| {
        let pairs = |section: &Section| {
            let cells = || {
                section
                    .objects
                    .iter()
                    .filter(|it| !matches!(it.content, Content::Line | Content::Box))
            };
            cells()
                .map(|a| cells().filter(|b| a.id < b.id && a.bounds.overlaps(b.bounds)).count())
                .sum::<usize>()
        };
        editor.report().sections().map(|(_, section)| pairs(section)).sum::<usize>()
    };
    let mut editor = sample("invoices");
    let before = overlaps(&editor);
    let due = editor.report().groups[0].header.sections[0].clone();
    select_last_column(&mut editor);
    for _ in 1..editor.table().unwrap().columns.len() {
        editor.step_column(false).unwrap();
        assert_eq!(overlaps(&editor), before);
    }
    editor.delete_column().unwrap();
    let fields = |section: &Section| {
        Vec::from_iter(section.objects.iter().filter(|it| !it.fields().is_empty()).cloned())
    };
    assert_eq!(fields(&editor.report().groups[0].header.sections[0]), fields(&due));
}

#[test]
fn a_date_keeps_room_for_its_pattern() {
    let mut editor = listing();
    editor.insert_column(field("placed"), Twips(0)).unwrap();
    editor.set_property(Property::DatePattern, &"dddd, MMMM d, yyyy".into()).unwrap();
    editor.fit_column(&Widths::from([(editor.selection().objects()[0], Twips(2400))])).unwrap();
    for name in ["shipped_at", "country", "paid"] {
        editor.insert_column(field(name), Twips(20_000)).unwrap();
    }
    assert!(find(&editor, D, "placed").bounds.width >= Twips(2400));
}
