//! Which of an object's parts are words. One walk both lists them and translates them.

use beryl_words::{Catalogue, Piece, pieces};

use crate::template::Template;
use crate::{Chart, RuleSubject, same_name};
use crate::{
    Content, DataLayout, FieldRef, Format, Group, GroupOrder, Object, Operation, Others, Plotted,
    Report, Run, Titles,
};

/// The role of a text that is a pattern for dates.
pub const DATE_PATTERN: &str = "Date pattern";

pub trait Translator {
    /// The source has a letter in it, and no blanks at its ends. `role` tells a person what it is
    /// for, such as `Tool tip`.
    fn find(&self, source: &str, role: &'static str) -> Option<String>;

    /// Beryl's own words.
    fn words(&self) -> &'static Catalogue {
        Catalogue::english()
    }

    fn translate(&self, text: &str, role: &'static str) -> String {
        let source = text.trim();
        let is_worded =
            |piece: &Piece| matches!(piece, Piece::Text(it) if it.contains(char::is_alphabetic));
        let found = pieces(source).iter().any(is_worded).then(|| self.find(source, role));
        match found.flatten() {
            Some(translation) => text.replacen(source, &translation, 1),
            None => text.to_owned(),
        }
    }

    fn translate_format(&self, format: &mut Format) {
        translate_words(self, format);
    }

    /// A field's name, where a title or a caption is made from it.
    fn field_title(&self, field: &FieldRef) -> String {
        if let FieldRef::Summary(summary) = field
            && summary.percent_of.is_none()
            && summary.condition.is_none()
        {
            let name = self.field_title(&summary.field);
            let operation = summary.operation.label();
            let operation = self.words().find("summary", operation).unwrap_or(operation);
            let values = [("summary", &operation as _), ("field", &name as _)];
            return self.words().fill("{summary} of {field}", &values);
        }
        let name = match field {
            FieldRef::Database { name, .. } => name.clone(),
            field => field.label().replace(['@', '#'], ""),
        };
        self.translate(&name, "Field's name")
    }
}

pub(crate) fn translate_words(translator: &(impl Translator + ?Sized), format: &mut Format) {
    for (text, role) in [
        (&mut format.display_string, "Display string"),
        (&mut format.zero_text, "Shown for zero"),
        (&mut format.suffix, "Suffix"),
        (&mut format.tool_tip, "Tool tip"),
        (&mut format.alt_text, "Alternative text"),
        (&mut format.date_pattern, DATE_PATTERN),
    ] {
        *text = translator.translate(text, role);
    }
}

/// Translates nothing.
pub struct AsWritten;

impl Translator for AsWritten {
    fn find(&self, _: &str, _: &'static str) -> Option<String> {
        None
    }
}

impl Object {
    /// `report` holds it. What is inside a subreport is left alone, and so is a barcode's text.
    pub fn translate(&mut self, report: &Report, translator: &dyn Translator) {
        let translate = |text: &mut String, role| *text = translator.translate(text, role);
        if self.may_be_barcode() {
            return translate(&mut self.format.alt_text, "Alternative text");
        }
        translator.translate_format(&mut self.format);
        if let Content::Chart(chart) = &mut self.content {
            translate_labels(chart, translator);
        }
        if let Some((data, titles)) = self.content.plotted_mut() {
            translate_plot(report, data, titles, translator);
        }
        match &mut self.content {
            Content::Text(runs) => {
                let template = Template::of(runs);
                let translation = translator.translate(&template.source, "Text");
                if translation != template.source {
                    *runs = template.runs(&translation);
                }
                for run in runs {
                    if let Run::Format(format) = run {
                        translator.translate_format(format);
                    }
                }
            }
            Content::Chart(chart) => {
                for axis in [&mut chart.group_axis, &mut chart.data_axis, &mut chart.second_axis] {
                    translate(&mut axis.title, "Axis title");
                }
            }
            Content::Map(map) => translate(&mut map.legend_title, "Legend title"),
            Content::Subreport(subreport) if subreport.on_demand => {
                translate(&mut subreport.name, "Subreport's name")
            }
            Content::CrossTab(tab) => {
                tab.cells.iter_mut().for_each(|cell| translator.translate_format(&mut cell.format))
            }
            Content::Field(_)
            | Content::Line
            | Content::Box
            | Content::Picture(_)
            | Content::Subreport(_)
            | Content::Cell(_) => {}
        }
    }

