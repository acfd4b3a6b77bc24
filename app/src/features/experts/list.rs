//! The shape that the Group and Record Sort Experts share: fields to choose from, and the chosen
//! ones in order.

use beryl_editor::{Kinds, full_label};
use beryl_model::{Direction, FieldRef};
use leptos::prelude::*;

use crate::browser::dom::step_focus;
use crate::ui::{Bind, Choose, Icon, IconButton, field_icon};
use crate::workspace::doc::{Doc, data_fields};

/// A list of no more has no search box.
const FEW_FIELDS: usize = 20;

/// The report's fields that are not `taken`. A click adds one.
#[component]
pub fn Available(
    doc: Doc,
    taken: Signal<Vec<FieldRef>>,
    on_add: Callback<FieldRef>,
) -> impl IntoView {
    let report = doc.report.get_untracked();
    let kinds = Kinds::new(&report);
    let fields = data_fields(&report);
    let filter = RwSignal::new(String::new());
    let admits =
        move |label: &str| label.to_lowercase().contains(filter.read().to_lowercase().trim());
    let row = |field: &FieldRef| {
        let icon = field_icon(kinds.of(field));
        let label = full_label(&report, field);
        let name = field.label();
        let field = StoredValue::new(field.clone());
        let whole = label.clone();
        let is_taken = move || taken.read().contains(&field.read_value());
        let add = move |_| {
            if !untrack(is_taken) {
                on_add.run(field.get_value());
            }
        };
        view! {
            <li hidden=move || !admits(&whole)>
                <button
                    type="button"
                    class="row"
                    title=label.clone()
                    aria-label=label
                    aria-disabled=move || is_taken().to_string()
                    on:click=add
                >
                    <Icon name=icon />
                    <span>{name}</span>
                    <Icon name="plus" />
                </button>
            </li>
        }
    };
    let source = |field: &FieldRef| match field {
        FieldRef::Database { table, .. } if table != FieldRef::SQL => table.clone(),
        _ => "Formulas".to_owned(),
    };
    let of_source = |fields: &[FieldRef]| {
        let heading = (report.tables.len() > 1)
            .then(|| view! { <li class="source">{source(&fields[0])}</li> });
        (heading, fields.iter().map(row).collect_view())
    };
    let search = (fields.len() > FEW_FIELDS).then(|| {
        view! {
            <label class="search">
                <Icon name="search" />
                <input
                    type="search"
                    placeholder="Find a field"
                    aria-label="Find a field"
                    bind:value=filter
                />
            </label>
        }
    });
    view! {
        <section class="available" aria-label="Available fields">
            <h3>"Available fields"</h3>
            {search}
            <ul on:keydown=|event| {
                _ = step_focus(&event, "ul", "li:not([hidden]) > .row");
            }>{fields.chunk_by(|a, b| source(a) == source(b)).map(of_source).collect_view()}</ul>
        </section>
    }
}

/// Move up, move down and remove, for one item of a list.
#[component]
pub fn Reorder<T: Send + Sync + 'static>(item: Item<T>) -> impl IntoView {
    let Item { items, index } = item;
    let swap_with = move |other: usize| items.update(|items| items.swap(index, other));
    let is_last = Signal::derive(move || index + 1 >= items.read().len());
    view! {
        <span class="reorder">
            <IconButton
                icon="arrow-up"
                label="Move up"
                disabled=index == 0
                on_press=move || swap_with(index - 1)
            />
            <IconButton
                icon="arrow-down"
                label="Move down"
                disabled=is_last
                on_press=move || swap_with(index + 1)
            />
            <IconButton icon="trash-2" label="Remove" on_press=move || item.remove() />
        </span>
    }
}

#[component]
pub fn DirectionPicker(
    value: Signal<Option<Direction>>,
    on_change: Callback<Direction>,
) -> impl IntoView {
    let options = vec![
        (Direction::Ascending, "Ascending".to_owned()),
        (Direction::Descending, "Descending".to_owned()),
    ];
    view! { <Choose label="Order" options value on_change /> }
}

/// One item of a list that a dialog edits, by its position.
pub struct Item<T: 'static> {
    pub items: RwSignal<Vec<T>>,
    pub index: usize,
}

impl<T> Clone for Item<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Item<T> {}

impl<T: Send + Sync> Item<T> {
    pub fn get<V: Send + Sync + 'static>(
        self,
        read: impl Fn(&T) -> V + Send + Sync + 'static,
    ) -> Signal<Option<V>> {
        Signal::derive(move || self.items.read().get(self.index).map(&read))
    }

    pub fn bind(self) -> Bind<T>
    where
        T: Clone,
    {
        Bind { value: self.get(T::clone), set: self.set(|item, new| *item = new) }
    }

    pub fn update(self, change: impl FnOnce(&mut T)) {
        self.items.update(|items| _ = items.get_mut(self.index).map(change));
    }

    pub fn remove(self) {
        self.items.update(|items| drop(items.remove(self.index)));
    }

    pub fn set<V: 'static>(self, write: fn(&mut T, V)) -> Callback<V> {
        Callback::new(move |value| self.update(|item| write(item, value)))
    }
}

/// A view for each position of a list. It stays while the item there changes, so focus does too.
pub fn each_item<T: Send + Sync + 'static>(
    items: RwSignal<Vec<T>>,
    view: impl Fn(Item<T>) -> AnyView + Clone + Send + 'static,
) -> impl IntoView {
    view! {
        <For
            each=move || 0..items.read().len()
            key=|index| *index
            children=move |index| view(Item { items, index })
        />
    }
}

/// A list that adds the field that is picked from it.
pub fn adder(
    doc: Doc,
    label: &'static str,
    fields: Vec<FieldRef>,
    add: impl Fn(FieldRef) + Send + Sync + 'static,
) -> AnyView {
    let report = doc.report.get_untracked();
    let fields: Vec<_> =
        fields.into_iter().map(|field| (field.clone(), full_label(&report, &field))).collect();
    crate::ui::picking(label, move || fields.clone(), add)
}
