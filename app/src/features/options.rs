//! The Options dialog.

use beryl_model::{NegativeStyle, PAPERS, ReportLocale, Twips};
use beryl_value::LOCALES;
use leptos::prelude::*;

use crate::ui::{Bind, LengthInput, Row, Unit, named, options};
use crate::workspace::doc::{Buttons, Doc, Modal};

/// By name.
pub fn locales() -> Vec<(ReportLocale, String)> {
    let mut locales: Vec<_> =
        LOCALES.iter().map(|locale| (ReportLocale(locale), locale.name.to_owned())).collect();
    locales.sort_by_key(|(locale, _)| locale.0.name);
    locales
}

/// With a first choice that stands for none of them.
pub fn locales_after(none: &str) -> Vec<(Option<ReportLocale>, String)> {
    let named = locales().into_iter().map(|(locale, name)| (Some(locale), name));
    [(None, none.to_owned())].into_iter().chain(named).collect()
}

pub fn dialog(doc: Doc) -> AnyView {
    let draft = RwSignal::new(doc.app.options.get_untracked());
    let all = Bind::from(draft);
    let on_ok = Callback::new(move |()| {
        if !(Twips(15)..=Twips::INCH).contains(&draft.read_untracked().grid) {
            return Err(beryl_editor::EditError(
                "The grid must be from 0.75 pt to 1 in.".to_owned(),
            ));
        }
        doc.app.options.set(draft.get_untracked());
        Ok(())
    });
    let units = options([
        (None, "As the paper has"),
        (Some(Unit::Inch), "Inches"),
        (Some(Unit::Centimetre), "Centimetres"),
    ]);
    let dates =
        ["", "yyyy-MM-dd", "dd/MM/yyyy", "MM/dd/yyyy", "dd.MM.yyyy", "d MMM yyyy", "MMM d, yyyy"];
    let dates = dates.map(|it| (it.to_owned(), if it.is_empty() { "The locale's" } else { it }));
    let negatives = [
        (NegativeStyle::LeadingMinus, "-1.23"),
        (NegativeStyle::TrailingMinus, "1.23-"),
        (NegativeStyle::Brackets, "(1.23)"),
    ];
    let locales = locales_after("The browser's");
    let grid = all.part(|it| &mut it.grid);
    let unit = Signal::derive(move || draft.read().unit_on(&doc.whole().read().page));
    view! {
        <Modal doc title="Options" icon="settings" class="small">
            <div class="modal-body form options">
                <h3>"The designer"</h3>
                <Row label="Units">{all.part(|it| &mut it.unit).choose("Units", units)}</Row>
                <Row label="Grid size">
                    <LengthInput label="Grid size" unit value=grid.value on_change=grid.set />
                </Row>
                <h3>"New reports"</h3>
                <Row label="Paper">
                    {all
                        .part(|it| &mut it.paper)
                        .choose("Paper", named(PAPERS.map(|it| it.name.to_owned())))}
                </Row>
                <Row label="Locale">{all.part(|it| &mut it.locale).choose("Locale", locales)}</Row>
                <Row label="Author">{all.part(|it| &mut it.author).input("Author", "")}</Row>
                <Row label="Dates">
                    {all.part(|it| &mut it.date_pattern).choose("Dates", options(dates))}
                </Row>
                <Row label="Currency symbol">
                    {all.part(|it| &mut it.symbol).input("Currency symbol", "The locale's")}
                </Row>
                <Row label="Negative money">
                    {all.part(|it| &mut it.negatives).choose("Negative money", options(negatives))}
                </Row>
            </div>
            <Buttons doc on_ok />
        </Modal>
    }
    .into_any()
}
