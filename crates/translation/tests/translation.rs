//! Listing a report's texts, and keeping their translations through edits.
#![cfg(test)]

use beryl_model::{Content, Formula, FormulaPlace, LanguageTag, Report, Run, Subreport};
use beryl_translation::{
    Status, export, follow_edit, gather_from_subreports, import, statuses, texts,
};

const REPORT: &str = r#"{
  "format": 1,
  "properties": { "title": "Bill" },
  "parameters": [{ "name": "From", "type": "date", "prompt": "First day" }],
  "formulas": [{ "name": "state", "formula": { "text": "Translate(If True Then \"Paid\" Else \"Open\")" } }],
  "languages": { "translations": { "de": {
    "Pay {@state} in 30 days": { "text": "In 30 Tagen {@state} zahlen" },
    "Paid": { "text": "Bezahlt" }
  } } },
  "details": { "sections": [{ "height": 300, "objects": [
    { "content": { "text": [{ "text": "Pay " }, { "field": "{@state}" }, { "text": " in 30 days " }] },
      "bounds": { "left": 0, "top": 0, "width": 900, "height": 300 },
      "format": { "tool_tip": "Terms", "date_pattern": "MM/dd/yy" } },
    { "content": { "text": [{ "field": "{@state}" }, { "text": " – 12" }] },
      "bounds": { "left": 0, "top": 0, "width": 900, "height": 300 } }
  ] }] }
}"#;

fn report() -> Report {
    Report::from_json(REPORT.as_bytes()).unwrap()
}

fn german() -> LanguageTag {
    "de".parse().unwrap()
}

fn status(report: &Report, source: &str) -> Status {
    let all = texts(report);
    let index = all.iter().position(|text| text.source == source).unwrap();
    statuses(report, &german(), &all).remove(index)
}

fn edited(before: &Report, index: usize, run: Run) -> Report {
    let mut report = before.clone();
    let Content::Text(runs) = &mut report.details.sections[0].objects[0].content else { panic!() };
    runs[index] = run;
    follow_edit(&mut report, before);
    report
}

#[test]
fn every_text_with_words_is_listed_once() {
    let sources: Vec<_> = texts(&report()).into_iter().map(|text| text.source).collect();
    assert_eq!(
        sources,
        ["Bill", "Terms", "MM/dd/yy", "Pay {@state} in 30 days", "Paid", "Open", "First day"]
    );
    assert_eq!(status(&report(), "MM/dd/yy"), Status::Missing);
}

#[test]
fn an_edited_text_keeps_its_translation_to_be_checked() {
    let first = edited(&report(), 2, Run::Text(" in 1 days".into()));
    let second = edited(&first, 2, Run::Text(" in 14 days".into()));
    let source = "Pay {@state} in 14 days";
    assert_eq!(status(&second, source), Status::Outdated("Pay {@state} in 30 days".into()));
    assert_eq!(second.languages.find(german().locale(), source), None);
    assert_eq!(second.languages.translations[&german()].len(), 2);

    let back = edited(&second, 2, Run::Text(" in 30 days".into()));
    assert_eq!(back.languages, report().languages);
}

#[test]
fn a_renamed_field_is_renamed_in_the_translation() {
    let renamed = edited(&report(), 1, Run::Field("{@sum}".parse().unwrap()));
    let found = renamed.languages.find(german().locale(), "Pay {@sum} in 30 days");
    assert_eq!(found, Some("In 30 Tagen {@sum} zahlen"));
}

#[test]
fn a_new_text_beside_an_old_one_takes_nothing_from_it() {
    let mut after = report();
    let text = "Translate(If True Then \"Late\" Else If True Then \"Paid\" Else \"Open\")";
    after.set_formula(&FormulaPlace::Field("state".into()), Formula::new(text));
    follow_edit(&mut after, &report());
    assert_eq!(after.languages, report().languages);
}

#[test]
fn a_subreport_brings_its_translations() {
    let mut main = report();
    main.languages = Default::default();
    let subreport = Subreport { name: "Part".into(), report: report(), ..Subreport::default() };
    main.details.sections[0].objects[1].content = Content::Subreport(subreport.into());
    gather_from_subreports(&mut main);
    assert_eq!(main.languages, report().languages);
    let paid = texts(&main).into_iter().find(|text| text.source == "Paid").unwrap();
    assert_eq!(paid.places, ["{@state}", "Part › {@state}"]);
}

#[test]
fn a_file_carries_what_is_to_be_checked_there_and_back() {
    let outdated = edited(&report(), 2, Run::Text(" \"now\"\nplease".into()));
    let file = export(&outdated, &german()).replace("Language: de", "Language: de_DE");
    let mut bare = Report { languages: Default::default(), ..outdated.clone() };
    let imported = import(&mut bare, file.as_bytes()).unwrap();
    assert_eq!(bare.languages, outdated.languages);
    assert_eq!((imported.count, imported.warnings.len()), (2, 1));
}

#[test]
fn a_reader_gets_the_first_of_their_languages_that_the_report_has() {
    let mut report = report();
    let wanted = ["sv-SE", "de-LI", "en"].map(str::to_owned);
    assert_eq!(report.locale_for_reader(&wanted), None);
    report.languages.follow_reader = true;
    assert_eq!(report.locale_for_reader(&wanted).unwrap().0.tag, "de_DE");
    assert_eq!(report.locale_for_reader(&wanted[..1]), None);
}
