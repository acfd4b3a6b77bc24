//! Passes the pointer and the keys on the sheet to the editor.

use beryl_editor::{Axis, Editor, Hit, Point, Pointer, Released, Selection, Tool};
use beryl_model::{Content, Twips};
use leptos::prelude::*;
use web_sys::{Event, KeyboardEvent, MouseEvent, PointerEvent};

use super::Canvas;
use crate::browser::dom::{closest, focus, in_text_control, listen};
use crate::features::commands::{edit, sections};
use crate::ui::css::TWIPS_A_PIXEL;
use crate::ui::{MenuKind, use_context_menu};
use crate::workspace::doc::typing::{finish_typing, insert_into_typing};

const REACH_PIXELS: f64 = 5.0;

#[derive(Clone, Copy)]
pub(super) struct Input {
    canvas: Canvas,
    pub cursor: RwSignal<&'static str>,
    open_menu: Callback<(MouseEvent, MenuKind)>,
}

impl Input {
    /// A drag may begin in the explorer and end anywhere, so moves and releases are heard on the
    /// window.
    pub fn new(canvas: Canvas) -> Input {
        let open_menu = use_context_menu();
        let input = Input {
            canvas,
            cursor: RwSignal::new("default"),
            open_menu: Callback::new(move |(event, groups)| open_menu(&event, groups)),
        };
        listen(&window(), "pointermove", move |event: &PointerEvent| input.move_to(event));
        listen(&window(), "pointerup", move |event: &PointerEvent| input.release(event));
        listen(&window(), "pointercancel", move |_: &Event| {
            canvas.doc.act(|editor| editor.set_tool(editor.tool()))
        });
        input
    }

    fn pointer(self, event: &MouseEvent) -> Pointer {
        let twips = |pixels: f64| {
            Twips((pixels * TWIPS_A_PIXEL / self.canvas.scale.get_untracked()).round() as i32)
        };
        let origin =
            self.canvas.paper.get_untracked().map(|paper| paper.get_bounding_client_rect());
        let (left, top) = origin.map_or((0.0, 0.0), |rect| (rect.left(), rect.top()));
        let mut at = Point {
            x: twips(f64::from(event.client_x()) - left),
            y: twips(f64::from(event.client_y()) - top),
        };
        // A sheet that is scrolled runs on behind the panels, where nothing should be dropped.
        if self.canvas.doc.peek(|editor| editor.carried().is_some())
            && closest(event, ".design").is_none()
        {
            at.y = Twips(i32::MIN);
        }
        Pointer {
            at,
            reach: twips(REACH_PIXELS),
            extend: event.ctrl_key() || event.meta_key() || event.shift_key(),
            free: event.alt_key() == self.canvas.doc.app.snap.get_untracked(),
            alone: event.alt_key(),
        }
    }

    fn hit(self, event: &MouseEvent) -> Hit {
        let pointer = self.pointer(event);
        self.canvas.doc.peek(|editor| editor.hit(pointer.at, pointer.reach))
    }

    pub fn press(self, event: &PointerEvent) {
        if event.button() == 0 && closest(event, ".typing").is_none() {
            // What was typed in the inspector belongs to the old selection, so it must take effect
            // first.
            focus(".design");
            finish_typing(self.canvas.doc);
            let pointer = self.pointer(event);
            self.canvas.doc.act(|editor| editor.press(pointer));
        }
    }

    pub fn press_ruler(self, axis: Axis, event: &PointerEvent) {
        if event.button() == 0 {
            focus(".design");
            let pointer = self.pointer(event);
            self.canvas.doc.act(|editor| editor.press_ruler(axis, pointer));
        }
    }

    fn move_to(self, event: &PointerEvent) {
        let doc = self.canvas.doc;
        if doc.peek(Editor::is_dragging) {
            let pointer = self.pointer(event);
            doc.act(|editor| editor.drag(pointer));
        } else if closest(event, ".sheet").is_some() {
            let cursor = match doc.tool().get_untracked() {
                Tool::Select => self.hit(event).cursor(),
                Tool::Paint => "copy",
                _ => "crosshair",
            };
            if cursor != self.cursor.get_untracked() {
                self.cursor.set(cursor);
            }
        }
    }

