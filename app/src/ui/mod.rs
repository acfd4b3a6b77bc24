//! The parts that every screen is made of.

mod controls;
mod draft;
mod field_picker;
mod forms;
mod menu;
mod modal;
mod toasts;
mod units;

pub use controls::{
    Checkbox, Choose, Icon, IconButton, LengthInput, Logo, TextInput, count, grouped,
};
pub use draft::Draft;
pub use field_picker::{FieldPicker, Offer, all_fields, data_fields, field_icon, other_fields};
pub use forms::{Bind, labelled, named, options, picking, tab_row};
pub use menu::{ContextMenu, Menu, MenuAt};
pub use modal::{Buttons, Modal, ModalFrame};
pub use toasts::{Notices, Toasts};
pub use units::Unit;
