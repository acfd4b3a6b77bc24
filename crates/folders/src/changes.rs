//! How one version of a report, or of a repository object, differs from another, in sentences.

use std::collections::{BTreeMap, BTreeSet};

use beryl_model::*;

use crate::{Piece, part_name};

const MOST: usize = 100;
/// In characters, of a formula or other text that a sentence quotes.
const LONGEST_QUOTE: usize = 120;

/// Empty only if the two are the same.
pub fn report_changes(old: &Report, new: &Report) -> Vec<String> {
    let mut told = Told::default();
    told.data(old, new);
    told.formulas(old, new);
    told.order(old, new);
    told.sections(old, new);
    told.objects(old, new);
    told.settings(old, new);
    if told.0.is_empty() && old != new {
        told.0.push("Changed other settings, or the order of things.".to_owned());
    }
    if told.0.len() > MOST {
        let more = told.0.drain(MOST - 1..).count();
        told.0.push(format!("Made {more} more changes."));
    }
    told.0
}

pub fn piece_changes(old: &Piece, new: &Piece) -> Vec<String> {
    use Piece::*;
    let mut told = Told::default();
    match (old, new) {
        (Text { runs, format, .. }, Text { runs: now, format: its, .. }) => {
            let [was, now] = [runs, now].map(|runs| Content::Text(runs.clone()));
            told.when(was != now, || format!("Changed the text to {}.", now.label()));
            told.format("the text", &**format, &**its);
        }
        (Function { function, .. }, Function { function: its, .. }) => {
            told.text("the function", Some(&function.formula.text), Some(&its.formula.text))
        }
        (Command { sql, .. }, Command { sql: its, .. }) => {
            told.text("the SQL", Some(sql), Some(its))
        }
        (
            Values { list: ValueList::Static(was), .. },
            Values { list: ValueList::Static(now), .. },
        ) => told.named("the value", was, now, |it| quoted(&it.value)),
        (Universe(was), Universe(now)) => {
            let [objects, its] = [was, now].map(|it| it.objects().cloned().collect::<Vec<_>>());
            told.named("the table", &was.tables, &now.tables, |it| it.name.clone());
            told.named("the join", &was.joins, &now.joins, |it| it.name());
            told.named("the object", &objects, &its, |it| it.field.name.clone());
            told.named("the hierarchy", &was.hierarchies, &now.hierarchies, |it| it.name.clone());
            told.named("the filter", &was.filters, &now.filters, |it| it.name.clone());
            told.when(was.row_rules != now.row_rules, || "Changed the rules for rows.".to_owned());
            told.when(was.column_rules != now.column_rules, || {
                "Changed the rules for columns.".to_owned()
            });
        }
        _ => {}
    }
    told.when(told.0.is_empty() && old != new, || {
        format!("Replaced the {}.", new.kind().label().to_lowercase())
    });
    told.0.truncate(MOST);
    told.0
}

#[derive(Default)]
struct Told(Vec<String>);

fn quoted(text: &str) -> String {
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    let more = if text.chars().count() > LONGEST_QUOTE { "…" } else { "" };
    format!("“{}{more}”", text.chars().take(LONGEST_QUOTE).collect::<String>())
}

/// The end of each of two long texts, from a little before where they first differ.
fn parting(old: &str, new: &str) -> [String; 2] {
    let same = old.chars().zip(new.chars()).take_while(|(old, new)| old == new).count();
    let skipped = if same > LONGEST_QUOTE / 2 { same - LONGEST_QUOTE / 4 } else { 0 };
    [old, new].map(|text| {
        quoted(
            &(skipped > 0)
                .then_some('…')
                .into_iter()
                .chain(text.chars().skip(skipped))
                .collect::<String>(),
        )
    })
}

impl Told {
    fn when(&mut self, holds: bool, sentence: impl FnOnce() -> String) {
        self.0.extend(holds.then(sentence));
    }

    fn text(&mut self, what: &str, old: Option<&String>, new: Option<&String>) {
        self.0.push(match (old.filter(|it| !it.is_empty()), new.filter(|it| !it.is_empty())) {
            (old, new) if old == new => return,
            (Some(old), Some(new)) => {
                let [old, new] = parting(old, new);
                format!("Changed {what} from {old} to {new}.")
            }
            (None, Some(new)) => format!("Added {what}: {}.", quoted(new)),
            (_, None) => format!("Removed {what}."),
        });
    }

    /// For things that are told apart by their names.
    fn named<T: PartialEq>(
        &mut self,
        what: &str,
        old: &[T],
        new: &[T],
        name: impl Fn(&T) -> String,
    ) {
        let before: BTreeMap<String, &T> = old.iter().map(|it| (name(it), it)).collect();
        let after: BTreeMap<String, &T> = new.iter().map(|it| (name(it), it)).collect();
        for (name, now) in &after {
            let verb = if before.contains_key(name) { "Changed" } else { "Added" };
            self.when(before.get(name) != Some(now), || format!("{verb} {what} {name}."));
        }
        self.0.extend(
            before
                .keys()
                .filter(|name| !after.contains_key(*name))
                .map(|it| format!("Removed {what} {it}.")),
        );
    }

