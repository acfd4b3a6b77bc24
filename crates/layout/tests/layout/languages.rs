//! Reports that print in another locale than their own, or in several.

use std::sync::Arc;

use beryl_model::{
    BooleanStyle, Content, Direction, Formula, Period, Property, Run, SectionProperty, Sort,
    Styling, Symbology, Top, Translation,
};

use crate::case::{Case, area, line, object, texts, when};
use crate::{crosstabs, plots, subreports};

const SALES: &str = "n,g,day,price,paid\n1234,de,2024-03-05,$1234.50,true\n2,fr,2024-08-17,$2.00,false\n3,,2024-11-30,$3.00,true\n";

fn translate(case: &mut Case, language: &str, pairs: &[(&str, &str)]) {
    let all = case.report.languages.translations.entry(language.parse().unwrap()).or_default();
    let pairs = pairs.iter().map(|(source, text)| ((*source).to_owned(), Translation::new(text)));
    Arc::make_mut(all).extend(pairs);
}

fn plain(pages: Vec<String>) -> Vec<String> {
    pages.iter().map(|page| page.replace('\u{a0}', " ")).collect()
}

/// The first record alone, with one line of Details.
fn one(template: &str, formula: &str) -> Case {
    let mut case = Case::new(SALES, 20);
    case.report.record_selection = Some(Formula::new("{t.n} = 1234"));
    case.formula("f", formula);
    case.report.details = area([line(template)]);
    case.detail().bounds.width.0 = 10_000;
    case
}

fn printed_in(case: &mut Case, locale: &str) -> String {
    case.report.print_in(locale).unwrap();
    plain(case.pages()).join("/")
}

/// A page for each record, in the order of the data, in the locale of its `g`.
fn per_group() -> Case {
    let mut case = Case::new(SALES, 20);
    let group = case.group("{t.g}");
    group.order = beryl_model::GroupOrder::Original;
    group.locale = Some(Formula::new("{t.g}"));
    group.header = area([line("[{t.day}]")]);
    group.footer.sections[0].objects.clear();
    group.footer.sections[0].format.new_page_after = true;
    case
}

#[test]
fn a_report_from_before_keeps_its_english_until_it_is_asked() {
    let mut case = one("[PageNofM]: [{@f}] [{t.paid}]", "ToWords(130000, 0)");
    case.report.options.locale = "de_DE".parse().unwrap();
    assert_eq!(case.pages(), ["Page 1 of 1: one hundred thirty thousand True"]);
    let german = "Seite 1 von 1: einhundertdreißigtausend Wahr";
    case.report.options.local_words = true;
    assert_eq!(case.pages(), [german]);
    case.report.options.local_words = false;
    assert_eq!(printed_in(&mut case, "de"), german);
}

#[test]
fn amounts_in_words_have_their_sign_and_their_cents() {
    for (locale, words) in [
        ("en", "negative twenty-one and 05 / 100"),
        ("de", "minus einundzwanzig und 05/100"),
        ("fr", "moins vingt et un et 05/100"),
        ("es", "menos veintiuno con 05/100"),
        ("pt", "menos vinte e um e 05/100"),
        ("it", "meno ventuno e 05/100"),
        ("nl", "min eenentwintig en 05/100"),
    ] {
        assert_eq!(printed_in(&mut one("[{@f}]", "ToWords(-21.05)"), locale), words);
    }
}

#[test]
fn an_amount_stays_in_its_currency() {
    for (own, asked, printed) in [
        ("en_US", "de_DE", "1.235 $"),
        ("en_US", "es_MX", "US$1,235"),
        ("en_CA", "en_US", "CA$1,235"),
        ("en_CA", "fr_CA", "1 235 $"),
        ("de_DE", "en_US", "€1,235"),
        ("de_CH", "en_GB", "CHF 1,235"),
        ("sv_SE", "de_DE", "1.235 SEK"),
    ] {
        let mut case = one("[{t.price}] [{@f}]", "ToText({t.price}, 0)");
        case.report.options.locale = own.parse().unwrap();
        assert_eq!(printed_in(&mut case, asked), format!("{printed} {printed}"), "{own}");
    }
}

