//! Where the commands appear. One that is in the menu bar also has its keys, and is in the palette.

use super::columns;
use super::shaping::*;
use super::{
    Command, Groups, arrange, database, edit, file, folders, format, insert, olap, plots, report,
    sections, sharing, starting, view,
};
use crate::ui::MenuKind;

pub static MENUS: &[(&str, Groups)] = &[
    (
        "File",
        &[
            &[
                &file::HOME,
                &file::NEW,
                &file::OPEN,
                &folders::OPEN,
                &starting::WORKBENCH,
                &starting::MIGRATE,
                &starting::CLOSE,
            ],
            &[&folders::SAVE, &folders::SAVE_AS, &folders::REVERT, &folders::VERSIONS],
            &[&file::DOWNLOAD_WITH_DATA, &file::DOWNLOAD],
            &[&file::EXPORT, &file::EXPORT_PDF, &database::EXPORT_TABLE, &file::PRINT],
            &[&sharing::SHARE, &sharing::SCHEDULES],
            &[&file::ATTACHMENTS, &file::E_INVOICE],
            &[&file::PAGE_SETUP, &file::STATIONERY, &file::PROPERTIES, &starting::OPTIONS],
            &[&folders::ACCOUNT, &folders::PEOPLE],
        ],
    ),
    (
        "Edit",
        &[
            &[&edit::UNDO, &edit::REDO],
            &[&edit::CUT, &edit::COPY, &edit::PASTE, &edit::DUPLICATE, &edit::DELETE],
            &[&edit::SELECT_ALL, &edit::EDIT_CONTENT, &edit::REPLACE_PICTURE, &insert::PIVOT],
            &[&SUBREPORT_LINKS, &SAVE_SUBREPORT],
            &[&folders::ADD_TO_REPOSITORY, &folders::UPDATE, &folders::DISCONNECT],
        ],
    ),
    (
        "View",
        &[
            &[&view::DESIGN, &view::PREVIEW, &view::SPLIT, &view::STACK],
            &[&view::EXPLORER, &view::INSPECTOR, &view::PROBLEMS],
            &[&view::ZOOM_IN, &view::ZOOM_OUT, &view::ZOOM_FIT],
            &[&plots::ZOOM_IN, &plots::ZOOM_OUT, &plots::ZOOM_RESET],
            &[&view::SNAP, &view::GRID, &view::REMOVE_GUIDELINES],
            &[&view::DARK, &view::PALETTE],
        ],
    ),
    (
        "Insert",
        &[
            &[&insert::TEXT, &insert::LINE, &insert::BOX, &insert::PICTURE],
            &[&insert::CROSS_TAB, &olap::INSERT, &insert::CHART, &insert::MAP],
            &[&insert::SUMMARY, &RUNNING_TOTAL, &PARAMETER],
            &[&SUBREPORT, &sections::INSERT_SECTION, &starting::TEMPLATE_FIELD, &insert::CONTENTS],
        ],
    ),
    (
        "Format",
        &[
            &[&format::BOLD, &format::ITALIC, &format::UNDERLINE],
            &[&format::TEXT_LEFT, &format::TEXT_CENTRE, &format::TEXT_RIGHT],
            &[&format::STYLES, &format::MAKE_STYLES],
            &[
                &format::PAINTER,
                &format::HIGHLIGHTING,
                &format::DEFAULT_FORMAT,
                &format::LOCK_FORMAT,
                &format::LOCK_POSITION,
            ],
            &[
                &sections::SUPPRESS_SECTION,
                &sections::HIDE_SECTION,
                &sections::FIT_SECTION,
                &sections::SPLIT_SECTION,
                &sections::MERGE_SECTION,
                &sections::SECTION_UP,
                &sections::SECTION_DOWN,
                &sections::DELETE_SECTION,
            ],
        ],
    ),
    (
        "Table",
        &[
            COLUMN_DATA,
            &[&columns::FIT, &columns::FIT_ALL],
            &[&columns::LEFT, &columns::RIGHT, &columns::REMOVE, &columns::DELETE_ALONE],
            &[&columns::BANDED, &columns::ROW_RULES, &columns::COLUMN_RULES],
        ],
    ),
    (
        "Arrange",
        &[
            &[&arrange::ALIGN_LEFTS, &arrange::ALIGN_CENTRES, &arrange::ALIGN_RIGHTS],
            &[&arrange::ALIGN_TOPS, &arrange::ALIGN_MIDDLES, &arrange::ALIGN_BOTTOMS],
            &[
                &arrange::SAME_WIDTH,
                &arrange::SAME_HEIGHT,
                &arrange::SPACE_ACROSS,
                &arrange::SPACE_DOWN,
            ],
            &[&arrange::TO_FRONT, &arrange::TO_BACK],
        ],
    ),
    (
        "Database",
        &[
            &[&database::EXPERT, &database::DATA_SET, &database::LOCATION, &database::VERIFY],
            &[&database::SHOW_SQL, &database::DISTINCT, &database::GROUP_ON_SERVER],
            &[&database::REFRESH, &database::DISCARD],
            &[
                &database::CONNECTIONS,
                &database::UNIVERSES,
                &database::SIGN_IN,
                &database::SIGN_OUT,
            ],
        ],
    ),
    (
        "Report",
        &[
            &[&report::DATA_SOURCE, &report::REFRESH],
            &[
                &report::SELECT_EXPERT,
                &report::GROUP_EXPERT,
                &GROUP_SORT_EXPERT,
                &report::SORT_EXPERT,
                &report::SECTION_EXPERT,
            ],
            &[&olap::EXPERT, &olap::FORMAT],
            &[&report::WORKSHOP, &PROMPTS, &ALERTS],
            &[&starting::STANDARD, &starting::CROSS_TAB, &starting::LABELS, &starting::TEMPLATE],
            &[&report::FIT_TO_PAGE, &report::LANGUAGES, &starting::ACCESSIBILITY],
        ],
    ),
];

