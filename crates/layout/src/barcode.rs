//! Prints an object's text as a barcode.

use std::sync::Arc;

use beryl_barcode::{Symbol, digits_of};
use beryl_model::{Control, Place, Problem, Property, Twips};
use beryl_value::Value;

use crate::cell::{Cell, Shape};
use crate::printing::Printing;

impl Printing<'_> {
    /// False if the text is to print as it is: with a warning, unless there is none.
    pub fn barcode(&mut self, cell: &mut Cell) -> bool {
        let format = &cell.format;
        let place = Place::Object(cell.id);
        let Some(font) = cell.font.as_ref().filter(|_| !cell.block.text.trim().is_empty()) else {
            return false;
        };
        let is_plain = format.display_string.is_empty() && matches!(cell.value, Value::Number(_));
        let whole = cell
            .value
            .as_f64()
            .filter(|it| is_plain && it.fract() == 0.0 && (0.0..1e15).contains(it));
        let text = whole.map_or_else(
            || cell.block.text.clone(),
            |number| digits_of(format.barcode, number as u64),
        );
        let room = cell.text_bounds(cell.design);
        let shape = f64::from(room.width.0) / f64::from(room.height.max(Twips(1)).0);
        let symbol = match Symbol::new(format.barcode, &text, shape) {
            Ok(symbol) => symbol,
            Err(cause) => {
                let Control::Choice(all) = Property::Barcode.info().control else { return false };
                let name = all
                    .iter()
                    .find(|choice| choice.number == format.barcode as u8)
                    .map_or("", |it| it.label);
                let start: String = text.chars().take(40).collect();
                let more = if start.len() < text.len() { "…" } else { "" };
                let message = format!(
                    "{name} cannot hold “{start}{more}”, because {cause}.{}",
                    self.scope.whereabouts()
                );
                self.sheet.report(
                    Problem::warning(place, message).with_hint("It prints as text instead."),
                );
                return false;
            }
        };
        let (drawing, scans) = symbol.draw(room, cell.quarter_turns(), format, font);
        if !scans {
            let message =
                format!("The barcode is too fine to scan well.{}", self.scope.whereabouts());
            self.sheet
                .report(Problem::warning(place, message).with_hint("Make the object larger."));
        }
        (cell.shape, cell.whole, cell.value) =
            (Shape::Drawing(Some(Arc::new(drawing))), Default::default(), Value::Null);
        true
    }
}
