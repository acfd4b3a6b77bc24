//! The group tree as the outline that readers show beside the pages.

use std::io::{self, Write};

use beryl_engine::Node;
use beryl_layout::Pages;
use beryl_model::Translator;
use pdf_writer::{Name, Null, Ref, TextStr};

use super::file::File;

/// A level with more groups than this, and those under it, are left out. Readers open such outlines
/// slowly.
const MOST_GROUPS: usize = 50_000;

pub(super) struct Bookmark {
    title: String,
    /// From 0, among the pages of the file.
    page: usize,
    inside: Vec<Bookmark>,
}

/// Those of the groups that are on the pages with these numbers.
pub(super) fn of_report(pages: &Pages, numbers: &[u32]) -> Vec<Bookmark> {
    match pages.results().drill() {
        Some(group) => of_group(pages, numbers, group).into_iter().collect(),
        None => inside(pages, numbers, Node::ROOT),
    }
}

fn inside(pages: &Pages, numbers: &[u32], group: Node) -> Vec<Bookmark> {
    let tree = pages.results().tree();
    let children = tree.children(group).filter(|child| tree.count(child.level) <= MOST_GROUPS);
    children.filter_map(|child| of_group(pages, numbers, child)).collect()
}

fn of_group(pages: &Pages, numbers: &[u32], group: Node) -> Option<Bookmark> {
    let inside = inside(pages, numbers, group);
    let page = numbers
        .binary_search(&pages.page_of(group)?)
        .ok()
        .or(inside.first().map(|first| first.page))?;
    let locale = pages.results().locale_of(group);
    let name = pages.results().group_name_in(group, locale);
    let title = if name.trim().is_empty() {
        locale.words().text(beryl_model::BLANK_NAME).to_owned()
    } else {
        name
    };
    Some(Bookmark { title, page, inside })
}

pub(super) fn write(
    file: &mut File<impl Write>,
    bookmarks: &[Bookmark],
    pages: &[Ref],
) -> io::Result<Option<Ref>> {
    if bookmarks.is_empty() {
        return Ok(None);
    }
    let root = file.reserve();
    let ids = level(file, root, bookmarks, pages)?;
    file.put(root, |chunk| {
        chunk.outline(root).first(ids[0]).last(ids[ids.len() - 1]).count(ids.len() as i32);
    })?;
    Ok(Some(root))
}

fn level(
    file: &mut File<impl Write>,
    parent: Ref,
    bookmarks: &[Bookmark],
    pages: &[Ref],
) -> io::Result<Vec<Ref>> {
    let ids: Vec<Ref> = bookmarks.iter().map(|_| file.reserve()).collect();
    for (index, (bookmark, &id)) in bookmarks.iter().zip(&ids).enumerate() {
        let inside = level(file, id, &bookmark.inside, pages)?;
        file.put(id, |chunk| {
            let mut item = chunk.outline_item(id);
            item.title(TextStr(&bookmark.title)).parent(parent);
            let near = [
                ("Prev", ids.get(index.wrapping_sub(1))),
                ("Next", ids.get(index + 1)),
                ("First", inside.first()),
                ("Last", inside.last()),
            ];
            item.pairs(near.into_iter().filter_map(|(key, id)| Some((Name(key.as_bytes()), *id?))));
            if !inside.is_empty() {
                // Below zero, it starts closed.
                item.count(-(inside.len() as i32));
            }
            if let Some(page) = pages.get(bookmark.page) {
                item.insert(Name(b"Dest")).array().item(*page).item(Name(b"XYZ")).items([Null; 3]);
            }
        })?;
    }
    Ok(ids)
}
