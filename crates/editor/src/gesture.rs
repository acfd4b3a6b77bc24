//! Presses, drags and releases on the sheet.
//!
//! A drag changes nothing until it ends: meanwhile [`Editor::feedback`] says what to draw, and
//! Escape abandons it.

use beryl_model::{Content, FieldRef, ObjectId, Rect, SectionId, Twips};

use crate::columns::ColumnDrag;
use crate::placement::{follow, following_headings};
use crate::snap::{GRID, Magnets, to_grid};
use crate::tracker::Tracker;
use crate::{
    Axis, EditError, Editor, Guide, Handle, Hit, Outcome, Placing, Point, Selection, Sheet,
};

/// What the next press on the sheet does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tool {
    #[default]
    Select,
    Text,
    Line,
    Box,
    Place(Placing),
    /// The Format Painter.
    Paint,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Pointer {
    pub at: Point,
    /// A few pixels at the present zoom: how far grips and snapping reach, and how far a click may
    /// slip.
    pub reach: Twips,
    /// Ctrl or Shift: add to the selection.
    pub extend: bool,
    /// Alt: do not snap.
    pub free: bool,
    /// Alt: an object goes by itself, and not as part of a column.
    pub alone: bool,
}

/// What to draw during a drag, in the sheet's coordinates.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Feedback {
    pub moved: Vec<(ObjectId, Rect)>,
    /// An object that a release would make.
    pub outline: Option<Rect>,
    pub marquee: Option<Rect>,
    /// The text object that a release would embed the carried field in, or the cell that it would
    /// be dropped on.
    pub target: Option<ObjectId>,
    pub section_height: Option<(SectionId, Twips)>,
    pub guides: Vec<Guide>,
    /// A guideline that is being dragged: where it was, and where it is unless a release would
    /// remove it.
    pub guideline: Option<(Guide, Option<Guide>)>,
}

/// What the view should do after a release.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Released {
    Done,
    /// Ask for the text of a new object here.
    TypeText(SectionId, Rect),
    /// Open the expert of the object that was just placed.
    SetUp,
}

pub(crate) enum Action {
    /// Holds what a mere click selects: the object that was pressed or, in a cross-tab that was
    /// selected, the cell.
    Move(ObjectId),
    Resize(ObjectId, Handle),
    ResizeSection(SectionId),
    Marquee,
    Draw,
    Paint,
    /// With whether the press made it.
    Guideline(Guide, bool),
    /// A field from the explorer, and its width.
    Carry(FieldRef, Twips),
}

pub(crate) struct Gesture {
    pub action: Action,
    pub start: Pointer,
    /// Whether the pointer has gone further than a click slips.
    dragged: bool,
    pub sheet: Sheet,
    pub magnets: Magnets,
    /// The selected objects, where they began.
    pub rects: Vec<(ObjectId, Rect)>,
    pub feedback: Feedback,
    /// For a gesture that can change the columns.
    pub columns: Option<ColumnDrag>,
}

impl Editor {
    pub fn tool(&self) -> Tool {
        self.tool
    }

    pub fn set_tool(&mut self, tool: Tool) {
        (self.tool, self.gesture) = (tool, None);
    }

    pub fn is_dragging(&self) -> bool {
        self.gesture.is_some()
    }

    pub fn feedback(&self) -> Feedback {
        self.gesture.as_ref().map(|gesture| gesture.feedback.clone()).unwrap_or_default()
    }

    /// Abandons the drag, or else the tool, or else the selection.
    pub fn escape(&mut self) {
        if self.gesture.is_none() && self.tool == Tool::Select {
            self.select(Selection::Nothing);
        }
        self.set_tool(Tool::Select);
    }

