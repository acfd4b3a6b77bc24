//! What can be worked out about a section before any record: its slots, its formulas and a band to
//! fill in.

use std::sync::Arc;

use beryl_engine::{Nested, Results, Slot, Step};
use beryl_model::{
    AreaKind, Content, FieldRef, Format, FormulaPlace, Object, Operation, Place, Problem, Property,
};
use beryl_model::{Margins, Run, Section, SectionFormat, SectionProperty, Twips};
use beryl_page::{Fonts, Owner, Tabs, VectorFormat};

use crate::band::Band;
use crate::cell::{Cell, Shape};
use crate::conditions::Condition;
use crate::crosstab::CrossPlan;
use crate::pictures::Gallery;
use crate::plot::PlotPlan;
use crate::spans::Span;
use crate::stationery::StationeryPlan;
use crate::typefaces::Typefaces;
use crate::{Artwork, Pictures};

pub(crate) struct Plan {
    /// By [`area_index`], and then by section.
    pub areas: Vec<Vec<SectionPlan>>,
    pub margins: Vec<Condition<Margins>>,
    pub spans: Vec<Span>,
    pub has_page_totals: bool,
    pub endings: Vec<crate::endings::EndingPlan>,
    pub typefaces: Typefaces,
    pub gallery: Gallery,
    pub stationery: Option<StationeryPlan>,
    pub subreports: Vec<(Arc<Nested>, Arc<Plan>)>,
    pub problems: Vec<Problem>,
}

pub(crate) struct SectionPlan {
    /// Enough for every object.
    pub height: Twips,
    pub conditions: Vec<Condition<SectionFormat>>,
    pub objects: Vec<ObjectPlan>,
    pub can_grow: bool,
    /// Each subreport's index among the objects, and among the plan's subreports.
    pub subreports: Vec<(usize, usize)>,
    pub blank: Band,
}

pub(crate) struct ObjectPlan {
    pub bounds: beryl_model::Rect,
    pub runs: Vec<RunPlan>,
    /// A field object, as opposed to a text object with fields in it.
    pub is_field: bool,
    pub conditions: Vec<Condition<Format>>,
    pub changes_font: bool,
    /// It looks the same each time, so its text is set once.
    pub is_constant: bool,
    /// It must be evaluated even in a suppressed section.
    pub uses_variables: bool,
    /// It can change where pages break or what later objects show, so counting pages cannot skip
    /// it.
    pub matters: bool,
    pub may_be_barcode: bool,
    pub metafile: Option<Arc<[u8]>>,
    /// An SVG or a PDF, with its name.
    pub artwork: Option<(String, Arc<Artwork>)>,
    pub cross_tab: Option<Box<CrossPlan>>,
    pub plot: Option<Box<PlotPlan>>,
}

pub(crate) enum RunPlan {
    Text(String),
    Style(beryl_model::Styling),
    /// For the field that comes next.
    Format(Box<Format>),
    Field {
        slot: Slot,
        role: Role,
    },
}

impl RunPlan {
    pub fn all(results: &Results, object: &Object) -> Vec<RunPlan> {
        let field = |field: &FieldRef, is_embedded| {
            results.slot(field).map(|slot| RunPlan::Field { slot, role: role(field, is_embedded) })
        };
        let embedded = |run: &Run| match run {
            Run::Text(text) => Some(RunPlan::Text(text.clone())),
            Run::Field(inner) => field(inner, true),
            Run::Style(style) => Some(RunPlan::Style(style.clone())),
            Run::Format(format) => Some(RunPlan::Format(format.clone())),
        };
        match &object.content {
            Content::Field(only) => Vec::from_iter(field(only, false)),
            Content::Text(runs) => runs.iter().filter_map(embedded).collect(),
            Content::Subreport(subreport) if subreport.on_demand => {
                vec![RunPlan::Text(subreport.name.clone())]
            }
            Content::Chart(_) | Content::Map(_) | Content::CrossTab(_) | Content::Cell(_) => {
                Vec::new()
            }
            Content::Line | Content::Box | Content::Picture(_) | Content::Subreport(_) => {
                Vec::new()
            }
        }
    }
}

/// What is special about how a field is written.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Plain,
    /// A page number or a count inside a text object.
    Count,
    /// The name of the group at this level. A date pattern rewrites it, if the group is of dates or
    /// times.
    GroupName(usize),
}

pub(crate) fn area_index(area: AreaKind) -> usize {
    match area {
        AreaKind::ReportHeader => 0,
        AreaKind::PageHeader => 1,
        AreaKind::Details => 2,
        AreaKind::ReportFooter => 3,
        AreaKind::PageFooter => 4,
        AreaKind::GroupHeader(level) => 3 + 2 * level,
        AreaKind::GroupFooter(level) => 4 + 2 * level,
    }
}

struct Planner<'a> {
    results: &'a Results,
    pictures: &'a mut Pictures,
    typefaces: Typefaces,
    subreports: Vec<(Arc<Nested>, Arc<Plan>)>,
    problems: Vec<Problem>,
    /// A subreport's, which has no page of its own.
    width: Option<Twips>,
}

