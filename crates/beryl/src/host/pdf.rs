//! Writes a report's pages as PDF, drawing on every core. The bytes do not depend on how many.

use std::io::Write;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread;

use beryl_export::{EncodedPage, PageEncoder, PdfWriter};
use beryl_layout::Pages;
use beryl_model::{ExportOptions, PdfLock};
use beryl_page::Fonts;

use super::embedded;
use crate::Error;

/// A multiple of the distance between checkpoints, so that no page is laid out twice.
const PAGES_A_BATCH: usize = 16;
/// Beyond this, the one thread that writes cannot keep up.
const MOST_THREADS: usize = 8;

/// Afterwards `pages` has the problems of every page.
pub(super) fn write(
    pages: &mut Pages,
    fonts: &Fonts,
    options: ExportOptions,
    lock: Option<&PdfLock>,
    numbers: &[u32],
    out: &mut dyn Write,
) -> Result<(), Error> {
    let mut writer =
        PdfWriter::for_report(out, pages, options, lock, numbers).map_err(Error::Write)?;
    let batches = numbers.chunks(PAGES_A_BATCH);
    let threads =
        thread::available_parallelism().map_or(1, usize::from).min(MOST_THREADS).min(batches.len());
    thread::scope(|scope| {
        let start = |first: usize| {
            let (sender, receiver) = sync_channel(2);
            let pages = pages.clone();
            let encoder = writer.encoder();
            let own = batches.clone().skip(first).step_by(threads);
            (receiver, scope.spawn(move || draw(pages, fonts, encoder, own, &sender)))
        };
        let (receivers, workers): (Vec<_>, Vec<_>) = (0..threads).map(start).unzip();
        for receiver in receivers.iter().cycle().take(batches.len()) {
            for page in receiver.recv().map_err(|_| Error::Thread)?? {
                writer.encoded(page).map_err(Error::Write)?;
            }
        }
        for worker in workers {
            pages.merge_problems(&worker.join().map_err(|_| Error::Thread)?);
        }
        writer.finish().map(drop).map_err(Error::Write)
    })
}

fn draw<'a>(
    mut pages: Pages,
    fonts: &Fonts,
    mut encoder: PageEncoder,
    batches: impl Iterator<Item = &'a [u32]>,
    sender: &SyncSender<Result<Vec<EncodedPage>, Error>>,
) -> Pages {
    let mut encode = |number| loop {
        match pages.draw(number) {
            Ok(page) => return encoder.encode(page).map_err(Error::Write),
            Err(face) => embedded::supply(fonts, face)?,
        }
    };
    for batch in batches {
        if sender.send(batch.iter().copied().map(&mut encode).collect()).is_err() {
            break;
        }
    }
    pages
}