    pub fn press(&mut self, pointer: Pointer) {
        let action = match self.hit(pointer.at, pointer.reach) {
            _ if self.tool == Tool::Paint => Action::Paint,
            _ if self.tool != Tool::Select => Action::Draw,
            Hit::Object(id) if self.is_inside(id) => {
                let cell = self.cell_at(id, pointer.at).unwrap_or(id);
                if pointer.extend && !self.selection().objects().contains(&id) {
                    return self.toggle(cell);
                } else if pointer.extend {
                    return self.toggle(id);
                } else if !self.selection().objects().contains(&id) {
                    self.select(Selection::Objects(vec![id]));
                }
                Action::Move(cell)
            }
            Hit::Object(id) | Hit::Handle(id, _) if pointer.extend => return self.toggle(id),
            Hit::Handle(id, handle) => Action::Resize(id, handle),
            Hit::Object(id) => {
                if !self.selection().objects().contains(&id) {
                    self.select(Selection::Objects(vec![id]));
                }
                Action::Move(id)
            }
            Hit::SectionEdge(id) => Action::ResizeSection(id),
            Hit::Section(_) | Hit::Nothing => Action::Marquee,
        };
        self.begin(action, pointer);
    }

    /// A press on a ruler takes hold of the guideline there, or begins a new one.
    pub fn press_ruler(&mut self, axis: Axis, pointer: Pointer) {
        let sheet = Sheet::new(self.report());
        let along = pointer.at.along(axis);
        let near = sheet
            .guidelines(self.report())
            .into_iter()
            .find(|line| line.axis == axis && (line.at - along).abs() <= pointer.reach);
        let shift = if pointer.free {
            Twips::ZERO
        } else {
            Magnets::new(self.report(), &sheet, &[], self.grid)
                .pull(axis, &[along], pointer.reach)
                .0
        };
        self.tool = Tool::Select;
        self.begin(
            Action::Guideline(near.unwrap_or(Guide { axis, at: along + shift }), near.is_none()),
            pointer,
        );
    }

    /// Begins a drag of a field from outside the sheet.
    pub fn carry(&mut self, field: FieldRef) {
        let width = self.natural_width(&field);
        self.tool = Tool::Select;
        self.begin(Action::Carry(field, width), Pointer::default());
    }

    /// The field that is being carried.
    pub fn carried(&self) -> Option<&FieldRef> {
        match &self.gesture.as_ref()?.action {
            Action::Carry(field, _) => Some(field),
            _ => None,
        }
    }

    fn begin(&mut self, action: Action, start: Pointer) {
        let report = self.report();
        let sheet = Sheet::new(self.report());
        let mut moving = Vec::new();
        if matches!(action, Action::Move(_) | Action::Resize(..)) {
            moving.extend(
                self.selected()
                    .iter()
                    .filter(|object| !object.lock_position)
                    .map(|object| object.id),
            );
        }
        let all = sheet.rects(report);
        let cells =
            crate::cell_rects(report, |id| find(&all, id).filter(|_| !moving.contains(&id)));
        let rects = all.into_iter().chain(cells).filter(|(id, _)| moving.contains(id)).collect();
        moving.extend(following_headings(report, &moving).into_iter().map(|(heading, _)| heading));
        let magnets = Magnets::new(report, &sheet, &moving, self.grid);
        let dragged = matches!(action, Action::Carry(..));
        let may_change_columns = dragged || self.selection().objects().len() == 1;
        let table = may_change_columns.then(|| self.table()).flatten();
        let columns = table.map(|table| ColumnDrag { table, pending: None });
        self.gesture = Some(Gesture {
            columns,
            action,
            start,
            dragged,
            sheet,
            magnets,
            rects,
            feedback: Feedback::default(),
        });
    }

    pub fn drag(&mut self, pointer: Pointer) {
        let Some(mut gesture) = self.gesture.take() else { return };
        gesture.dragged |=
            !pointer.at.near(gesture.start.at.span(gesture.start.at), pointer.reach / 2);
        if gesture.dragged {
            gesture.feedback = self.track(&gesture, pointer);
            gesture.track_columns(self.report(), pointer);
        }
        self.gesture = Some(gesture);
    }