    fn format<P: Properties>(&mut self, what: &str, old: &P, new: &P) {
        if old != new {
            let labels = P::ALL
                .iter()
                .filter(|key| old.get(**key) != new.get(**key))
                .map(|key| P::info(*key).label);
            self.0.push(format!("Formatted {what}: {}.", labels.collect::<Vec<_>>().join(", ")));
        }
    }

    fn data(&mut self, old: &Report, new: &Report) {
        for table in &new.tables {
            let name = &table.name;
            let source = table.source.describe();
            let Some(was) = old.table(name) else {
                self.0.push(format!("Added the table {name}, from {source}."));
                continue;
            };
            match (&was.source, &table.source) {
                (Source::Command { sql, .. }, Source::Command { sql: now, .. }) if sql != now => {
                    self.text(&format!("the SQL of {name}"), Some(sql), Some(now));
                    self.when(was.source.describe() != source, || {
                        format!("The table {name} is now {source}.")
                    });
                }
                (was, now) => self.when(was != now, || {
                    format!("Changed the source of {name}, which is {source}.")
                }),
            }
            self.when(was.fields != table.fields, || format!("Changed the fields of {name}."));
        }
        let gone = old.tables.iter().filter(|table| new.table(&table.name).is_none());
        self.0.extend(gone.map(|table| format!("Removed the table {}.", table.name)));
        self.named("the link", &old.links, &new.links, |it| {
            format!("from {} to {}", it.from, it.to)
        });
        self.named("the SQL Expression", &old.sql_expressions, &new.sql_expressions, |it| {
            format!("{{%{}}}", it.field.name)
        });
        let asked = |report: &Report| -> Vec<_> {
            report.parameters.iter().map(|it| Parameter { values: None, ..it.clone() }).collect()
        };
        self.named("the parameter", &asked(old), &asked(new), |it| format!("{{?{}}}", it.name));
        for Parameter { name, values, default, .. } in &new.parameters {
            let is_answered = old.parameter(name).is_some_and(|was| was.values != *values);
            self.when(is_answered, || {
                format!(
                    "Set {{?{name}}} to {}.",
                    quoted(&values.as_ref().unwrap_or(default).join(", "))
                )
            });
        }
    }

    fn formulas(&mut self, old: &Report, new: &Report) {
        let name = |report: &Report, place: &FormulaPlace| match place {
            FormulaPlace::Field(name) => format!("the formula {{@{name}}}"),
            FormulaPlace::Function(name) => format!("the function {name}"),
            FormulaPlace::RecordSelection
            | FormulaPlace::GroupSelection
            | FormulaPlace::SavedDataSelection => {
                format!("the {}", report.place_name(place).to_lowercase())
            }
            _ => report.place_name(place),
        };
        let mut before: std::collections::HashMap<_, _> = old.all_formulas().into_iter().collect();
        for (place, formula) in new.all_formulas() {
            match before.remove(&place) {
                Some(was) if was == formula => {}
                Some(was) if was.text == formula.text => self.0.push(format!(
                    "Changed the syntax or the treatment of nulls of {}.",
                    name(new, &place)
                )),
                was => self.text(&name(new, &place), was.map(|it| &it.text), Some(&formula.text)),
            }
        }
        for (place, was) in
            old.all_formulas().into_iter().filter(|(place, _)| before.contains_key(place))
        {
            self.text(&name(old, &place), Some(&was.text), None);
        }
        self.named("the running total", &old.running_totals, &new.running_totals, |it| {
            format!("{{#{}}}", it.name)
        });
        self.named("the alert", &old.alerts, &new.alerts, |it| it.name.clone());
    }

    fn order(&mut self, old: &Report, new: &Report) {
        let bare = |report: &Report| -> Vec<_> {
            let bare = |it: &Group| Group {
                header: Area::default(),
                footer: Area::default(),
                ..it.clone()
            };
            report.groups.iter().map(bare).collect()
        };
        let was = bare(old);
        let now = bare(new);
        self.named("the group", &was, &now, |it| {
            format!(
                "on {}{}",
                it.field,
                it.period.map(|it| format!(" ({})", it.label())).unwrap_or_default()
            )
        });
        let is_shuffled =
            was != now && was.len() == now.len() && now.iter().all(|it| was.contains(it));
        self.when(is_shuffled, || "Changed the order of the groups.".to_owned());
        let sort = |it: &Sort| {
            format!(
                "{}{}",
                it.field,
                if it.direction == Direction::Descending { " descending" } else { "" }
            )
        };
        self.when(old.sorts != new.sorts, || {
            match new.sorts.iter().map(sort).collect::<Vec<_>>() {
                sorts if sorts.is_empty() => "Removed the sort.".to_owned(),
                sorts => format!("Sorted by {}.", sorts.join(", then ")),
            }
        });
    }

