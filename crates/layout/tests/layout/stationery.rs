//! Which pages have which backgrounds, and what their watermarks say.

use beryl_model::*;
use beryl_page::{Mark, Page};

use crate::case::{Case, area, line};

/// Groups of these sizes, each with its own page numbers, at two records to a page.
fn invoices(sizes: &[usize]) -> Case {
    let mut case = Case::numbered(sizes, 2);
    let group = case.group("{t.g}");
    group.header = Area::default();
    group.header.sections[0].height = Twips::ZERO;
    group.footer = area([Section::new(Twips::ZERO)]);
    let format = &mut group.footer.sections[0].format;
    format.new_page_after = true;
    format.reset_page_number_after = true;
    case
}

/// Its width in pixels tells it from the others.
fn add_background(case: &mut Case, on: BackgroundPages, width: u32) {
    let svg = format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="9"/>"#);
    let name = case.report.keep_picture("paper.svg", Picture(svg.as_bytes().into()));
    case.report.stationery.backgrounds.push(Background { on, ..Background::new(name) });
}

/// Of the pictures that are under everything else.
fn widths(page: &Page) -> Vec<u32> {
    let width = |item: &beryl_page::Item| match &item.mark {
        Mark::Image(_, image) => Some(image.width),
        _ => None,
    };
    page.items.iter().map_while(width).collect()
}

fn set_watermark(case: &mut Case, formula: &str) {
    let place = FormulaPlace::Watermark(WatermarkProperty::Text);
    case.report.set_formula(&place, Formula::new(formula));
}

fn watermarks(case: &Case) -> Vec<String> {
    let (pages, problems) = case.run();
    assert_eq!(problems, [""; 0]);
    let text = |page: &Page| {
        page.runs().skip(page.own_runs().count()).map(|(_, run)| page.text_of(run)).collect()
    };
    pages.iter().map(text).collect()
}

#[test]
fn each_invoice_has_its_own_first_and_last_page() {
    let mut case = invoices(&[5, 1, 3]);
    let plain = case.pages();
    add_background(&mut case, BackgroundPages::First, 1);
    add_background(&mut case, BackgroundPages::Later, 2);
    add_background(&mut case, BackgroundPages::Last, 3);
    assert_eq!(case.pages(), plain);
    let found: Vec<_> = case.run().0.iter().map(widths).collect();
    assert_eq!(found, [&[1][..], &[2], &[2, 3], &[1, 3], &[1], &[2, 3]]);
}

#[test]
fn a_watermark_reads_its_own_page() {
    let mut case = invoices(&[3, 1, 1]);
    set_watermark(&mut case, r#"If {t.g} <> "B" Then {t.g} & " " & PageNofM"#);
    assert_eq!(watermarks(&case), ["A Page 1 of 2", "A Page 2 of 2", "", "C Page 1 of 1"]);
}

#[test]
fn a_watermark_cannot_change_the_reports_variables() {
    let mut case = Case::numbered(&[4], 2);
    case.formula("count", "WhilePrintingRecords; NumberVar n := n + 1");
    case.report.details = area([line("[{@count}]")]);
    set_watermark(&mut case, "NumberVar n := n + 10; ToText(n, 0)");
    assert_eq!(watermarks(&case), ["12", "14"]);
}

#[test]
fn a_long_watermark_stays_on_the_page() {
    let mut case = Case::numbered(&[1], 50);
    let text = "Confidential, and not for circulation".to_owned();
    case.report.stationery.watermark = Watermark { text, angle: 0.0, ..Watermark::default() };
    let page = &case.run().0[0];
    let (_, run) = page.runs().last().unwrap();
    assert!(run.at.x > Twips::ZERO && run.at.x + run.width < page.width);
    assert!(run.width > page.width * 3 / 4);
}