    fn release(self, event: &PointerEvent) {
        let doc = self.canvas.doc;
        if !doc.peek(Editor::is_dragging) {
            return;
        }
        if let Some(field) = doc.peek(|editor| editor.carried().cloned()) {
            if closest(event, ".typing").is_some() {
                doc.act(Editor::escape);
                return insert_into_typing(doc, &field);
            }
            if closest(event, ".design").is_some() {
                focus(".design");
            }
        }
        let pointer = self.pointer(event);
        match doc.run(|editor| editor.release(pointer)) {
            Some(Released::TypeText(section, bounds)) => {
                super::typing::start_typing(doc, section, bounds)
            }
            Some(Released::SetUp) => edit::EDIT_CONTENT.perform(doc),
            Some(Released::Done) | None => {}
        }
    }

    pub fn double_click(self, event: &MouseEvent) {
        let doc = self.canvas.doc;
        match self.hit(event) {
            _ if closest(event, ".typing").is_some() => {}
            Hit::Object(_) | Hit::Handle(..) if (edit::REPLACE_PICTURE.enabled)(doc) => {
                edit::REPLACE_PICTURE.perform(doc)
            }
            Hit::Object(_) | Hit::Handle(..) => edit::EDIT_CONTENT.perform(doc),
            Hit::SectionEdge(_) => sections::FIT_SECTION.perform(doc),
            Hit::Section(_) | Hit::Nothing => {}
        }
    }

    pub fn context_menu(self, event: &MouseEvent) {
        let doc = self.canvas.doc;
        let groups = match self.hit(event) {
            _ if closest(event, ".typing").is_some() => return,
            Hit::Object(id) | Hit::Handle(id, _) => {
                let is_in = |selected: &beryl_model::ObjectId| {
                    doc.report().read_untracked().object(id).is_some_and(|it| it.holds(*selected))
                };
                if !doc.selection().read_untracked().objects().iter().any(is_in) {
                    doc.select(Selection::Objects(vec![id]));
                }
                MenuKind::Object
            }
            Hit::Section(id) | Hit::SectionEdge(id) => {
                doc.select(Selection::Section(id));
                MenuKind::Section
            }
            Hit::Nothing => return,
        };
        self.open_menu.run((event.clone(), groups));
    }

    /// Arrows move by three points, or by half of one with Alt; with Shift they resize.
    pub fn key(self, event: &KeyboardEvent) {
        let doc = self.canvas.doc;
        if in_text_control(event) || closest(event, "button").is_some() {
            return;
        }
        let step = Twips(if event.alt_key() { 10 } else { 60 });
        let (across, down) = match event.key().as_str() {
            "ArrowLeft" => (-step, Twips::ZERO),
            "ArrowRight" => (step, Twips::ZERO),
            "ArrowUp" => (Twips::ZERO, -step),
            "ArrowDown" => (Twips::ZERO, step),
            "Enter" => {
                event.prevent_default();
                return self.enter();
            }
            _ => return,
        };
        if !doc.selection().read_untracked().objects().is_empty() {
            event.prevent_default();
            doc.edit(|editor| {
                if event.shift_key() {
                    editor.stretch(across, down)
                } else {
                    editor.nudge(across, down)
                }
            });
        }
    }

    /// Uses the tool without a pointer, in a free place of the current section; with no tool, edits
    /// the selection.
    fn enter(self) {
        let doc = self.canvas.doc;
        let tool = self.canvas.doc.tool().get_untracked();
        let section =
            doc.peek(|editor| editor.current_section().unwrap_or_else(|| editor.details()));
        let bounds = doc.peek(|editor| editor.free_place(section, Twips::INCH * 2, Twips(270)));
        doc.act(|editor| editor.set_tool(Tool::Select));
        match tool {
            Tool::Paint => {}
            Tool::Place(placing) => doc
                .run(|editor| editor.insert_placed_below(placing))
                .into_iter()
                .for_each(|()| edit::EDIT_CONTENT.perform(doc)),
            Tool::Select => edit::EDIT_CONTENT.perform(doc),
            Tool::Text => super::typing::start_typing(doc, section, bounds),
            Tool::Line => doc.edit(|editor| {
                editor.insert_shape(
                    Content::Line,
                    section,
                    beryl_model::Rect { height: Twips::ZERO, ..bounds },
                )
            }),
            Tool::Box => doc.edit(|editor| editor.insert_shape(Content::Box, section, bounds)),
        }
    }
}
