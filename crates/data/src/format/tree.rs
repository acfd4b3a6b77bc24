//! A JSON or XML document as one kind of tree, in which a list is a name that repeats.

use std::ops::Range;

use foldhash::HashMap;

use crate::error::{DataError, LimitError};
use crate::limits;
use crate::read::grid::Cell;

/// Enough for any document whose records have a regular shape.
const MAX_PATHS: usize = 100_000;

/// The nodes are in document order, from the root.
pub(super) struct Tree {
    pub nodes: Vec<Node>,
    pub paths: Vec<Path>,
    text: String,
    /// The nodes that are not closed yet, from the root.
    open: Vec<usize>,
}

pub(super) struct Node {
    pub path: u32,
    /// The index after its last descendant.
    pub end: u32,
    pub line: u32,
    text: Range<u32>,
    typed: bool,
}

/// All the nodes that are reached from the root by the same names.
#[derive(Default)]
pub(super) struct Path {
    pub name: String,
    pub parent: usize,
    pub is_list: bool,
    pub count: usize,
    pub children: HashMap<String, usize>,
    /// The parent of the last node that had this path.
    last_parent: Option<usize>,
}

impl Tree {
    pub fn new() -> Tree {
        let root = Node { path: 0, end: 1, line: 1, text: 0..0, typed: false };
        Tree { nodes: vec![root], paths: vec![Path::default()], text: String::new(), open: vec![0] }
    }

    /// Begins a child of the node that is open. It is an item of a list if `listed`, or if it has a
    /// namesake.
    pub fn open(&mut self, name: &str, listed: bool, line: usize) -> Result<(), DataError> {
        if self.open.len() > limits::DEPTH {
            return Err(LimitError::Depth { line }.into());
        }
        if self.paths.len() > MAX_PATHS || self.nodes.len() > limits::FILE_BYTES / size_of::<Node>()
        {
            return Err(LimitError::Nodes { line }.into());
        }
        let above = self.open.last().copied();
        let parent = above.map_or(0, |node| self.nodes[node].path as usize);
        let index = self.paths[parent].children.get(name).copied().unwrap_or_else(|| {
            let index = self.paths.len();
            self.paths[parent].children.insert(name.to_owned(), index);
            self.paths.push(Path { name: name.to_owned(), parent, ..Path::default() });
            index
        });
        let path = &mut self.paths[index];
        path.is_list |= listed | (std::mem::replace(&mut path.last_parent, above) == above);
        path.count += 1;
        self.open.push(self.nodes.len());
        self.nodes.push(Node {
            path: index as u32,
            end: 0,
            line: line as u32,
            text: 0..0,
            typed: false,
        });
        Ok(())
    }

    /// Ends the node that is open, giving it its own value.
    pub fn close(&mut self, value: Cell) {
        let (start, end) = (self.text.len() as u32, self.nodes.len() as u32);
        self.text.push_str(value.text);
        if let Some(node) = self.open.pop().map(|index| &mut self.nodes[index]) {
            (node.end, node.text, node.typed) = (end, start..self.text.len() as u32, value.typed);
        }
        self.nodes[0].end = end;
    }

    pub fn value(&self, node: &Node) -> Cell<'_> {
        Cell {
            text: &self.text[node.text.start as usize..node.text.end as usize],
            typed: node.typed,
        }
    }

    /// A path and those above it, up to but not including the root.
    pub fn upwards(&self, path: usize) -> impl Iterator<Item = usize> + Clone {
        std::iter::successors(Some(path), |path| Some(self.paths[*path].parent))
            .take_while(|path| *path != 0)
    }

    /// The names from below `top` down to a path, joined by dots.
    pub fn name(&self, path: usize, top: usize) -> String {
        let names = self
            .upwards(path)
            .take_while(|path| *path != top)
            .map(|path| self.paths[path].name.as_str());
        let mut names: Vec<&str> = names.filter(|name| !name.is_empty()).collect();
        names.reverse();
        names.join(".")
    }
}
