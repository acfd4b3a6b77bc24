//! A text object's runs as the designer handles them: pieces that each know their own style.

use std::ops::Range;

use beryl_model::{Content, FieldRef, Format, ObjectId, Properties, Property, Run, Styling};
use beryl_value::Value;

use crate::formatting::{copy_value_format, refusal};
use crate::{EditError, Editor, Outcome};

#[derive(Clone, Debug, PartialEq)]
pub struct Piece {
    pub part: Part,
    pub style: Styling,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Part {
    Text(String),
    /// With its own way of writing its value, if it has one.
    Field(FieldRef, Option<Box<Format>>),
}

impl Piece {
    pub fn all_in(runs: &[Run]) -> Vec<Piece> {
        let mut style = Styling::default();
        let mut format = None;
        let mut pieces = Vec::new();
        for run in runs {
            match (run.clone(), format.take()) {
                (Run::Text(text), _) => {
                    pieces.push(Piece { part: Part::Text(text), style: style.clone() })
                }
                (Run::Field(field), format) => {
                    pieces.push(Piece { part: Part::Field(field, format), style: style.clone() })
                }
                (Run::Style(next), _) => style = next,
                (Run::Format(next), _) => format = Some(next),
            }
        }
        pieces
    }

    /// The fewest runs that say the same.
    pub fn to_runs(pieces: Vec<Piece>) -> Vec<Run> {
        let mut current = Styling::default();
        let mut runs = Vec::new();
        for Piece { part, style } in pieces.into_iter().filter(|piece| piece.length() > 0) {
            if style != current {
                runs.push(Run::Style(style.clone()));
                current = style;
            }
            match (part, runs.last_mut()) {
                (Part::Text(text), Some(Run::Text(last))) => last.push_str(&text),
                (Part::Text(text), _) => runs.push(Run::Text(text)),
                (Part::Field(field, format), _) => {
                    runs.extend(format.map(Run::Format).into_iter().chain([Run::Field(field)]))
                }
            }
        }
        runs
    }

    /// As a browser counts places for the caret: text in UTF-16 units, and a field as one.
    pub fn length(&self) -> usize {
        match &self.part {
            Part::Text(text) => text.encode_utf16().count(),
            Part::Field(..) => 1,
        }
    }

    /// Cuts the pieces at both ends of a range of places, and gives the indexes of those within it.
    pub fn isolate(pieces: &mut Vec<Piece>, places: Range<usize>) -> Range<usize> {
        let [start, end] = [places.start, places.end].map(|mut place| {
            let mut index = 0;
            while let Some(length) =
                pieces.get(index).map(Piece::length).filter(|length| *length <= place && place > 0)
            {
                (index, place) = (index + 1, place - length);
            }
            if let Some(Piece { part: Part::Text(text), style }) =
                pieces.get_mut(index).filter(|_| place > 0)
            {
                let mut units = text.char_indices().scan(0, |units, (at, letter)| {
                    Some((at, std::mem::replace(units, *units + letter.len_utf16())))
                });
                let cut =
                    units.find(|(_, before)| *before >= place).map_or(text.len(), |(at, _)| at);
                let rest = Piece { part: Part::Text(text.split_off(cut)), style: style.clone() };
                index += 1;
                pieces.insert(index, rest);
            }
            index
        });
        start..end
    }
}

impl Editor {
    /// A text object's fields, each with the format that it is written by.
    pub fn embedded(&self, id: ObjectId) -> Vec<(FieldRef, Format)> {
        let Some((Content::Text(runs), usual)) =
            self.report().object(id).map(|object| (&object.content, &object.format))
        else {
            return Vec::new();
        };
        let field = |piece: Piece| match piece.part {
            Part::Field(field, format) => {
                Some((field, format.map_or_else(|| usual.clone(), |own| *own)))
            }
            Part::Text(_) => None,
        };
        Piece::all_in(runs).into_iter().filter_map(field).collect()
    }

    /// Sets a property of one of a text object's fields, counted from 0, which from then on has a
    /// format of its own.
    pub fn set_embedded_property(
        &mut self,
        id: ObjectId,
        index: usize,
        property: Property,
        value: &Value,
    ) -> Outcome {
        self.edit(property.info().label, |draft| {
            let object = draft.report.object_mut(id).ok_or_else(EditError::gone)?;
            let Content::Text(runs) = &mut object.content else { return Err(EditError::gone()) };
            let mut pieces = Piece::all_in(runs);
            let mut formats = pieces.iter_mut().filter_map(|piece| {
                if let Part::Field(_, format) = &mut piece.part { Some(format) } else { None }
            });
            let format = formats.nth(index).ok_or_else(EditError::gone)?.get_or_insert_with(|| {
                let mut own = Box::<Format>::default();
                copy_value_format(&object.format, &mut own);
                own
            });
            if !format.set(property, value) {
                return Err(refusal(property.info()));
            }
            *runs = Piece::to_runs(pieces);
            Ok(())
        })
    }
}