    fn track(&self, gesture: &Gesture, pointer: Pointer) -> Feedback {
        let mut tracker =
            Tracker { report: self.report(), gesture, pointer, feedback: Feedback::default() };
        match gesture.action {
            Action::Move(_) => tracker.shift(),
            Action::Resize(id, handle) => tracker.resize(id, handle),
            Action::ResizeSection(id) => {
                let least = self.report().section(id).map(|section| section.content_height());
                tracker.resize_section(id, least.unwrap_or_default());
            }
            Action::Marquee => tracker.feedback.marquee = Some(gesture.start.at.span(pointer.at)),
            Action::Draw => tracker.draw(self.tool),
            Action::Paint => {}
            Action::Guideline(line, is_new) => {
                let to = tracker.guideline(line);
                let carried = to
                    .filter(|_| !is_new)
                    .map(|to| gesture.sheet.carried(self.report(), line, to.at));
                return Feedback {
                    moved: carried.unwrap_or_default(),
                    guideline: Some((line, to)),
                    ..Feedback::default()
                };
            }
            Action::Carry(_, width) => match self.text_at(pointer.at) {
                Some(text) => tracker.feedback.target = Some(text),
                None => tracker.carry(width, |section| self.line_height(section)),
            },
        }
        let mut feedback = tracker.feedback;
        let moved: Vec<_> = feedback.moved.iter().map(|(id, _)| *id).collect();
        let headings = following_headings(self.report(), &moved);
        let all = if headings.is_empty() { Vec::new() } else { gesture.sheet.rects(self.report()) };
        for (heading, field) in headings {
            if let (Some(rect), Some(old), Some(new)) =
                (find(&all, heading), find(&all, field), find(&feedback.moved, field))
            {
                feedback.moved.push((heading, follow(rect, old, new)));
            }
        }
        feedback
    }

    /// The text object, other than a heading, or the cell that is under a point.
    fn text_at(&self, at: Point) -> Option<ObjectId> {
        let (Hit::Object(id) | Hit::Handle(id, _)) = self.hit(at, Twips::ZERO) else { return None };
        let object = self.report().object(id)?;
        let is_text = matches!(object.content, Content::Text(_)) && object.heading_of.is_none();
        is_text.then_some(id).or_else(|| self.cell_at(id, at))
    }

