//! A report's design, in words.

use beryl_model::{Content, Report, Run, Twips};
use serde_json::Value as Json;

use crate::escape::put;

/// It needs no data, and a report with errors has one too.
pub fn definition(report: &Report) -> String {
    let mut out = String::new();
    part(&mut out, report, format!("Report {}", report.properties.title).trim_end());
    out
}

fn part(out: &mut String, report: &Report, title: &str) {
    put!(out, "{title}\n{}\n", "=".repeat(title.chars().count()));
    let page = report.page;
    let paper = page.paper().map_or(String::new(), |paper| format!("{}, ", paper.name));
    list(out, "Page", [format!("{paper}{} by {}", inches(page.width), inches(page.height))]);
    let whole = serde_json::to_value(report).unwrap_or_default();
    let each =
        |key: &str| whole[key].as_array().into_iter().flatten().map(settings).collect::<Vec<_>>();
    list(out, "Properties", [settings(&whole["properties"]), settings(&whole["options"])]);
    if let Some(stationery) = whole.get("stationery") {
        list(out, "Stationery", [settings(stationery)]);
    }
    let tables = report.tables.iter().map(|table| {
        let fields = table.fields.iter().map(|field| format!("\n{}: {:?}", field.name, field.kind));
        format!("{}, from {}{}", table.name, table.source.describe(), fields.collect::<String>())
    });
    list(out, "Tables", tables);
    list(out, "Links", each("links"));
    list(out, "SQL expressions", each("sql_expressions"));
    list(out, "Parameters", each("parameters"));
    let groups =
        (1..).zip(whole["groups"].as_array().into_iter().flatten()).map(|(level, group)| {
            let mut group = group.clone();
            group
                .as_object_mut()
                .into_iter()
                .for_each(|group| group.retain(|key, _| key != "header" && key != "footer"));
            format!("#{level} {}", settings(&group))
        });
    list(out, "Groups", groups);
    list(out, "Sorts", each("sorts"));
    list(out, "Running totals", each("running_totals"));
    list(out, "Alerts", each("alerts"));
    let formulas = report.all_formulas().into_iter();
    list(
        out,
        "Formulas",
        formulas.map(|(place, formula)| format!("{}\n{}", report.place_name(&place), formula.text)),
    );
    for (_, section) in report.sections() {
        let own = format!(
            "{} high; {}",
            inches(section.height),
            differences(serde_json::to_value(&section.format))
        );
        let objects = section.objects.iter().map(|object| {
            let at = object.bounds;
            let format = differences(serde_json::to_value(&object.format));
            let [left, top, width, height] = [at.left, at.top, at.width, at.height].map(inches);
            format!("{}\nat {left}, {top}; {width} by {height}\n{format}", content(&object.content))
        });
        list(
            out,
            &report.section_name(section.id),
            [own.trim_end_matches("; ").to_owned()].into_iter().chain(objects),
        );
    }
    for (_, subreport) in report.subreports() {
        out.push('\n');
        part(out, &subreport.report, &format!("Subreport {}", subreport.name));
    }
}

fn content(content: &Content) -> String {
    let run = |run: &Run| match run {
        Run::Text(text) => text.replace('\n', " "),
        Run::Field(field) => field.to_string(),
        Run::Style(_) | Run::Format(_) => String::new(),
    };
    match content {
        Content::Field(field) => format!("Field {field}"),
        Content::Text(runs) => format!("Text “{}”", runs.iter().map(run).collect::<String>()),
        Content::Subreport(subreport) => {
            let links = subreport
                .links
                .iter()
                .map(|link| format!("\n{} gives {{?{}}}", link.field, link.parameter));
            format!("Subreport {}{}", subreport.name, links.collect::<String>())
        }
        Content::CrossTab(tab) => {
            let mut whole = serde_json::to_value(tab).unwrap_or_default();
            whole.as_object_mut().into_iter().for_each(|all| drop(all.remove("cells")));
            let own = whole.as_object().into_iter().flatten();
            let lines =
                own.map(|(key, value)| format!("\n{}: {}", key.replace('_', " "), settings(value)));
            format!("Cross-Tab{}", lines.collect::<String>())
        }
        _ => content.label(),
    }
}

fn inches(length: Twips) -> String {
    format!("{:.2} in", length.points() / 72.0)
}

/// The file format leaves defaults out, so what it has is what is worth telling.
fn differences(format: serde_json::Result<Json>) -> String {
    settings(&format.unwrap_or_default())
}

fn settings(value: &Json) -> String {
    let inner = |value: &Json| {
        if value.is_object() { format!("({})", settings(value)) } else { settings(value) }
    };
    match value {
        Json::Null => String::new(),
        Json::String(text) => text.clone(),
        Json::Array(all) => all.iter().map(inner).collect::<Vec<_>>().join(", "),
        Json::Object(all) => {
            let pairs = all
                .iter()
                .map(|(key, value)| format!("{}: {}", key.replace('_', " "), inner(value)));
            pairs.collect::<Vec<_>>().join("; ")
        }
        Json::Bool(_) | Json::Number(_) => value.to_string(),
    }
}

fn list(out: &mut String, title: &str, items: impl IntoIterator<Item = String>) {
    for (index, item) in items.into_iter().filter(|item| !item.is_empty()).enumerate() {
        if index == 0 {
            put!(out, "\n{title}\n");
        }
        put!(out, "  {}\n", item.trim_end().lines().collect::<Vec<_>>().join("\n      "));
    }
}
