//! What a reader does to a page: follows a link to another, sorts by a control, drills down, opens
//! an on-demand subreport.

use beryl_model::{Content, Object, Twips};
use beryl_protocol::Spot;
use leptos::prelude::*;
use web_sys::MouseEvent;

use crate::browser::dom::closest;
use crate::workspace::doc::{Doc, printed_by};

pub fn spot(event: &MouseEvent) -> Option<Spot> {
    let page = closest(event, ".page")?;
    let (_, object) = printed_by(event)?;
    let number = |name: &str| page.get_attribute(name)?.parse::<u32>().ok();
    let rect = page.get_bounding_client_rect();
    let scale = f64::from(number("data-width")?) / rect.width();
    let [x, y] =
        [f64::from(event.client_x()) - rect.left(), f64::from(event.client_y()) - rect.top()];
    Some(Spot {
        page: number("data-page")?,
        object,
        x: Twips((x * scale) as i32),
        y: Twips((y * scale) as i32),
    })
}

fn is_on_demand(object: &Object) -> bool {
    matches!(&object.content, Content::Subreport(subreport) if subreport.on_demand)
}

fn linked_page(event: &MouseEvent) -> Option<u32> {
    closest(event, "[data-to-page]")?.get_attribute("data-to-page")?.parse().ok()
}

/// Returns whether the click was on a control.
pub fn click(doc: Doc, event: &MouseEvent) -> bool {
    if event.ctrl_key() || event.meta_key() {
        return false;
    }
    if let Some(number) = linked_page(event) {
        doc.jump().set(number);
        return true;
    }
    let Some(spot) = spot(event) else { return false };
    match untrack(|| doc.with_viewed(|report| report.object(spot.object).cloned())) {
        Some(object) if is_on_demand(&object) => doc.drill_at(spot),
        Some(object) if object.sort_control.is_some() => {
            doc.act(|editor| editor.enter(&untrack(|| doc.tabs().viewed())));
            doc.edit(|editor| editor.sort_by_control(spot.object));
        }
        _ => return false,
    }
    true
}

pub fn double_click(doc: Doc, event: &MouseEvent) {
    if let Some(spot) = spot(event).filter(|spot| untrack(|| doc.can_drill(*spot))) {
        doc.drill_at(spot);
    }
}

/// Rules that show which printed objects answer a click.
pub fn cursors(doc: Doc) -> String {
    doc.with_viewed(|report| {
        let hides = report.sections().any(|(_, section)| section.format.hide);
        let mut css = String::new();
        for (area, section) in report.sections() {
            for object in &section.objects {
                let rule = match object.sort_control.is_some() || is_on_demand(object) {
                    true => "cursor:pointer;text-decoration:underline dotted;user-select:none",
                    false if beryl_editor::is_zoomed(&object.content) => {
                        "cursor:grab;touch-action:none"
                    }
                    false
                        if hides
                            && object.content.plotted().is_none()
                            && area.group_level().is_some() =>
                    {
                        "cursor:zoom-in"
                    }
                    false => continue,
                };
                css += &format!(".page [data-object='{}']{{{rule}}}", object.id.0);
            }
        }
        css
    })
}
