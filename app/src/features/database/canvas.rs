//! The tables as cards, with a line for each pair of linked fields.

use beryl_editor::linking;
use beryl_model::{Link, TableDef, same_name};
use leptos::html::Div;
use leptos::prelude::*;
use web_sys::{Element, MouseEvent, PointerEvent};

use super::draft::Draft;
use super::expert::source_icon;
use crate::browser::dom::{reveal, step_focus};
use crate::ui::{Icon, field_icon};

/// In pixels, as in `style/database.css`.
const WIDTH: f64 = 176.0;
const HEADING: f64 = 35.0;
const ROW: f64 = 22.0;
const GAP: (f64, f64) = (64.0, 20.0);
const MARGIN: f64 = 20.0;

type Point = (f64, f64);
/// The index of a table, and that of one of its fields.
type End = (usize, usize);

#[derive(Clone, Copy)]
struct Board {
    draft: Draft,
    tables: StoredValue<Vec<TableDef>>,
    /// The top left of each table's card.
    places: RwSignal<Vec<Point>>,
    /// The field that a new link starts from.
    held: RwSignal<Option<End>>,
    /// The index of the link in hand.
    chosen: RwSignal<Option<usize>>,
}

fn height(table: &TableDef) -> f64 {
    HEADING + ROW * table.fields.len() as f64 + 5.0
}

/// Each table stands a column to the right of the one that it is linked from.
fn arrange(tables: &[TableDef], links: &[Link]) -> Vec<Point> {
    let index = |name: &str| tables.iter().position(|table| same_name(&table.name, name));
    let mut columns: Vec<Option<usize>> = vec![None; tables.len()];
    for (from, to) in links.iter().filter_map(|link| index(&link.from).zip(index(&link.to))) {
        let (known, new) =
            if columns[from].is_none() && columns[to].is_some() { (to, from) } else { (from, to) };
        let next = *columns[known].get_or_insert(0) + 1;
        columns[new].get_or_insert(next);
    }
    let mut bottoms = vec![MARGIN; tables.len().max(3)];
    let place = |(table, column): (&TableDef, Option<usize>)| {
        let column =
            column.or((0..3).min_by(|a, b| bottoms[*a].total_cmp(&bottoms[*b]))).unwrap_or(0);
        let top = bottoms[column];
        bottoms[column] += height(table) + GAP.1;
        (MARGIN + column as f64 * (WIDTH + GAP.0), top)
    };
    tables.iter().zip(columns).map(place).collect()
}

/// From a field's row on the card at `from` to one on that at `to`, leaving each by the nearer
/// side.
fn curve(from: Point, to: Point) -> String {
    let (start, end, out, back) = match to.0 - from.0 {
        apart if apart > WIDTH => (from.0 + WIDTH, to.0, 36.0, -36.0),
        apart if apart < -WIDTH => (from.0, to.0 + WIDTH, -36.0, 36.0),
        _ => (from.0 + WIDTH, to.0 + WIDTH, 44.0, 44.0),
    };
    format!(
        "M{start} {} C{} {} {} {} {end} {}",
        from.1,
        start + out,
        from.1,
        end + back,
        to.1,
        to.1
    )
}

impl Board {
    fn end(self, table: &str, field: &str) -> Option<End> {
        let tables = self.tables.read_value();
        let index = tables.iter().position(|it| same_name(&it.name, table))?;
        Some((index, tables[index].fields.iter().position(|it| same_name(&it.name, field))?))
    }

    /// The middle of the left edge of a field's row.
    fn anchor(self, (table, field): End) -> Point {
        let (left, top) = self.places.read()[table];
        (left, top + HEADING + ROW * (field as f64 + 0.5))
    }

    /// Each pair of linked fields, after the index of its link.
    fn pairs(self) -> Vec<(usize, End, End)> {
        let links = self.draft.links.read();
        let pairs = links
            .iter()
            .enumerate()
            .flat_map(|(index, link)| link.on.iter().map(move |pair| (index, link, pair)));
        pairs
            .filter_map(|(index, link, it)| {
                Some((index, self.end(&link.from, &it.from)?, self.end(&link.to, &it.to)?))
            })
            .collect()
    }

    /// Starts a link, ends one, or gives it up.
    fn press(self, end: End) {
        let held = self.held.get_untracked();
        let Some(from) = held.filter(|from| from.0 != end.0) else {
            return self.held.set(Some(end).filter(|_| held != Some(end)));
        };
        self.held.set(None);
        let tables = self.tables.get_value();
        let [from, to] = [from, end]
            .map(|(table, field)| (&*tables[table].name, &*tables[table].fields[field].name));
        self.choose(self.draft.edit(|report| linking::link(report, from, to)));
    }

    fn choose(self, link: Option<usize>) {
        self.chosen.set(link);
        request_animation_frame(|| reveal(".link-board li.current"));
    }