#[test]
fn text_for_printing_follows_and_text_that_is_read_back_does_not() {
    for (formula, printed) in [
        ("ToText({t.n})", "1.234,00"),
        ("\"n \" & {t.n}", "n 1.234,00"),
        ("UpperCase(MonthName(Month({t.day})))", "MÄRZ"),
        ("WhilePrintingRecords; StringVar s := ToText({t.day}); s", "05.03.2024"),
        ("ToText({t.n}, 2, \",\")", "1,234.00"),
        ("ToText(ToNumber(\"1,200.50\"))", "1.200,50"),
        ("ToText(Month(CDate(\"3/4/2024\")), 0)", "3"),
        ("ToNumber(ToText({t.n} / 100)) * 100", "1.234"),
        ("ContentLocale + SelectionLocale", "de_DEen_US"),
    ] {
        assert_eq!(printed_in(&mut one("[{@f}]", formula), "de"), printed, "{formula}");
    }
}

#[test]
fn a_formula_that_cannot_follow_says_so() {
    for (formula, cause) in [
        ("Replace(ToText({t.n}), \",\", \"\")", "cuts"),
        ("Local StringVar s := ToText({t.n}, 2, \"\"); Local StringVar u := s; u[1 To 7]", "cuts"),
        ("StringVar s := ToText({t.n}, 2, \"\"); s", "Global"),
    ] {
        let mut case = one("[{@f}]", formula);
        case.report.print_in("de").unwrap();
        let (pages, problem) = case.pages_and_problem();
        assert_eq!(pages, ["1234.00"], "{formula}");
        assert!(problem.contains(cause), "{problem}");
    }
}

#[test]
fn selections_conditions_and_links_keep_the_reports_own_locale() {
    let (mut case, orders) = subreports::customers(20);
    case.formula("text", "ToText({t.n})");
    case.formula("link", "If ToWords({t.n}, 0) = \"one\" Then 1 Else 2");
    case.report.record_selection = Some(Formula::new("{@text} In [\"1.00\", \"3.00\"]"));
    case.report.group_selection = Some(Formula::new("ToWords(Count({t.n}), 0) = \"two\""));
    case.report.details = area([
        when(line("[{@text}]"), SectionProperty::Suppress, "{@text} = \"3.00\""),
        when(line("[ContentLocale]"), SectionProperty::Suppress, "ContentLocale <> \"de_DE\""),
        subreports::holding(orders, Some("{@link}")),
    ]);
    translate(&mut case, "de", &[("o{amount}", "B{amount}")]);
    assert_eq!(printed_in(&mut case, "de"), "1,00|de_DE|B10|B20|B30|=60|de_DE|=");
}

#[test]
fn a_barcode_holds_the_same_text_in_any_locale() {
    let mut case = one("Pay [{@f}] [{t.n}]", "ToText({t.price}, 2)");
    case.detail().format.barcode = Symbology::Code128;
    case.detail().bounds.height.0 = 900;
    let before = case.pages();
    assert_eq!(before, ["Pay $1,234.50 1,234"]);
    assert_eq!(printed_in(&mut case, "de"), before[0]);
}

#[test]
fn each_group_prints_in_its_own_locale_with_its_pages_and_subreports() {
    let mut case = per_group();
    let table = case.add_table("o", "amount\n1500\n");
    let details = area([line("Order [{o.amount}]")]);
    let orders = beryl_model::Report { tables: vec![table], details, ..Default::default() };
    case.formula("words", "Translate(\"{1} pieces\", ToWords(Remainder({t.n}, 10), 0))");
    case.report.details = area([line("[{@words}]"), subreports::holding(orders, None)]);
    case.report.page_header = area([line("Invoice")]);
    case.report.page_footer = area([line("[PageNofM]")]);
    translate(
        &mut case,
        "de",
        &[
            ("Invoice", "Rechnung"),
            ("Order {amount}", "{amount} bestellt"),
            ("{1} pieces", "{1} Stück"),
        ],
    );
    translate(
        &mut case,
        "fr",
        &[
            ("Invoice", "Facture"),
            ("Order {amount}", "Commande {amount}"),
            ("{1} pieces", "{1} pièces"),
        ],
    );
    assert_eq!(
        plain(case.pages()),
        [
            "Rechnung|05.03.2024|vier Stück|1.500 bestellt|Seite 1 von 3",
            "Facture|17/08/2024|deux pièces|Commande 1 500|Page 2 sur 3",
            "Invoice|11/30/2024|three pieces|Order 1,500|Page 3 of 3",
        ]
    );
}

