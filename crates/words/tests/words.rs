//! Numbers in words, PO files, and the catalogues that Beryl ships.
#![cfg(test)]

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use beryl_words::po::{self, Entry, Fault};
use beryl_words::{Catalogue, Language, fill, placeholders, spell};

const PRINTED: &str = "crates/words/printed";
const VIEWER: &str = "public/languages";

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn catalogues(folder: &str) -> impl Iterator<Item = (Language, PathBuf)> {
    let translated = Language::ALL.into_iter().filter(|it| *it != Language::English);
    translated.map(move |it| (it, root().join(folder).join(format!("{}.po", it.code()))))
}

fn entries(path: &Path) -> Vec<Entry> {
    po::read(&fs::read_to_string(path).unwrap()).unwrap().entries
}

/// In the first, both sources lose a hyphen. In the others, ICU counts thousands of millions apart
/// from the millions, and num2words loses an `e`.
const UNSETTLED: [(&str, &str); 3] =
    [("fr_BE", "81"), ("pt_PT", "54338178075"), ("pt_PT", "231020807702")];

/// The two sources differ in style and each has slips, so either will do.
#[test]
fn numbers_are_spelt_as_icu_or_num2words_spells_them() {
    let mut wrong = Vec::new();
    for line in include_str!("spellings.tsv").lines().skip(1) {
        let [locale, number, known @ ..] = &line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}");
        };
        let own = spell(number.parse().unwrap(), locale);
        // ICU has the hyphens of the French reform of 1990.
        let agrees = known.iter().any(|words| words.replace("-et-", " et ") == own);
        if !agrees && !UNSETTLED.contains(&(locale, number)) {
            wrong.push(format!("{line} => {own}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn the_largest_amount_has_a_word_for_each_of_its_parts() {
    for locale in ["en_US", "de_DE", "fr_FR", "es_ES", "pt_BR", "pt_PT", "it_IT", "nl_NL"] {
        let words = spell(79 * 10u128.pow(27), locale).to_lowercase();
        assert!(
            ["cuatril", "quadril", "quatril", "octil"].iter().any(|it| words.contains(it)),
            "{words}"
        );
    }
}

#[test]
fn every_catalogue_has_every_message_with_its_placeholders() {
    for folder in [PRINTED, VIEWER] {
        let key = |entry: &Entry| (entry.context.clone(), entry.source.clone());
        let german: Vec<_> = entries(&root().join(folder).join("de.po")).iter().map(key).collect();
        for (_, path) in catalogues(folder) {
            let all = entries(&path);
            assert_eq!(all.iter().map(key).collect::<Vec<_>>(), german, "{path:?}");
            // A chart's kind is named only in English.
            for entry in all.iter().filter(|entry| entry.source != "{kind} chart") {
                let wanted = BTreeSet::from_iter(placeholders(&entry.source));
                for form in &entry.forms {
                    assert_eq!(BTreeSet::from_iter(placeholders(form)), wanted, "{path:?}: {form}");
                    assert!(!form.is_empty() && !entry.is_fuzzy, "{path:?}: {}", entry.source);
                }
            }
            let checked = Command::new("msgfmt").args(["--check", "-o", "-"]).arg(&path).output();
            let checked = checked.expect("msgfmt is in Debian's gettext");
            assert!(checked.status.success(), "{}", String::from_utf8_lossy(&checked.stderr));
        }
    }
}

/// The literal that is the first argument of each of some calls, in the Rust files under a folder.
fn messages_in(folder: &Path, calls: &[&str], found: &mut BTreeSet<String>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            messages_in(&path, calls, found);
        } else if path.components().any(|part| part.as_os_str() == "src") {
            let code = fs::read_to_string(&path).unwrap_or_default();
            for (at, call) in calls.iter().flat_map(|call| code.match_indices(call)) {
                let is_whole = !code[..at].ends_with(|it: char| it.is_alphanumeric() || it == '_');
                let literal = code[at + call.len()..].trim_start().strip_prefix('"');
                let message = literal.filter(|_| is_whole).and_then(|it| it.split('"').next());
                found.extend(message.map(str::to_owned));
            }
        }
    }
}

