//! Commands on the place, size and order of the selected objects.

use beryl_model::{Content, Rect, Twips};

use crate::placement::following_headings;
use crate::{Editor, Outcome, Sheet};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    Across,
    Down,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alignment {
    Start,
    Middle,
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lock {
    Position,
    Format,
}

impl Axis {
    /// A rectangle's start and length in this direction.
    pub fn span(self, rect: Rect) -> (Twips, Twips) {
        match self {
            Axis::Across => (rect.left, rect.width),
            Axis::Down => (rect.top, rect.height),
        }
    }

    pub fn with_start(self, rect: Rect, start: Twips) -> Rect {
        match self {
            Axis::Across => Rect { left: start, ..rect },
            Axis::Down => Rect { top: start, ..rect },
        }
    }

    pub fn with_length(self, rect: Rect, length: Twips) -> Rect {
        match self {
            Axis::Across => Rect { width: length, ..rect },
            Axis::Down => Rect { height: length, ..rect },
        }
    }
}

impl Editor {
    /// Moves the selection as one, stopping at the margins and at the top of a section.
    pub fn nudge(&mut self, across: Twips, down: Twips) -> Outcome {
        let Some(all) = self.selected_bounds().into_iter().reduce(Rect::union) else {
            return Ok(());
        };
        let room = (Sheet::new(self.report()).width - all.right()).max(Twips::ZERO);
        let across = across.clamp(-all.left, room);
        let down = down.max(-all.top);
        self.edit_again("Move", |draft| draft.reshape(|object| object.bounds.moved(across, down)))
    }

    /// As [`Editor::nudge`], but a step of its own, and by whole squares of the grid if it snaps.
    pub fn shift(&mut self, across: Twips, down: Twips, snaps: bool) -> Outcome {
        let [across, down] = [across, down]
            .map(|length| if snaps { crate::snap::to_grid(length, self.grid) } else { length });
        self.select(self.selection().clone());
        self.nudge(across, down)
    }

    /// Moves the right and bottom edges of each selected object.
    pub fn stretch(&mut self, across: Twips, down: Twips) -> Outcome {
        let grow = |length: Twips, by: Twips| {
            if length == Twips::ZERO { length } else { (length + by).max(Twips(20)) }
        };
        self.edit_again("Resize", |draft| {
            draft.reshape(|object| {
                let bounds = object.bounds;
                Rect {
                    width: grow(bounds.width, across),
                    height: grow(bounds.height, down),
                    ..bounds
                }
            })
        })
    }

    /// Sets the left or top of each selected object.
    pub fn set_start(&mut self, axis: Axis, start: Twips) -> Outcome {
        self.edit("Move", |draft| draft.reshape(|object| axis.with_start(object.bounds, start)))
    }

    /// Sets the width or height of each selected object.
    pub fn set_length(&mut self, axis: Axis, length: Twips) -> Outcome {
        self.edit("Resize", |draft| {
            draft.reshape(|object| {
                let least = Twips(if object.content == Content::Line { 0 } else { 20 });
                axis.with_length(object.bounds, length.max(least))
            })
        })
    }

    /// Lines the selected objects up with the main one.
    pub fn align(&mut self, axis: Axis, alignment: Alignment) -> Outcome {
        let Some((start, length)) = self.selected_bounds().last().map(|&main| axis.span(main))
        else {
            return Ok(());
        };
        self.edit("Align", |draft| {
            draft.reshape(|object| {
                let spare = length - axis.span(object.bounds).1;
                axis.with_start(object.bounds, start + spare * alignment as i32 / 2)
            })
        })
    }

    /// Gives the selected objects the main one's width or height.
    pub fn match_size(&mut self, axis: Axis) -> Outcome {
        match self.selected_bounds().last().map(|&main| axis.span(main).1) {
            Some(length) => self.set_length(axis, length),
            None => Ok(()),
        }
    }

    /// Makes the gaps between the selected objects equal, leaving the outer two where they are.
    pub fn distribute(&mut self, axis: Axis) -> Outcome {
        let mut spans: Vec<_> =
            self.selected().iter().map(|object| (axis.span(object.bounds), object.id)).collect();
        spans.sort();
        let [((first, _), _), _, .., ((last, last_length), _)] = spans[..] else { return Ok(()) };
        let spare = spans
            .iter()
            .fold(last + last_length - first, |spare, ((_, length), _)| spare - *length);
        let gaps = spans.len() as i32 - 1;
        let mut filled = first;
        for (index, ((start, length), _)) in (0..).zip(&mut spans) {
            *start = filled + spare * index / gaps;
            filled += *length;
        }
        self.edit("Distribute", |draft| {
            draft.reshape(|object| {
                let start =
                    spans.iter().find(|(_, id)| *id == object.id).map(|((start, _), _)| *start);
                start.map_or(object.bounds, |start| axis.with_start(object.bounds, start))
            })
        })
    }

    /// Puts the selected objects over, or under, all others in their sections.
    pub fn restack(&mut self, to_front: bool) -> Outcome {
        let ids = self.selection().objects().to_vec();
        self.change(if to_front { "Bring to Front" } else { "Send to Back" }, |report| {
            for section in report.sections_mut() {
                section.objects.sort_by_key(|object| ids.contains(&object.id) == to_front);
            }
        })
    }

    /// Whether objects are selected, and all of them have a lock.
    pub fn is_locked(&self, lock: Lock) -> bool {
        let selected = self.selected();
        !selected.is_empty()
            && selected.iter().all(|object| {
                if lock == Lock::Position { object.lock_position } else { object.lock_format }
            })
    }

    pub fn toggle_lock(&mut self, lock: Lock) -> Outcome {
        let on = !self.is_locked(lock);
        self.edit(if on { "Lock" } else { "Unlock" }, |draft| {
            for object in draft.selected_mut() {
                *if lock == Lock::Position {
                    &mut object.lock_position
                } else {
                    &mut object.lock_format
                } = on;
            }
            Ok(())
        })
    }

    /// Deletes the selected objects, and the headings of fields among them.
    pub fn delete(&mut self) -> Outcome {
        let mut ids = self.selection().objects().to_vec();
        ids.extend(following_headings(self.report(), &ids).into_iter().map(|(heading, _)| heading));
        self.edit("Delete", |draft| {
            draft
                .report
                .sections_mut()
                .for_each(|section| section.objects.retain(|object| !ids.contains(&object.id)));
            draft.delete_cells(&ids)
        })
    }
}