static COLUMN_DATA: &[&Command] =
    &[&columns::SORT_UP, &columns::SORT_DOWN, &columns::FILTER, &columns::GROUP, &columns::TOTAL];

/// For an object that is part of a column.
static COLUMN_MENU: Groups = &[
    COLUMN_DATA,
    &[&columns::FIT, &columns::FIT_ALL, &columns::REMOVE],
    &[
        &edit::EDIT_CONTENT,
        &edit::REPLACE_PICTURE,
        &insert::SUMMARY,
        &format::HIGHLIGHTING,
        &format::PAINTER,
    ],
    &[&edit::CUT, &edit::COPY, &edit::PASTE, &edit::DUPLICATE, &edit::DELETE],
    &[&format::LOCK_POSITION, &sections::SPLIT_SECTION],
];

static PRINTED_COLUMN_MENU: Groups = &[
    &[&EXPLAIN, &DRILL_DOWN],
    COLUMN_DATA,
    &[&columns::FIT, &columns::FIT_ALL, &columns::REMOVE],
    &[&edit::EDIT_CONTENT, &insert::SUMMARY, &format::HIGHLIGHTING, &format::PAINTER],
    &[&edit::CUT, &edit::COPY, &edit::PASTE, &edit::DUPLICATE, &edit::DELETE],
];

static OBJECT_MENU: Groups = &[
    &[
        &edit::EDIT_CONTENT,
        &edit::REPLACE_PICTURE,
        &insert::SUMMARY,
        &report::SELECT_EXPERT,
        &format::HIGHLIGHTING,
        &format::PAINTER,
    ],
    &[&edit::CUT, &edit::COPY, &edit::PASTE, &edit::DUPLICATE, &edit::DELETE],
    &[&arrange::ALIGN_LEFTS, &arrange::ALIGN_RIGHTS, &arrange::ALIGN_TOPS, &arrange::SAME_WIDTH],
    &[&arrange::TO_FRONT, &arrange::TO_BACK, &format::LOCK_POSITION, &sections::SPLIT_SECTION],
    &[&folders::ADD_TO_REPOSITORY, &folders::DISCONNECT],
];

