//! Counts a report's pages and writes them as PDF, drawing on every core. The bytes do not depend on how many.

use std::io::Write;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread;

use anyhow::{Result, anyhow};
use beryl_export::{EncodedPage, PageEncoder, PdfInfo, PdfWriter};
use beryl_layout::Pages;
use beryl_page::Fonts;

use crate::embedded;

/// A multiple of the distance between checkpoints, so that no page is laid out twice.
const PAGES_A_BATCH: u32 = 16;
/// Beyond this, the one thread that writes cannot keep up.
const MOST_THREADS: usize = 8;

pub fn count(pages: &mut Pages, fonts: &Fonts) -> Result<()> {
    while !pages.is_counted() {
        pages.count_next().or_else(|face| embedded::supply(fonts, face))?;
    }
    Ok(())
}

/// Afterwards `pages` has the problems of every page.
pub fn write(pages: &mut Pages, fonts: &Fonts, out: &mut dyn Write) -> Result<()> {
    let (results, batches) = (pages.results(), pages.found().div_ceil(PAGES_A_BATCH));
    let info = PdfInfo { properties: results.report().properties.clone(), created: results.surroundings().now };
    let mut writer = PdfWriter::new(out, &info)?;
    let threads = thread::available_parallelism().map_or(1, usize::from).min(MOST_THREADS).min(batches as usize);
    thread::scope(|scope| {
        let start = |first: u32| {
            let ((sender, receiver), pages) = (sync_channel(2), pages.clone());
            (receiver, scope.spawn(move || draw(pages, fonts, (first..batches).step_by(threads), &sender)))
        };
        let (receivers, workers): (Vec<_>, Vec<_>) = (0..threads as u32).map(start).unzip();
        for receiver in receivers.iter().cycle().take(batches as usize) {
            receiver.recv()??.into_iter().try_for_each(|page| writer.encoded(page))?;
        }
        for worker in workers {
            pages.merge_problems(&worker.join().map_err(|_| anyhow!("a thread that draws pages failed"))?);
        }
        Ok(writer.finish().map(drop)?)
    })
}

fn draw(
    mut pages: Pages,
    fonts: &Fonts,
    batches: impl Iterator<Item = u32>,
    sender: &SyncSender<Result<Vec<EncodedPage>>>,
) -> Pages {
    let (mut encoder, last) = (PageEncoder::default(), pages.found());
    let mut encode = |number| loop {
        match pages.draw(number) {
            Ok(page) => return Ok(encoder.encode(page)?),
            Err(face) => embedded::supply(fonts, face)?,
        }
    };
    for batch in batches {
        let numbers = batch * PAGES_A_BATCH + 1..=last.min((batch + 1) * PAGES_A_BATCH);
        if sender.send(numbers.map(&mut encode).collect()).is_err() {
            break;
        }
    }
    pages
}
