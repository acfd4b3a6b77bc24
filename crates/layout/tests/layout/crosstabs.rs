//! Cross-tabs down and across pages.

use beryl_model::*;

use crate::case::*;

const SALES: &str =
    "land,city,year,n\nPeru,Lima,1,1\nPeru,Lima,2,2\nPeru,Ica,2,4\nMali,Gao,1,8\nMali,Gao,1,16\n";

pub fn crossed(csv: &str, lines: i32, rows: &[&str], columns: &[&str]) -> Case {
    let mut case = Case::new(csv, lines);
    let levels = |names: &[&str]| {
        names.iter().map(|name| Group::new(FieldRef::database("t", name))).collect()
    };
    let summaries = vec![Summarised::of("Sum({t.n})".parse().unwrap())];
    let tab =
        CrossTab { rows: levels(rows), columns: levels(columns), summaries, ..CrossTab::default() };
    let objects = vec![Object::new(Content::CrossTab(tab.into()), Rect::new(0, 0, 4000, LINE))];
    case.report.report_header = area([Section { objects, ..Section::new(Twips(LINE)) }]);
    case.report.details.sections[0].format.suppress = true;
    change(&mut case, |_| {});
    case
}

/// Every row is then a line high, and numbers have no decimals.
fn change(case: &mut Case, change: impl FnOnce(&mut CrossTab)) {
    let tab = case.report.objects_mut().find_map(Object::cross_tab_mut).unwrap();
    change(tab);
    tab.settle();
    for cell in &mut tab.cells {
        (cell.bounds.height, cell.format.decimals) = (Twips(LINE), 0);
        (cell.format.vertical_align, cell.format.zero_text) = (VerticalAlign::Top, "-".into());
    }
}

fn cell(tab: &mut CrossTab, spot: Spot) -> &mut Object {
    tab.cells.iter_mut().find(|cell| cell.spot() == Some(spot)).unwrap()
}

#[test]
fn totals_go_at_either_end_or_nowhere() {
    let mut case = crossed(SALES, 20, &["land", "city"], &["year"]);
    assert_eq!(
        case.pages(),
        ["1 2 Total|Mali Gao 24 - 24|Total 24 - 24|Peru Ica - 4 4|Lima 1 2 3|Total 1 6 \
             7|Total 25 6 31"]
    );
    change(&mut case, |tab| {
        (tab.totals_on_top, tab.totals_on_left) = (true, true);
        cell(tab, Spot::Total(Way::Rows, 1)).format.suppress = true;
        cell(tab, Spot::Total(Way::Rows, 0)).format.display_string = "All".into();
    });
    assert_eq!(case.pages(), ["Total 1 2|All 31 25 6|Mali Gao 24 24 -|Peru Ica 4 - 4|Lima 3 1 2"]);
}

#[test]
fn labels_repeat_on_each_page_and_a_total_never_begins_one() {
    let mut case = crossed(SALES, 5, &["land", "city"], &["year"]);
    let second = "1 2 Total|Peru Lima 1 2 3|Total 1 6 7|Total 25 6 31";
    assert_eq!(case.pages(), ["1 2 Total|Mali Gao 24 - 24|Total 24 - 24|Peru Ica - 4 4", second]);
    change(&mut case, |tab| tab.labels_once = true);
    assert_eq!(case.pages()[1], second.replace("1 2 Total|", ""));
}

#[test]
fn columns_that_do_not_fit_go_on_below_or_on_pages_to_the_right() {
    let mut case = crossed(SALES, 20, &["land"], &["city"]);
    case.report.page.width = Twips(1440 + 1440 + 2 * 1080);
    case.report.page_footer = area([line("[PageNumber]-[HorizontalPageNumber]")]);
    case.report.page_footer.sections[0].objects[0].bounds.width = Twips(3000);
    let panels =
        ["Gao Ica|Mali 24 -|Peru - 4|Total 24 4", "Lima Total|Mali - 24|Peru 3 7|Total 3 31"];
    assert_eq!(case.pages(), [panels.join("|") + "|1-1"]);
    change(&mut case, |tab| tab.horizontal_pages = true);
    assert_eq!(case.pages(), [panels[0].to_owned() + "|1-1", panels[1].to_owned()]);
    case.report.page_footer.sections[0].objects[0].format.repeat_across = true;
    assert_eq!(case.pages()[1], panels[1].to_owned() + "|1-2");
}

