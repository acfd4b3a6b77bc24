//! An SVG group's clips, as PDF can have them.

use beryl_vector::resvg::tiny_skia::{Path, Transform};
use beryl_vector::resvg::usvg::{FillRule, Group, Node};

/// Each pair of shapes is compared, so a clip of more is painted instead.
const MOST_SHAPES: usize = 1000;

/// In the drawing's coordinates.
pub(super) struct Clip {
    pub outlines: Vec<Path>,
    pub rule: FillRule,
}

/// What shows is inside them all. `None` if PDF cannot clip in the same way.
pub(super) fn of(group: &Group, transform: Transform) -> Option<Vec<Clip>> {
    let all = std::iter::successors(group.clip_path(), |clip| clip.clip_path());
    all.map(|clip| {
        let mut shapes = Vec::new();
        gather(clip.root(), transform.pre_concat(clip.transform()), &mut shapes)?;
        join(shapes)
    })
    .collect()
}

fn gather(group: &Group, transform: Transform, shapes: &mut Vec<(Path, FillRule)>) -> Option<()> {
    for node in group.children() {
        match node {
            Node::Path(path) if !path.is_visible() => {}
            Node::Path(path) => {
                let rule = path.fill().map_or(FillRule::NonZero, |fill| fill.rule());
                shapes.push((path.data().clone().transform(transform)?, rule));
            }
            Node::Group(inner) if inner.clip_path().is_none() => {
                gather(inner, transform.pre_concat(inner.transform()), shapes)?;
            }
            _ => return None,
        }
    }
    Some(())
}

/// SVG shows what is in any shape. One path means the same only if they do not overlap.
fn join(shapes: Vec<(Path, FillRule)>) -> Option<Clip> {
    let (_, rule) = *shapes.first().filter(|_| shapes.len() <= MOST_SHAPES)?;
    let stands_apart = |(index, (path, own_rule)): (usize, &(Path, FillRule))| {
        let misses = |(other, _): &(Path, _)| other.bounds().intersect(&path.bounds()).is_none();
        *own_rule == rule && shapes[..index].iter().all(misses)
    };
    let are_apart = shapes.iter().enumerate().all(stands_apart);
    are_apart.then(|| Clip { outlines: shapes.into_iter().map(|(path, _)| path).collect(), rule })
}