#[test]
fn a_burst_and_a_drill_down_are_wholly_in_their_groups_locale() {
    let case = per_group();
    let pages = case.count();
    let results = pages.results();
    let second = beryl_engine::Node { level: 1, index: 1 };
    assert_eq!(results.document_locale().language_tag, "en-US");
    for part in [results.of_group(1), results.drilled(second)] {
        assert_eq!(part.document_locale().language_tag, "fr-FR");
        assert_eq!(part.locale_at(beryl_engine::Position::FIRST).tag, "fr_FR");
    }
}

#[test]
fn a_locale_that_beryl_lacks_is_an_error_that_names_the_group() {
    let mut case = per_group();
    case.report.groups[0].locale =
        Some(Formula::new("If {t.g} = \"fr\" Then \"French\" Else \"\""));
    let (_, problem) = case.pages_and_problem();
    assert!(problem.starts_with("For the group “fr”, `French` is not a locale"), "{problem}");
}

#[test]
fn fields_move_with_their_formats_and_styles() {
    let mut case = one("", "1");
    let mut runs = vec![Run::Text("Pay ".into()), Run::Format(Box::default())];
    let Content::Text(rest) = object("[{t.n}] by ").content else { panic!() };
    runs.extend(rest);
    runs.push(Run::Style(Styling { bold: Some(true), ..Styling::default() }));
    runs.push(Run::Field("{t.day}".parse().unwrap()));
    case.detail().content = Content::Text(runs);
    let source = "Pay {n} by {style 1}{day}";
    translate(&mut case, "de", &[(source, "Bis {day}: {style 1}{n}")]);
    assert_eq!(printed_in(&mut case, "de_AT"), "Bis 05.03.2024: 1.234,00");

    for (translation, fault) in
        [("{style 1}{day}", "it lacks {n}"), ("{n} {style 1}{Tag}", "it has {Tag}")]
    {
        translate(&mut case, "de", &[(source, translation)]);
        let (pages, problem) = case.pages_and_problem();
        assert_eq!(plain(pages), ["Pay 1.234,00 by 05.03.2024"]);
        assert!(problem.contains(fault), "{problem}");
    }
}

#[test]
fn a_locales_own_translation_comes_before_its_languages() {
    let mut case = one("Screen", "1");
    case.report.report_footer = area([line("End")]);
    translate(&mut case, "pt", &[("Screen", "Ecrã"), ("End", "Fim")]);
    translate(&mut case, "pt_BR", &[("Screen", "Tela")]);
    assert_eq!(printed_in(&mut case, "pt-BR"), "Tela|Fim");
    assert_eq!(printed_in(&mut case, "pt"), "Ecrã|Fim");
}

#[test]
fn periods_booleans_and_the_wizards_texts_need_no_translation() {
    let mut case = Case::new(SALES, 20);
    case.report.details = area([line("[{t.paid}]")]);
    case.detail().format.boolean_style = BooleanStyle::YN;
    case.report.record_selection = Some(Formula::new("{t.n} > 2"));
    let group = case.group("{t.day}");
    group.period = Some(Period::Quarter);
    group.footer = area([line("Total [GroupName(group 1)]")]);
    case.report.report_footer = area([line("Grand total")]);
    assert_eq!(
        printed_in(&mut case, "it"),
        "T1 2024|S|Totale T1 2024|T4 2024|S|Totale T4 2024|Totale complessivo"
    );

    case.report.groups[0].period = Some(Period::Week);
    case.report.groups[0].header.sections[0].objects[0].format.date_pattern =
        "'Week of' MMMM d, yyyy".into();
    assert!(printed_in(&mut case, "de").starts_with("Woche vom 3. März 2024|J|"));
}