#[test]
fn it_has_the_records_of_its_group_and_pushes_down_what_follows() {
    let mut case = crossed(SALES, 20, &["city"], &[]);
    let mut header = std::mem::take(&mut case.report.report_header);
    let mut below = object("end of [{t.land}]");
    below.bounds.top = Twips(LINE);
    header.sections[0].objects.push(below);
    case.group("{t.land}").header = header;
    assert_eq!(
        case.pages(),
        ["Total|Gao 24|Total 24|end of Mali|=24|Total|Ica 4|Lima 3|Total 7|end of Peru|=7"]
    );
}

#[test]
fn formulas_know_their_cell_and_empty_lines_can_be_left_out() {
    let mut case = crossed(&format!("{SALES}Chad,Bol,3,0\n"), 20, &["land"], &["year"]);
    change(&mut case, |tab| {
        (tab.suppress_empty_rows, tab.suppress_empty_columns) = (true, true);
        let formula = r#"If GridRowColumnValue("t.land") = "Peru" And GridRowColumnValue("land") <> "" Then "p" & ToText(CurrentFieldValue, 0) Else """#;
        let inner = cell(tab, Spot::Value { row: 1, column: 1, summary: 0 });
        inner.conditions.insert(Property::DisplayString, Formula::new(formula));
    });
    assert_eq!(case.pages(), ["1 2 Total|Mali 24 - 24|Peru p1 p6 7|Total 25 6 31"]);
}

#[test]
fn no_records_a_null_and_a_long_label_all_print() {
    let long = "word ".repeat(40);
    let mut case = crossed(&format!("land,n\n,1\n{long},123456789012345\n"), 20, &["land"], &[]);
    let page = case.pages().remove(0);
    assert!(
        page.starts_with("Total|(blank) 1|word") && page.ends_with("|Total 123,456,789,012,346"),
        "{page}"
    );
    assert_eq!(page.matches("word").count(), 40);
    case.report.record_selection = Some(Formula::new("False"));
    assert_eq!(case.pages(), ["Total|Total -"]);
}

#[test]
fn thousands_of_rows_and_columns_each_print_once() {
    let rows: String = (0..3000).map(|at| format!("r{},c{},{at}\n", at / 30, at % 30)).collect();
    let mut case = crossed(&format!("row,column,n\n{rows}"), 40, &["row"], &["column"]);
    for horizontal_pages in [false, true] {
        change(&mut case, |tab| {
            tab.horizontal_pages = horizontal_pages;
            Way::BOTH
                .into_iter()
                .for_each(|way| cell(tab, Spot::Total(way, 0)).format.suppress = true);
        });
        let text = case.pages().join(" ").replace(',', "").replace('-', "0");
        let mut numbers: Vec<u32> =
            text.split([' ', '|']).filter_map(|word| word.parse().ok()).collect();
        numbers.sort_unstable();
        assert!(numbers.into_iter().eq(0..3000));
    }
}

#[test]
fn in_crystals_layout_it_uses_up_the_space_under_it() {
    let mut case = crossed(SALES, 7, &["land"], &[]);
    case.report.report_header.sections[0].height = Twips(LINE * 5);
    case.report.report_footer = area([line("end")]);
    assert_eq!(case.pages(), ["Total|Mali 24|Peru 7|Total 31", "end"]);
    case.report.options.crystal_layout = true;
    assert_eq!(case.pages(), ["Total|Mali 24|Peru 7|Total 31|end"]);
}