impl Plan {
    pub fn new(results: &Results, fonts: Arc<Fonts>, pictures: &mut Pictures) -> Plan {
        pictures.forget_others(results.report());
        pictures.atlases.read_own(results.report());
        Plan::with_fonts(
            results,
            Typefaces { shipped: fonts, own: Default::default() },
            pictures,
            None,
        )
    }

    /// A subreport can use the fonts of the report that holds it.
    fn with_fonts(
        results: &Results,
        mut typefaces: Typefaces,
        pictures: &mut Pictures,
        width: Option<Twips>,
    ) -> Plan {
        let mut problems = Vec::new();
        let usable = results.report().fonts.iter().filter_map(|font| {
            let face = pictures
                .face(font)
                .map_err(|cause| problems.push(Problem::warning(Place::Report, cause.to_string())));
            Some((font.clone(), face.ok()?))
        });
        typefaces.own.extend(usable);
        if let Some(total) = results.page_total().filter(|_| width.is_some()) {
            let message =
                format!("{total} has no value, because a subreport has no pages of its own.");
            problems.push(Problem::error(Place::Report, message).with_hint("Use a running total."));
        }
        let mut planner =
            Planner { results, pictures, typefaces, subreports: Vec::new(), problems, width };
        let mut areas: Vec<_> = results.report().areas().collect();
        areas.sort_by_key(|(kind, _)| area_index(*kind));
        let areas = areas.iter().map(|(_, area)| {
            area.sections.iter().map(|section| planner.section(section)).collect()
        });
        let report = results.report();
        let margins = Condition::all(
            results,
            &report.margin_conditions,
            &report.page.margins,
            FormulaPlace::Margin,
        );
        Plan {
            areas: areas.collect(),
            margins,
            spans: Span::all(report),
            has_page_totals: results.page_total().is_some(),
            endings: crate::endings::EndingPlan::all(results),
            stationery: StationeryPlan::new(results, planner.pictures),
            typefaces: planner.typefaces,
            gallery: Gallery::default(),
            subreports: planner.subreports,
            problems: planner.problems,
        }
    }

    pub fn section(&self, step: Step) -> &SectionPlan {
        &self.areas[area_index(step.position.area)][step.section]
    }

    /// The room that the page footer needs on every page.
    pub fn least_footer(&self) -> Twips {
        let always_shows = |section: &&SectionPlan| {
            let hides =
                |key| matches!(key, SectionProperty::Suppress | SectionProperty::SuppressIfBlank);
            let format = &section.blank.format;
            let may_hide =
                format.suppress_if_blank || section.conditions.iter().any(|each| hides(each.key));
            !(format.suppress || may_hide && format.reserve_minimum)
        };
        let sections = self.areas[area_index(AreaKind::PageFooter)].iter().filter(always_shows);
        sections.fold(Twips::ZERO, |sum, section| sum + section.height)
    }
}