fn top_one() -> (Vec<Sort>, Option<Top>) {
    let sort = Sort { field: "Sum({t.n})".parse().unwrap(), direction: Direction::Descending };
    let others = Some("Others".to_owned());
    (vec![sort], Some(Top { n: 1.0, formula: None, percent: false, ties: false, others }))
}

#[test]
fn a_cross_tab_has_its_totals_and_its_periods_in_the_language() {
    let mut case = crosstabs::crossed(SALES, 20, &["g"], &["day"]);
    let tab = case.report.objects_mut().find_map(|it| it.cross_tab_mut()).unwrap();
    tab.columns[0].period = Some(Period::HalfYear);
    (tab.rows[0].sorts, tab.rows[0].top) = top_one();
    assert_eq!(
        printed_in(&mut case, "es"),
        "S1 2024 S2 2024 Total|de 1.234 - 1.234|Otros - 5 5|Total 1.234 5 1.239"
    );
}

#[test]
fn a_chart_follows_its_group_and_keeps_its_labels() {
    let mut case = per_group();
    let mut section = plots::chart(plots::by(&["{t.day}"]), &["Average({t.n})"]);
    let Content::Chart(chart) = &mut section.objects[0].content else { panic!() };
    let beryl_model::DataLayout::OnChangeOf(levels) = &mut chart.data.layout else { panic!() };
    levels[0].period = Some(Period::Quarter);
    chart.titles.title = "Average of n by day".into();
    chart.aliases.insert("Q1 2024".into(), "Winter".into());
    case.report.groups[0].header = area([section]);
    translate(&mut case, "de", &[("n", "Menge"), ("day", "Tag"), ("Winter", "Winterzeit")]);
    translate(&mut case, "fr", &[("n", "quantité"), ("day", "jour"), ("Winter", "Hiver")]);
    assert_eq!(
        plots::figures(&case),
        [
            "Winterzeit Durchschnitt von Menge: 1.234",
            "T3 2024 Moyenne de quantité: 2",
            "Q4 2024 Average of n: 3"
        ]
    );
    let pages = texts(&case.run().0);
    assert!(pages[0].contains("Durchschnitt von Menge nach Tag"), "{pages:?}");
}

#[test]
fn copies_and_watermarks_are_translated_and_a_test_of_the_label_still_holds() {
    let mut case = one("[CopyLabel]", "1");
    case.report.copies.labels = vec!["For you".into(), "Copy".into()];
    case.report.stationery.watermark.text = "DRAFT".into();
    case.report.report_footer = area([line("File it")]);
    let note = &mut case.report.report_footer.sections[0].objects[0];
    note.conditions.insert(Property::Suppress, Formula::new("CopyLabel <> \"Copy\""));
    translate(
        &mut case,
        "de",
        &[("For you", "Für Sie"), ("DRAFT", "ENTWURF"), ("File it", "Ablegen")],
    );
    let printed = printed_in(&mut case, "de").replace("|ENTWURF", "");
    assert_eq!(printed, "Für Sie/Kopie|Ablegen");
    let pages = case.run().0;
    let marks = pages[0].items.iter().filter_map(|item| match &item.mark {
        beryl_page::Mark::Text(run) => Some(pages[0].text_of(run)),
        _ => None,
    });
    assert!(marks.collect::<Vec<_>>().contains(&"ENTWURF"));
}

#[test]
fn what_is_untranslated_is_told() {
    let mut case = one("Dear customer", "1");
    case.report.print_in("sv").unwrap();
    let (pages, problems) = case.run();
    assert_eq!(texts(&pages), ["Dear customer"]);
    assert_eq!(problems[0], "1 text prints untranslated in Swedish: “Dear customer”.");
    assert!(problems[1].starts_with("Beryl has no words of its own in Swedish"));
}