    pub fn release(&mut self, pointer: Pointer) -> Outcome<Released> {
        self.drag(pointer);
        let Some(Gesture { action, start, dragged, sheet, rects, feedback, columns, .. }) =
            self.gesture.take()
        else {
            return Ok(Released::Done);
        };
        if let Some(ColumnDrag { table, pending: Some((change, _)) }) = columns {
            let label = if let Action::Resize(..) = action { "Resize" } else { change.label() };
            return self.edit(label, |draft| change.apply(&table, draft)).map(|()| Released::Done);
        }
        let home = |rect: Rect, from| {
            sheet
                .band_for(rect, from)
                .map(|band| (band.id, band.to_section(rect)))
                .ok_or_else(EditError::gone)
        };
        let moved = feedback.moved.iter().take(rects.len());
        match action {
            Action::Move(id) if !dragged => self.select(Selection::Objects(vec![id])),
            Action::Move(_) => {
                let places = moved.map(|&(id, rect)| {
                    home(rect, sheet.band_of(self.report(), id))
                        .map(|(section, bounds)| (id, section, bounds))
                });
                let places = places.collect::<Outcome<Vec<_>>>()?;
                self.edit("Move", |draft| draft.place(&places))?;
            }
            Action::Resize(..) => {
                let places = moved.filter_map(|&(id, rect)| {
                    let band = sheet.band(self.report().section_of(id)?.id)?;
                    Some((id, band.id, band.to_section(rect)))
                });
                let places: Vec<_> = places.collect();
                self.edit("Resize", |draft| draft.place(&places))?;
            }
            Action::ResizeSection(id) => match feedback.section_height {
                Some((_, height)) => self.resize_section(id, height)?,
                None => self.select(Selection::Section(id)),
            },
            Action::Paint => {
                // With Ctrl or Shift held, the brush stays loaded.
                self.tool = if start.extend { Tool::Paint } else { Tool::Select };
                if let Hit::Object(id) | Hit::Handle(id, _) = self.hit(start.at, start.reach) {
                    self.paint(self.cell_at(id, start.at).unwrap_or(id))?;
                }
            }
            Action::Guideline(line, is_new) => {
                let to = feedback.guideline.map_or(Some(line), |(_, to)| to);
                self.move_guideline(&sheet, Some(line).filter(|_| !is_new), to, &feedback.moved)?;
            }
            Action::Marquee => self.enclose(&sheet, feedback.marquee, start),
            Action::Draw => {
                let tool = std::mem::take(&mut self.tool);
                let (section, bounds) = home(
                    feedback.outline.unwrap_or_else(|| stamp(tool, start.at, &sheet, self.grid)),
                    sheet.band_at(start.at.y),
                )?;
                match tool {
                    Tool::Text => return Ok(Released::TypeText(section, bounds)),
                    Tool::Place(placing) => {
                        return self
                            .insert_placed(placing, section, bounds)
                            .map(|()| Released::SetUp);
                    }
                    Tool::Line => self.insert_shape(Content::Line, section, bounds)?,
                    Tool::Box | Tool::Select | Tool::Paint => {
                        self.insert_shape(Content::Box, section, bounds)?
                    }
                }
            }
            Action::Carry(field, _) => match (feedback.target, feedback.outline) {
                (Some(cell), _)
                    if self.report().object(cell).is_some_and(|it| it.spot().is_some()) =>
                {
                    self.drop_on_cell(cell, field)?
                }
                (Some(text), _) => self.embed_field(text, field)?,
                (None, Some(rect)) => home(rect, sheet.band_at(pointer.at.y))
                    .and_then(|(section, bounds)| self.insert_field_at(field, section, bounds))?,
                (None, None) => {}
            },
        }
        Ok(Released::Done)
    }

    /// Selects what a marquee touches or, after a mere click, the section.
    fn enclose(&mut self, sheet: &Sheet, marquee: Option<Rect>, start: Pointer) {
        let Some(marquee) = marquee else {
            match self.hit(start.at, start.reach) {
                _ if start.extend => {}
                Hit::Section(id) => self.select(Selection::Section(id)),
                _ => self.select(Selection::Nothing),
            }
            return;
        };
        let mut ids = if start.extend { self.selection().objects().to_vec() } else { Vec::new() };
        for (id, rect) in sheet.rects(self.report()) {
            let around = rect.union(marquee) == rect;
            if rect.overlaps(marquee) && !around && !ids.contains(&id) {
                ids.push(id);
            }
        }
        self.select(Selection::of(ids));
    }
}

pub(crate) fn find(rects: &[(ObjectId, Rect)], id: ObjectId) -> Option<Rect> {
    rects.iter().find(|(other, _)| *other == id).map(|(_, rect)| *rect)
}

/// The object that a click, rather than a drag, makes.
fn stamp(tool: Tool, at: Point, sheet: &Sheet, grid: Twips) -> Rect {
    let (width, height) = match tool {
        Tool::Text => (Twips::INCH * 2, Twips(270)),
        Tool::Line => (Twips::INCH * 2, Twips::ZERO),
        Tool::Place(placing) => placing.size(),
        Tool::Box | Tool::Select | Tool::Paint => (Twips::INCH, Twips::INCH / 2),
    };
    let section_top = sheet.band_at(at.y).map_or(Twips::ZERO, |band| band.top);
    let left = to_grid(at.x, grid).min(sheet.width - GRID * 6).max(Twips::ZERO);
    let top = section_top
        + to_grid(at.y - section_top - height.min(Twips(270)) / 2, grid).max(Twips::ZERO);
    Rect { left, top, width: width.min(sheet.width - left), height }
}