impl Planner<'_> {
    fn section(&mut self, section: &Section) -> SectionPlan {
        let place = |key| FormulaPlace::Section(section.id, key);
        let may_vanish = section.format.suppress_if_blank
            || section.conditions.contains_key(&SectionProperty::SuppressIfBlank);
        let height = section.height.max(section.content_height());
        let width = self
            .width
            .unwrap_or(self.results.report().page.turned(section.format.orientation).body().width);
        let cells = section.objects.iter().map(|object| self.cell(object)).collect();
        SectionPlan {
            height,
            subreports: (0..)
                .zip(&section.objects)
                .filter_map(|(index, object)| Some((index, self.subreport(object)?)))
                .collect(),
            conditions: Condition::all(self.results, &section.conditions, &section.format, place),
            objects: section
                .objects
                .iter()
                .map(|object| self.object(object, may_vanish, width))
                .collect(),
            can_grow: section.objects.iter().any(can_grow),
            blank: Band {
                section: section.id,
                owner: Owner::Report,
                format: section.format.clone(),
                is_shown: true,
                height,
                indent: Twips::ZERO,
                pages_across: 0,
                leads_to: None,
                translation: None,
                locale: self.results.own_locale().clone(),
                cells,
            },
        }
    }

    /// `None` for any object but a subreport that prints in place.
    fn subreport(&mut self, object: &Object) -> Option<usize> {
        let nested = self.results.subreport(object.id)?;
        let plan = Plan::with_fonts(
            nested.usual.as_ref()?,
            self.typefaces.clone(),
            self.pictures,
            Some(object.bounds.width),
        );
        self.problems.extend(plan.problems.iter().map(|problem| nested.problem(problem)));
        self.subreports.push((nested.clone(), Arc::new(plan)));
        Some(self.subreports.len() - 1)
    }

    fn metafile(&self, object: &Object) -> Option<Arc<[u8]>> {
        let Content::Picture(name) = &object.content else { return None };
        Some(self.results.report().pictures.get(name)?.0.clone())
            .filter(|bytes| beryl_metafile::is_metafile(bytes))
    }

    fn artwork(&mut self, object: &Object) -> Option<(String, Arc<Artwork>)> {
        let Content::Picture(name) = &object.content else { return None };
        let file = self.results.report().pictures.get(name)?;
        VectorFormat::of(&file.0).map(|_| (name.clone(), self.pictures.artwork(file, 1)))
    }

    fn object(&mut self, object: &Object, may_vanish: bool, width: Twips) -> ObjectPlan {
        let artwork = self.artwork(object);
        let runs = RunPlan::all(self.results, object);
        let slots = || {
            runs.iter().filter_map(|run| {
                if let RunPlan::Field { slot, .. } = run { Some(*slot) } else { None }
            })
        };
        let place = |key| FormulaPlace::Object(object.id, key);
        let conditions = Condition::all(self.results, &object.conditions, &object.format, place);
        let has = |key| object.conditions.contains_key(&key);
        let uses_variables = slots().any(|slot| self.results.uses_variables(slot))
            || conditions.iter().any(|condition| condition.program.uses_variables);
        let remembers = object.format.suppress_if_duplicated || has(Property::SuppressIfDuplicated);
        ObjectPlan {
            bounds: object.bounds,
            is_field: matches!(object.content, Content::Field(_)),
            changes_font: [Property::Font, Property::Size, Property::Style, Property::ShrinkToFit]
                .into_iter()
                .any(has),
            is_constant: slots().next().is_none() && conditions.is_empty(),
            uses_variables,
            matters: matches!(object.content, Content::Subreport(_))
                || uses_variables
                || remembers
                || may_vanish
                // So that what is wrong with it is known before it is drawn.
                || artwork.is_some()
                || can_grow(object),
            metafile: self.metafile(object),
            artwork,
            may_be_barcode: object.may_be_barcode(),
            runs,
            conditions,
            plot: PlotPlan::new(self.results, object, &self.pictures.atlases).map(Box::new),
            cross_tab: CrossPlan::new(self.results, object, width).map(Box::new),
        }
    }

    fn text_warning(&self, object: &Object) -> Option<String> {
        let runs = if let Content::Text(runs) = &object.content { &runs[..] } else { &[] };
        let styled = runs
            .iter()
            .filter_map(|run| if let Run::Style(style) = run { style.font.as_ref() } else { None });
        let font = [&object.format.font]
            .into_iter()
            .chain(styled)
            .find_map(|name| self.typefaces.warning(name));
        let tabs = |part| {
            format!(
                "“{part}” is no tab stop, so the usual ones are used. Write such as: 72, 300 right."
            )
        };
        font.or_else(|| Tabs::parse(&object.format.tab_stops).err().map(tabs))
    }

    fn cell(&mut self, object: &Object) -> Cell {
        let mut design = object.bounds;
        let (shape, warning) = match &object.content {
            _ if Span::of(self.results.report(), object).is_some() => (Shape::Span, None),
            Content::Field(_) if object.format.markup == beryl_model::Markup::Picture => {
                (Shape::Picture(None), None)
            }
            Content::Subreport(subreport) if !subreport.on_demand => (Shape::Subreport(None), None),
            Content::Field(_) | Content::Text(_) | Content::Subreport(_) => {
                (Shape::Text, self.text_warning(object))
            }
            Content::Line if design.height > design.width => (Shape::VerticalLine, None),
            Content::Line => {
                design.height = Twips::ZERO;
                (Shape::HorizontalLine, None)
            }
            Content::Box => (Shape::Box, None),
            Content::CrossTab(_) | Content::Cell(_) => (Shape::CrossTab(None), None),
            Content::Chart(_) | Content::Map(_) => (Shape::Drawing(None), None),
            Content::Picture(name) if self.metafile(object).is_some() => {
                let is_whole =
                    self.metafile(object).and_then(|bytes| beryl_metafile::size(&bytes)).is_some();
                let damage = || {
                    format!("The picture “{name}” is damaged, so some or all of it does not print.")
                };
                (Shape::Drawing(None), (!is_whole).then(damage))
            }
            Content::Picture(_) if self.artwork(object).is_some() => (Shape::Picture(None), None),
            Content::Picture(name) => {
                let decoded = self.pictures.get(self.results.report(), name);
                (Shape::Picture(decoded.clone().ok()), decoded.err().map(|cause| cause.to_string()))
            }
        };
        if let Some(warning) =
            warning.filter(|warning| self.problems.iter().all(|known| known.message != *warning))
        {
            self.problems.push(Problem::warning(Place::Object(object.id), warning));
        }
        Cell::new(object.id, shape, object.format.clone(), design)
    }
}

fn can_grow(object: &Object) -> bool {
    object.format.can_grow
        || object.conditions.contains_key(&Property::CanGrow)
        || object.cross_tab().is_some()
}

fn role(field: &FieldRef, is_embedded: bool) -> Role {
    let counts = |operation| matches!(operation, Operation::Count | Operation::DistinctCount);
    match field {
        FieldRef::Summary(summary) if summary.percent_of.is_some() => Role::Plain,
        FieldRef::GroupName(level) => Role::GroupName(*level),
        FieldRef::Summary(summary) if is_embedded && counts(summary.operation) => Role::Count,
        FieldRef::Special(_) if is_embedded => Role::Count,
        _ => Role::Plain,
    }
}
