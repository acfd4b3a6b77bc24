//! Counts the forms that a page draws. A few that each draw the next twice would never end.

use hayro_svg::hayro_syntax::content::TypedIter;
use hayro_svg::hayro_syntax::content::ops::TypedInstruction;
use hayro_svg::hayro_syntax::object::{Dict, Name};
use hayro_svg::hayro_syntax::page::{Page, Resources};

use crate::limits;

/// What drawing a form costs besides its instructions, in their bytes.
const COST_OF_A_FORM: usize = 256;

/// Whether the page is within the limit when each form counts as often as it is drawn.
pub(crate) fn is_within_limit(page: &Page) -> bool {
    let mut room = limits::PAGE_BYTES;
    spend(page.page_stream().unwrap_or_default(), page.resources(), 0, &mut room).is_some()
}

fn spend(instructions: &[u8], resources: &Resources, depth: u32, room: &mut usize) -> Option<()> {
    *room = room
        .checked_sub(instructions.len() + COST_OF_A_FORM)
        .filter(|_| depth <= limits::NESTING)?;
    let mut instructions = TypedIter::new(instructions);
    while let Some(instruction) = instructions.next() {
        if let TypedInstruction::XObject(drawn) = instruction
            && let Some(form) = resources.get_x_object(drawn.0)
            && form.dict().get::<Name>("Subtype").is_some_and(|kind| kind.as_str() == "Form")
        {
            let own = form.dict().get::<Dict>("Resources").map(Resources::new);
            spend(
                &form.decoded().unwrap_or_default(),
                own.as_ref().unwrap_or(resources),
                depth + 1,
                room,
            )?;
        }
    }
    Some(())
}
