//! The designer without a DOM: commands on a report, undo, selection, and pointer gestures.
//!
//! Each command is a method of [`Editor`], makes one undo step, and changes nothing when it fails.

mod accessibility;
mod arrange;
mod cells;
mod clipboard;
mod conditions;
mod crosstab;
mod defaults;
mod editor;
mod embedding;
mod fields;
mod formatting;
mod gesture;
mod groups;
mod guidelines;
mod highlights;
mod hit;
mod insert;
pub mod linking;
mod members;
mod named;
mod nesting;
mod olap;
mod operand;
mod pictures;
mod placement;
mod placing;
mod plots;
mod repository;
mod rules;
mod sections;
mod sheet;
mod snap;
mod subreports;
mod summaries;
pub mod tables;
mod templates;
mod text;
mod tracker;
pub mod universes;
mod updating;
mod wizards;
mod zooming;

pub use accessibility::barriers;
pub use arrange::{Alignment, Axis, Lock};
pub use cells::cell_rects;
pub use conditions::Rules;
pub use crosstab::{CrossTabChoice, LevelChoice, SummaryChoice};
pub use defaults::heading_text;
pub use editor::{Draft, EditError, Editor, Outcome, Selection};
pub use fields::{Kinds, full_label, totals};
pub use gesture::{Feedback, Pointer, Released, Tool};
pub use groups::GroupChoice;
pub use highlights::{Highlight, Look};
pub use hit::{Handle, Hit};
pub use members::{Combination, calculated_member};
pub use nesting::subreport_at;
pub use olap::{GridAction, GridChoice, GridLabel, grid_of};
pub use pictures::PictureCaveat;
pub use placing::Placing;
pub use plots::{PlotSource, change_kind, usual_title};
pub use rules::{Comparison, Operands, PERIODS, Rule};
pub use sheet::{Band, Point, Sheet};
pub use snap::{GRID, Guide};
pub use subreports::{LinkChoice, SubreportChoice};
pub use templates::{TEMPLATES, Theme, with_template};
pub use text::{Part, Piece};
pub use updating::{Dependency, Difference, Newest, OwnParts, Update};
pub use wizards::{
    CrossTabulation, LABEL_SHEETS, LabelSheet, Labels, Listing, Ranking, Standard, blank_report,
};
pub use zooming::{can_zoom, is_zoomed};
