//! The paper, its margins and its columns.

use beryl_model::{ColumnOrder, Columns, Margin, PAPERS, Report, Twips};

use crate::definition::pools::Pools;
use crate::file::{Record, find};
use crate::notes::Notes;

/// Stands for the least margin that the printer allows.
const PRINTERS_OWN: i32 = i32::MIN;
/// Crystal's, where it has no printer to ask.
const USUAL_MARGIN: i32 = 360;

/// Call it once the report has its objects, since those show what margins the author's printer had.
pub fn read(records: &[Record], pools: &Pools, report: &mut Report, notes: &mut Notes) {
    let mut sheet = find(records, 0x18e);
    let stated =
        Some((sheet.signed(), sheet.signed())).filter(|(width, height)| *width > 0 && *height > 0);
    let (is_landscape, printers) = printer(records);
    let (mut width, mut height) = stated.or(printers).unwrap_or_else(|| {
        notes
            .at("Page setup")
            .approximated("The paper was the printer's own, and is taken to be Letter.");
        (PAPERS[0].width.0, PAPERS[0].height.0)
    });
    // Printers round the sizes of papers in their own ways.
    let is_near = |own: Twips, other: i32| own.0.abs_diff(other) <= 20;
    let short = width.min(height);
    let long = width.max(height);
    let paper =
        PAPERS.iter().find(|paper| is_near(paper.width, short) && is_near(paper.height, long));
    let (short, long) = paper.map_or((short, long), |paper| (paper.width.0, paper.height.0));
    (width, height) = if is_landscape || width > height { (long, short) } else { (short, long) };
    (report.page.width, report.page.height) = (Twips(width), Twips(height));

    let mut setup = find(records, 0x66);
    // A report keeps the sizes of its columns after they are turned off.
    let has_columns = setup.choice() != 0;
    let _styles = [setup.choice(), setup.choice()];
    let used = report
        .objects()
        .map(|object| object.bounds.right().0)
        .filter(|&right| right <= width)
        .max()
        .unwrap_or(0);
    // The smallest labels have no room for the usual margins.
    let most = if short < Twips::INCH.0 { 0 } else { USUAL_MARGIN };
    let across = ((width - used) / 2).clamp(most / 2, most);
    for side in [Margin::Left, Margin::Right, Margin::Top, Margin::Bottom] {
        let usual = if matches!(side, Margin::Left | Margin::Right) { across } else { most };
        *report.page.margins.side(side) =
            Twips(Some(setup.signed()).filter(|&own| own != PRINTERS_OWN).unwrap_or(usual).max(0));
        if let Some(formula) = pools.formula(&mut sheet) {
            report.margin_conditions.insert(side, formula);
            notes
                .at("Page setup")
                .approximated("Check that each margin formula is on the side that it was.");
        }
    }

    let mut columns = find(records, 0x6c);
    let _label = [columns.string(), columns.string()];
    let [width, _height, gap_across, gap_down] = [(); 4].map(|()| Twips(columns.signed().max(0)));
    let order = if columns.choice() == 0 {
        ColumnOrder::AcrossThenDown
    } else {
        ColumnOrder::DownThenAcross
    };
    report.columns = (has_columns && width >= Twips::INCH / 10).then(|| Columns {
        width,
        gap_across,
        gap_down,
        order,
        groups: columns.flag(),
    });
}

/// Whether the printer was set to landscape, and its paper, from what is left of a Windows
/// `DEVMODE`.
fn printer(records: &[Record]) -> (bool, Option<(i32, i32)>) {
    let mut fields = find(records, 0x07);
    let present = fields.long();
    let orientation = fields.word();
    let code = fields.word();
    let mut tenths_of_mm =
        |bit: u32| (present & bit != 0).then(|| i32::from(fields.word()) * 1440 / 254);
    let height = tenths_of_mm(4);
    let width = tenths_of_mm(8);
    let paper =
        [1, 5, 3, 8, 9, 11].iter().position(|&known| known == code).map(|index| PAPERS[index]);
    (orientation == 2, paper.map(|paper| (paper.width.0, paper.height.0)).or(width.zip(height)))
}