static PRINTED_MENU: Groups = &[
    &[&EXPLAIN, &DRILL_DOWN],
    &[
        &edit::EDIT_CONTENT,
        &edit::REPLACE_PICTURE,
        &insert::SUMMARY,
        &report::SELECT_EXPERT,
        &format::HIGHLIGHTING,
        &format::PAINTER,
    ],
    &[&edit::CUT, &edit::COPY, &edit::PASTE, &edit::DUPLICATE, &edit::DELETE],
];

/// For a printed chart or map.
static FIGURE_MENU: Groups = &[
    &[&edit::EDIT_CONTENT, &DRILL_DOWN],
    &[&plots::ZOOM_IN, &plots::ZOOM_OUT, &plots::ZOOM_RESET],
    &[&edit::CUT, &edit::COPY, &edit::PASTE, &edit::DUPLICATE, &edit::DELETE],
];

/// For a printed OLAP grid.
static GRID_MENU: Groups = &[
    &[&olap::DRILL_DOWN, &olap::DRILL_UP],
    &[&olap::SORT_DOWN, &olap::SORT_UP, &olap::HIDE, &olap::SHOW_HIDDEN],
    &[&olap::PIVOT, &olap::EXPERT, &olap::FORMAT, &format::HIGHLIGHTING],
];

static SECTION_MENU: Groups = &[
    &[
        &report::SECTION_EXPERT,
        &sections::HIDE_SECTION,
        &sections::SUPPRESS_SECTION,
        &sections::FIT_SECTION,
    ],
    &[
        &sections::INSERT_SECTION,
        &sections::MERGE_SECTION,
        &sections::SECTION_UP,
        &sections::SECTION_DOWN,
        &sections::DELETE_SECTION,
    ],
    &[&edit::PASTE, &report::GROUP_EXPERT],
];

/// See [`Command::is_offered`].
pub(super) static STANDING_ALONE: &[&Command] = &[
    &file::HOME,
    &file::NEW,
    &file::OPEN,
    &folders::OPEN,
    &folders::SAVE_AS,
    &folders::REVERT,
    &folders::VERSIONS,
    &folders::ACCOUNT,
    &folders::PEOPLE,
    &folders::ADD_TO_REPOSITORY,
    &folders::UPDATE,
    &starting::WORKBENCH,
    &starting::MIGRATE,
    &starting::CLOSE,
    &sharing::SHARE,
    &sharing::SCHEDULES,
    &database::EXPORT_TABLE,
    &database::VERIFY,
    &database::SHOW_SQL,
    &database::REFRESH,
    &database::CONNECTIONS,
    &database::UNIVERSES,
    &database::SIGN_IN,
    &database::SIGN_OUT,
    &olap::INSERT,
    &view::DARK,
];

/// Every command that is offered, with the name of its menu.
pub fn all() -> impl Iterator<Item = (&'static str, &'static Command)> {
    let all = MENUS.iter().flat_map(|(menu, groups)| {
        groups.iter().flat_map(|group| group.iter()).map(|command| (*menu, *command))
    });
    all.filter(|(_, command)| command.is_offered())
}

pub fn context_menu(doc: crate::workspace::doc::Doc, kind: MenuKind) -> Groups {
    let in_column = leptos::prelude::untrack(|| columns::in_column(doc));
    match kind {
        MenuKind::Object if in_column => COLUMN_MENU,
        MenuKind::Printed if in_column => PRINTED_COLUMN_MENU,
        MenuKind::Object => OBJECT_MENU,
        MenuKind::Section => SECTION_MENU,
        MenuKind::Printed => PRINTED_MENU,
        MenuKind::Figure => FIGURE_MENU,
        MenuKind::Grid => GRID_MENU,
    }
}