    fn card(self, index: usize, table: &TableDef, linked: Memo<Vec<(usize, End, End)>>) -> AnyView {
        let key = table.source.key().unwrap_or_default();
        let field = |(at, field): (usize, &beryl_model::FieldDef)| {
            let end = (index, at);
            let is_elsewhere =
                move || self.held.get_untracked().is_some_and(|held| held.0 != index);
            view! {
                <button
                    type="button"
                    class="row"
                    class:linked=move || {
                        linked.read().iter().any(|(_, from, to)| [*from, *to].contains(&end))
                    }
                    title=format!("{}: {}", field.name, field.kind)
                    aria-pressed=move || (self.held.get() == Some(end)).to_string()
                    on:pointerdown=move |_| self.press(end)
                    on:pointerup=move |_| {
                        if is_elsewhere() {
                            self.press(end)
                        }
                    }
                    on:click=move |event| {
                        if event.detail() == 0 {
                            self.press(end)
                        }
                    }
                >
                    <Icon name=if key.contains(&field.name) {
                        "key-round"
                    } else {
                        field_icon(Some(field.kind))
                    } />
                    <span>{field.name.clone()}</span>
                </button>
            }
        };
        let grip = StoredValue::new(None::<Point>);
        let grab = move |event: PointerEvent| {
            let (left, top) = self.places.read_untracked()[index];
            grip.set_value(Some((
                f64::from(event.client_x()) - left,
                f64::from(event.client_y()) - top,
            )));
            event_target::<Element>(&event).set_pointer_capture(event.pointer_id()).ok();
        };
        let drag = move |event: PointerEvent| {
            if let Some((x, y)) = grip.get_value().filter(|_| event.buttons() == 1) {
                let place = (f64::from(event.client_x()) - x, f64::from(event.client_y()) - y);
                self.places.write()[index] = (place.0.max(4.0), place.1.max(4.0));
            }
        };
        let place = move || {
            self.places.with(|places| format!("{}px {}px", places[index].0, places[index].1))
        };
        view! {
            <div
                class="card"
                role="group"
                aria-label=table.name.clone()
                style:translate=place
                on:keydown=|event| _ = step_focus(&event, ".card", ".row")
            >
                <h4
                    title=table.source.describe()
                    on:pointerdown=grab
                    on:pointermove=drag
                    on:pointerup=move |_| grip.set_value(None)
                >
                    <Icon name=source_icon(&table.source) />
                    <span>{table.name.clone()}</span>
                </h4>
                {table.fields.iter().enumerate().map(field).collect_view()}
            </div>
        }
        .into_any()
    }
}

#[component]
pub fn Canvas(draft: Draft, chosen: RwSignal<Option<usize>>) -> impl IntoView {
    let report = draft.current();
    let places = RwSignal::new(arrange(&report.tables, &report.links));
    let held = RwSignal::new(None);
    let board =
        Board { draft, tables: StoredValue::new(report.tables.clone()), places, held, chosen };
    let linked = Memo::new(move |_| board.pairs());
    let cards = report
        .tables
        .iter()
        .enumerate()
        .map(|(index, table)| board.card(index, table, linked))
        .collect_view();

    let node = NodeRef::<Div>::new();
    let pointer = RwSignal::new(None::<Point>);
    let follow = move |event: PointerEvent| {
        let frame = node.get_untracked().map(|node| node.get_bounding_client_rect());
        pointer.set(frame.map(|it| {
            (f64::from(event.client_x()) - it.left(), f64::from(event.client_y()) - it.top())
        }));
    };
    let loose = move || {
        let (from, to) = (board.anchor(held.get()?), pointer.get()?);
        let start = if to.0 > from.0 + WIDTH / 2.0 { from.0 + WIDTH } else { from.0 };
        Some(format!("M{start} {} L{} {}", from.1, to.0, to.1))
    };
    let line = move |(index, from, to): (usize, End, End)| {
        let path = move || curve(board.anchor(from), board.anchor(to));
        let is_outer = move || {
            draft.links.read().get(index).is_some_and(|link| link.join != beryl_model::Join::Inner)
        };
        view! {
            <g
                class:current=move || chosen.get() == Some(index)
                class:outer=is_outer
                on:click=move |_| board.choose(Some(index))
            >
                <path class="reach" d=path />
                <path d=path marker-end="url(#link-arrow)" />
            </g>
        }
    };
    let extent = Memo::new(move |_| {
        let tables = board.tables.read_value();
        let places = places.read();
        let corners = tables
            .iter()
            .zip(places.iter())
            .map(|(table, at)| (at.0 + WIDTH, at.1 + height(table)));
        corners.fold((0.0, 0.0), |far: Point, at| {
            (far.0.max(at.0 + MARGIN * 2.0), far.1.max(at.1 + MARGIN))
        })
    });
    let let_go = move |event: MouseEvent| {
        if crate::browser::dom::closest(&event, ".card").is_none() && event.detail() > 0 {
            held.set(None);
        }
    };
    view! {
        <div class="canvas" on:click=let_go>
            <div
                node_ref=node
                style:width=move || format!("{}px", extent.get().0)
                style:height=move || format!("{}px", extent.get().1)
                on:pointermove=follow
                on:pointerleave=move |_| pointer.set(None)
            >
                <svg aria-hidden="true">
                    <marker
                        id="link-arrow"
                        viewBox="0 0 8 8"
                        refX="8"
                        refY="4"
                        markerWidth="8"
                        markerHeight="8"
                        markerUnits="userSpaceOnUse"
                        orient="auto"
                    >
                        <path d="M0 0 8 4 0 8z" />
                    </marker>
                    <For each=move || linked.get() key=|pair| *pair children=line />
                    <path class="loose" d=loose />
                </svg>
                {cards}
            </div>
        </div>
    }
}
