//! The experts, under Crystal's names.

mod alerts;
mod conditions;
mod crosstab;
mod data_source;
mod group;
mod group_options;
mod group_sort;
mod highlighting;
pub mod list;
mod narrowing;
mod page_setup;
mod plot;
mod rule;
mod running_total;
mod section;
mod select;
pub mod sketch;
mod sort;
mod subreport;
mod summary;

pub use alerts::AlertDialog;
pub use alerts::Alerts;
pub use crosstab::CrossTabExpert;
pub use data_source::DataSource;
pub use data_source::first_source;
pub use group::GroupExpert;
pub use group_sort::GroupSortExpert;
pub use highlighting::HighlightingExpert;
pub use page_setup::PageSetupDialog;
pub use plot::PlotExpert;
pub use running_total::RunningTotalDialog;
pub use section::SectionExpert;
pub use select::SelectExpert;
pub use sort::SortExpert;
pub use subreport::SubreportDialog;
pub use summary::SummaryDialog;
