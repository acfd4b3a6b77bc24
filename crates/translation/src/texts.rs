//! Lists what there is to translate in a report and its subreports.

use std::cell::RefCell;
use std::collections::HashMap;

use beryl_formula::syntax::{Expr, Node, parse};
use beryl_model::{Formula, Object, ObjectId, Place, Report, Spot, Translator};

/// One text, however many places it is in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Text {
    pub source: String,
    /// What it is where it first appears, such as `Tool tip`.
    pub role: &'static str,
    /// Each once, such as `Page Header`.
    pub places: Vec<String>,
}

/// One appearance of a text.
pub(crate) struct Use {
    pub source: String,
    pub home: Home,
    place_name: String,
}

/// What holds a text. It stays the same when the text is edited.
#[derive(PartialEq)]
pub(crate) struct Home {
    subreports: Vec<ObjectId>,
    place: Place,
    role: &'static str,
}

/// In the order of the design, with each subreport's after its holder's.
pub fn texts(report: &Report) -> Vec<Text> {
    let mut texts: Vec<Text> = Vec::new();
    let mut indexes = HashMap::new();
    for Use { source, home, place_name } in uses(report) {
        let index = *indexes.entry(source.clone()).or_insert(texts.len());
        if index == texts.len() {
            texts.push(Text { source, role: home.role, places: Vec::new() });
        }
        if !texts[index].places.contains(&place_name) {
            texts[index].places.push(place_name);
        }
    }
    texts
}

pub(crate) fn uses(report: &Report) -> Vec<Use> {
    let mut lister = Lister::default();
    lister.translate(&report.properties.title, "Report title");
    for label in &report.copies.labels {
        lister.translate(label, "Copy label");
    }
    lister.translate(&report.stationery.watermark.text, "Watermark");
    lister.file(Place::Report, || "Report".to_owned());
    lister.report(report);
    for (_, parameter) in report.prompts().into_iter().filter(|(_, it)| !it.hidden) {
        lister.translate(parameter.label(), "Prompt");
        for listed in parameter.listed() {
            lister.translate(&listed.description, "Value's description");
        }
        lister
            .file(Place::Parameter(parameter.name.clone()), || format!("{{?{}}}", parameter.name));
    }
    lister.uses
}

/// A translator that only notes what it is asked.
#[derive(Default)]
struct Lister {
    asked: RefCell<Vec<(String, &'static str)>>,
    /// Those that lead to the report that is being listed, with their names.
    subreports: Vec<(ObjectId, String)>,
    uses: Vec<Use>,
}

impl Translator for Lister {
    fn find(&self, source: &str, role: &'static str) -> Option<String> {
        self.asked.borrow_mut().push((source.to_owned(), role));
        None
    }
}

impl Lister {
    /// Puts what has been asked since the last call under a place.
    fn file(&mut self, place: Place, name: impl Fn() -> String) {
        for (source, role) in self.asked.take() {
            let holders = self.subreports.iter().map(|(_, name)| name.clone());
            let place_name = holders.chain([name()]).collect::<Vec<_>>().join(" › ");
            let subreports = self.subreports.iter().map(|(id, _)| *id).collect();
            let home = Home { subreports, place: place.clone(), role };
            self.uses.push(Use { source, home, place_name });
        }
    }

    fn report(&mut self, report: &Report) {
        for (_, section) in report.sections() {
            for object in &section.objects {
                self.object(report, object);
                self.file(Place::Object(object.id), || report.section_name(section.id));
            }
        }
        for (level, group) in (1..).zip(&report.groups) {
            group.given_names().for_each(|name| drop(self.translate(name, "Group's name")));
            self.file(Place::Group(level), || format!("Group #{level}"));
        }
        for (place, formula) in report.all_formulas() {
            self.formula(formula);
            self.file(Place::Formula(place.clone(), None), || report.place_name(&place));
        }
        for (id, subreport) in report.subreports() {
            self.subreports.push((id, subreport.name.clone()));
            self.report(&subreport.report);
            self.subreports.pop();
        }
    }

    fn object(&self, report: &Report, object: &Object) {
        object.clone().translate(report, self);
        for level in object.tabulation().iter().flat_map(|all| all.levels()) {
            level.given_names().for_each(|name| drop(self.translate(name, "Group's name")));
        }
        if let Some(tab) = object.cross_tab() {
            let corners = (0..tab.rows.len()).map(Spot::Corner);
            let labels = (0..tab.summaries.len()).filter(|_| tab.summary_labels);
            for spot in corners.chain(labels.map(Spot::SummaryLabel)) {
                tab.caption_by(spot, self);
            }
        }
    }

    fn formula(&self, formula: &Formula) {
        if !formula.text.to_lowercase().contains("translate") {
            return;
        }
        let Ok(tree) = parse(&formula.text, formula.syntax) else { return };
        for expr in tree.walk() {
            if let Node::Call(name, arguments) = &*expr.node
                && name.text.eq_ignore_ascii_case("Translate")
                && let Some(text) = arguments.first()
            {
                self.outcomes(text);
            }
        }
    }

    /// The literal texts that an expression can give.
    fn outcomes(&self, expr: &Expr) {
        match &*expr.bare().node {
            Node::Literal(value) => {
                self.translate(value.as_str().unwrap_or_default(), "Formula");
            }
            Node::If { arms, otherwise } => {
                arms.iter().map(|(_, then)| then).chain(otherwise).for_each(|it| self.outcomes(it))
            }
            Node::Select { arms, otherwise, .. } => {
                arms.iter().map(|(_, then)| then).chain(otherwise).for_each(|it| self.outcomes(it))
            }
            _ => {}
        }
    }
}