    fn sections(&mut self, old: &Report, new: &Report) {
        for (_, section) in new.sections() {
            let name = new.section_name(section.id);
            let Some(was) = old.section(section.id) else {
                self.0.push(format!("Added the section {name}."));
                continue;
            };
            self.when(was.height != section.height, || format!("Changed the height of {name}."));
            self.format(&name, &was.format, &section.format);
        }
        let gone = old.sections().filter(|(_, section)| new.section(section.id).is_none());
        self.0.extend(
            gone.map(|(_, section)| {
                format!("Removed the section {}.", old.section_name(section.id))
            }),
        );
    }

    fn objects(&mut self, old: &Report, new: &Report) {
        fn placed(report: &Report) -> impl Iterator<Item = (ObjectId, (SectionId, &Object))> {
            report
                .sections()
                .flat_map(|(_, section)| section.objects.iter().map(|it| (it.id, (section.id, it))))
        }
        let mut before: BTreeMap<_, _> = placed(old).collect();
        for (id, (section, now)) in placed(new) {
            let found = before.remove(&id);
            if found == Some((section, now)) && !matches!(now.content, Content::Picture(_)) {
                continue;
            }
            let label = now.content.label();
            let place = new.section_name(section);
            let Some((home, was)) = found else {
                self.0.push(format!("Added {label} to {place}."));
                continue;
            };
            let what = format!("{label} in {place}");
            match (&was.content, &now.content) {
                (Content::Subreport(was), Content::Subreport(now)) if was.report != now.report => {
                    let inner = report_changes(&was.report, &now.report);
                    self.0.extend(
                        inner.iter().map(|it| format!("In the subreport {}: {it}", now.name)),
                    );
                    self.when(was.links != now.links, || format!("Changed the links of {what}."));
                }
                (Content::Picture(was), Content::Picture(now)) => self
                    .when(old.pictures.get(was) != new.pictures.get(now), || {
                        format!("Replaced {what}.")
                    }),
                (was, _) if was.label() != label => {
                    self.0.push(format!("Changed {} to {what}.", was.label()))
                }
                (was, now) => self.when(was != now, || format!("Changed {what}.")),
            }
            let (from, to) = (was.bounds, now.bounds);
            self.when(home != section, || {
                format!("Moved {label} from {} to {place}.", old.section_name(home))
            });
            self.when(home == section && (from.left, from.top) != (to.left, to.top), || {
                format!("Moved {what}.")
            });
            self.when(
                (from.width, from.height, was.reach) != (to.width, to.height, now.reach),
                || format!("Resized {what}."),
            );
            self.format(&what, &was.format, &now.format);
        }
        for (section, was) in before.into_values() {
            self.0.push(format!(
                "Removed {} from {}.",
                was.content.label(),
                old.section_name(section)
            ));
        }
    }

    fn settings(&mut self, old: &Report, new: &Report) {
        let was = &old.properties;
        let now = &new.properties;
        self.text("the title", Some(&was.title), Some(&now.title));
        self.text("the author", Some(&was.author), Some(&now.author));
        self.text("the subject", Some(&was.subject), Some(&now.subject));
        self.text("the comments", Some(&was.comments), Some(&now.comments));
        for (differs, what) in [
            (old.page != new.page, "page setup"),
            (old.stationery != new.stationery, "stationery"),
            (old.columns != new.columns, "columns"),
            (old.options != new.options, "report's options"),
            (old.export != new.export || old.file_names != new.file_names, "export options"),
            (old.default_formats != new.default_formats, "default formats"),
            (old.fonts != new.fonts, "report's fonts"),
            (old.theme != new.theme, "theme"),
            (old.copies != new.copies, "copies"),
            (old.e_invoice != new.e_invoice, "e-invoice's terms"),
            (old.attachments != new.attachments, "attachments"),
            (old.password_formula != new.password_formula, "formula for passwords"),
            (old.languages != new.languages, "languages and translations"),
            (
                old.repository.update_on_open != new.repository.update_on_open,
                "updating of repository objects on opening",
            ),
        ] {
            self.when(differs, || format!("Changed the {what}."));
        }
        let parts: BTreeSet<_> = (old.repository.links.iter().chain(&new.repository.links))
            .map(|link| &link.part)
            .collect();
        for part in parts.into_iter().filter(|part| Piece::of(new, part).is_some()) {
            let was = old.repository.link(part);
            let now = new.repository.link(part);
            let name = part_name(new, part);
            self.when(was != now, || match now {
                Some(link) => {
                    format!("Linked {name} to version {} in the repository.", link.version)
                }
                None => format!("Disconnected {name} from the repository."),
            });
        }
    }
}