    pub fn may_be_barcode(&self) -> bool {
        matches!(self.content, Content::Field(_) | Content::Text(_))
            && self.format.markup != crate::Markup::Picture
            && (self.format.barcode != crate::Symbology::None
                || self.conditions.contains_key(&crate::Property::Barcode))
    }
}

/// A label or a colour rule that goes by a name goes on by that name's translation.
fn translate_labels(chart: &mut Chart, translator: &dyn Translator) {
    let mut renamed = Vec::new();
    for label in chart.aliases.values_mut() {
        let translation = translator.translate(label, "Chart label");
        renamed.push((std::mem::replace(label, translation.clone()), translation));
    }
    for value in &chart.data.values {
        let translation = value.title_by(translator);
        if let Some(label) = chart.aliases.get(&value.title()).cloned() {
            chart.aliases.insert(translation.clone(), label);
        }
        renamed.push((value.title(), translation));
    }
    for rule in chart.highlights.iter_mut().filter(|rule| rule.of != RuleSubject::Value) {
        let is_named = |(name, _): &&(String, String)| same_name(name, rule.value.trim());
        if let Some((_, translation)) = renamed.iter().find(is_named) {
            rule.value.clone_from(translation);
        }
    }
}

fn translate_plot(
    report: &Report,
    data: &mut Plotted,
    titles: &mut Titles,
    translator: &dyn Translator,
) {
    titles.title = match titles.title == report.usual_title(data, &AsWritten) {
        true => report.usual_title(data, translator),
        false => translator.translate(&titles.title, "Title"),
    };
    titles.subtitle = translator.translate(&titles.subtitle, "Subtitle");
    titles.footnote = translator.translate(&titles.footnote, "Footnote");
    for value in &mut data.values {
        value.name = value.title_by(translator);
    }
}

impl crate::PlottedValue {
    /// A sum goes by its field's name.
    pub fn title_by(&self, translator: &dyn Translator) -> String {
        match &self.field {
            _ if !self.name.is_empty() => translator.translate(&self.name, "Series name"),
            FieldRef::Summary(it) if it.operation == Operation::Sum && it.percent_of.is_none() => {
                translator.field_title(&it.field)
            }
            field => translator.field_title(field),
        }
    }
}

impl Group {
    /// The names that its author has given to some of its groups.
    pub fn given_names(&self) -> impl Iterator<Item = &String> {
        let rest = match &self.order {
            GroupOrder::Specified { others: Others::Together(name), .. } => Some(name),
            _ => None,
        };
        let below_top = self.top.as_ref().and_then(|top| top.others.as_ref());
        self.named().iter().map(|group| &group.name).chain(rest).chain(below_top)
    }
}

impl Report {
    /// For a chart or a map, such as "Amount by Country".
    pub fn usual_title(&self, data: &Plotted, translator: &dyn Translator) -> String {
        let titles = || data.values.iter().map(|value| value.title_by(translator)).collect();
        let (values, levels): (Vec<String>, &[Group]) = match &data.layout {
            DataLayout::CrossTab { object, summary, by_columns, .. } => {
                let Some(tab) = self.object(*object).and_then(Object::cross_tab) else {
                    return String::new();
                };
                let levels = if *by_columns { &tab.columns } else { &tab.rows };
                let title = tab.summaries.get(*summary).map(|it| it.title_by(translator));
                (Vec::from_iter(title), levels.get(..1).unwrap_or_default())
            }
            DataLayout::Group { subdivided } => {
                let level = data.group_level();
                let outer = level.saturating_sub(1 + usize::from(*subdivided));
                (titles(), self.groups.get(outer..level).unwrap_or_default())
            }
            DataLayout::OnChangeOf(_) | DataLayout::EachRecord { .. } => (titles(), data.levels()),
        };
        let words = translator.words();
        let values = values.join(", ");
        let names = levels.iter().map(|group| translator.field_title(&group.field));
        let both = |one: String, other: String| {
            words.fill("{one} and {other}", &[("one", &one), ("other", &other)])
        };
        match names.reduce(both) {
            None => values,
            Some(groups) if values.is_empty() => groups,
            Some(groups) => {
                words.fill("{values} by {groups}", &[("values", &values), ("groups", &groups)])
            }
        }
    }
}