#[test]
fn every_message_that_the_code_asks_for_is_in_its_catalogue() {
    for (folder, source, calls) in [
        (VIEWER, "app/src", &["t(", "t_with(", "t_count("][..]),
        (
            PRINTED,
            "crates",
            &["words.text(", "words.fill(", "words.plural(", "words().text(", "words().fill("],
        ),
    ] {
        let mut asked = BTreeSet::new();
        messages_in(&root().join(source), calls, &mut asked);
        assert!(asked.len() > 30, "{asked:?}");
        for entry in entries(&root().join(folder).join("de.po")) {
            asked.remove(&entry.source);
        }
        assert_eq!(asked, BTreeSet::new(), "{folder} lacks these");
    }
}

#[test]
fn plurals_follow_the_language() {
    let note = |language, count| {
        let [one, several] =
            ["{count} value is not shown: {why}.", "{count} values are not shown: {why}."];
        Catalogue::printed(language).plural(one, several, count, &[("why", &"x")])
    };
    assert_eq!(note(Language::English, 0), "0 values are not shown: x.");
    assert!(note(Language::German, 1).starts_with("1 Wert wird"));
    assert!(note(Language::German, 0).starts_with("0 Werte werden"));
    assert!(note(Language::French, 0).starts_with("0 valeur n’est"));
    assert!(note(Language::French, 2).starts_with("2 valeurs ne sont"));
}

#[test]
fn a_value_is_not_read_for_placeholders() {
    let values = [("a", &"{b}" as _), ("b", &2 as _)];
    assert_eq!(fill("{{a}} {b} {c} {} {", &values), "{{b}} 2 {c} {} {");
}

#[test]
fn a_file_reads_as_tools_save_it() {
    let file = "\u{feff}# A note\r\nmsgid \"\"\r\nmsgstr \"\"\r\n\"Language: de\\n\"\r\n\r\n\
                #: a.rs:1\r\n#, fuzzy, c-format\r\n#| msgid \"\"\r\n#| \"Old\"\r\nmsgid \"\"\r\n\
                \"Two \"\r\n\"\\\"lines\\\"\\n\"\r\nmsgstr \"Zwei\"\r\n\r\n\
                #, fuzzy\r\n#~ msgid \"Gone\"\r\n#~ msgstr \"Weg\"\r\n\r\n\
                msgctxt \"menu\"\r\nmsgid \"Open\"\r\nmsgstr \"Öffnen\"";
    let read = po::read(file).unwrap();
    assert_eq!(read.header("language"), Some("de"));
    let [first, second] = &read.entries[..] else { panic!("{read:?}") };
    assert_eq!((&*first.source, &*first.earlier_source), ("Two \"lines\"\n", "Old"));
    assert_eq!([first.is_fuzzy, second.is_fuzzy], [true, false]);
    assert_eq!((&*second.context, &*second.forms[0]), ("menu", "Öffnen"));
    assert_eq!(po::read(&read.to_string()).unwrap(), read);
}

#[test]
fn a_damaged_file_is_refused_with_its_line() {
    for (file, line, fault) in [
        ("<?xml version=\"1.0\"?>", 1, Fault::Unknown),
        ("msgid \"a\"\nmsgstr \"say \"b\"\"", 2, Fault::Quotes),
        ("msgid \"a\"\nmsgstr \"é", 2, Fault::Quotes),
        ("msgid \"a\"\nmsgstr", 2, Fault::Quotes),
        ("msgid \"a\\q\"", 1, Fault::Escape),
        ("msgstr \"b\"", 1, Fault::NoSource),
        ("msgid \"a\"\n\nmsgid \"b\"", 3, Fault::NoTranslation),
        ("\"", 1, Fault::Unknown),
    ] {
        assert_eq!(po::read(file), Err(po::PoError { line, fault }), "{file}");
    }
}
