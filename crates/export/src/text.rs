//! A page as lines of characters. A run that lacks room moves to the right, so that nothing is cut.

use beryl_page::{GlyphRun, Page};

/// In twips: 15 characters to the inch, which most type of 10 points fits.
pub(crate) const CHARACTER: i32 = 96;
const LINE: i32 = 280;

/// It ends in a form feed.
pub(crate) fn page(page: &Page) -> String {
    let mut runs: Vec<&GlyphRun> = page.own_runs().map(|(_, run)| run).collect();
    runs.sort_by_key(|run| run.at.y);
    let margin = runs.iter().map(|run| run.at.x.0).min().unwrap_or(0);
    let mut out = String::new();
    let mut above = None;
    for line in runs.chunk_by_mut(|a, b| (b.at.y - a.at.y).0 < 70) {
        line.sort_by_key(|run| run.at.x);
        let y = line[0].at.y.0;
        let skipped =
            above.replace(y).map_or(0, |above| ((y - above + LINE / 4) / LINE - 1).max(0));
        out.push_str(&"\n".repeat(skipped as usize));
        let mut column = 0;
        let mut right = None;
        for run in line {
            let text = page.text_of(run);
            let length = text.chars().count() as i32;
            let is_figure = text.contains(|letter: char| letter.is_ascii_digit())
                && !text.contains(char::is_alphabetic);
            let start = match right.replace(run.at.x + run.width) {
                // A change of style within a word is no gap.
                Some(end) if (run.at.x - end).abs().0 <= 2 => column,
                before => {
                    let place = |x: i32| (x - margin + CHARACTER / 2) / CHARACTER;
                    let own = if is_figure {
                        place((run.at.x + run.width).0) - length
                    } else {
                        place(run.at.x.0)
                    };
                    own.max(column + i32::from(before.is_some()))
                }
            };
            out.extend(std::iter::repeat_n(' ', (start - column) as usize));
            out.push_str(text);
            column = start + length;
        }
        out.truncate(out.trim_end_matches(' ').len());
        out.push('\n');
    }
    out + "\u{c}"
}
