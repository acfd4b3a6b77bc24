//! Where the commands appear. One that is in the menu bar also has its keys, and is in the palette.

use super::shaping::*;
use super::table::*;
use super::{Command, Groups, database, folders, olap, plots, sharing, starting};
use crate::ui::MenuKind;

pub static MENUS: &[(&str, Groups)] = &[
    (
        "File",
        &[
            &[&HOME, &NEW, &OPEN, &folders::OPEN, &starting::WORKBENCH, &starting::CLOSE],
            &[&folders::SAVE, &folders::SAVE_AS, &folders::REVERT, &folders::VERSIONS],
            &[&DOWNLOAD_WITH_DATA, &DOWNLOAD],
            &[&EXPORT, &EXPORT_PDF, &database::EXPORT_TABLE, &PRINT],
            &[&sharing::SHARE, &sharing::SCHEDULES],
            &[&PAGE_SETUP, &PROPERTIES, &starting::OPTIONS],
            &[&folders::ACCOUNT, &folders::PEOPLE],
        ],
    ),
    (
        "Edit",
        &[
            &[&UNDO, &REDO],
            &[&CUT, &COPY, &PASTE, &DUPLICATE, &DELETE],
            &[&SELECT_ALL, &EDIT_CONTENT, &REPLACE_PICTURE, &PIVOT],
            &[&SUBREPORT_LINKS, &SAVE_SUBREPORT],
            &[&folders::ADD_TO_REPOSITORY, &folders::UPDATE, &folders::DISCONNECT],
        ],
    ),
    (
        "View",
        &[
            &[&DESIGN, &PREVIEW, &SPLIT, &STACK],
            &[&EXPLORER, &INSPECTOR, &PROBLEMS],
            &[&ZOOM_IN, &ZOOM_OUT, &ZOOM_FIT],
            &[&plots::ZOOM_IN, &plots::ZOOM_OUT, &plots::ZOOM_RESET],
            &[&SNAP, &GRID, &REMOVE_GUIDELINES],
            &[&DARK, &PALETTE],
        ],
    ),
    (
        "Insert",
        &[
            &[&TEXT, &LINE, &BOX, &PICTURE],
            &[&CROSS_TAB, &olap::INSERT, &CHART, &MAP],
            &[&SUMMARY, &RUNNING_TOTAL, &PARAMETER],
            &[&SUBREPORT, &INSERT_SECTION, &starting::TEMPLATE_FIELD],
        ],
    ),
    (
        "Format",
        &[
            &[&BOLD, &ITALIC, &UNDERLINE],
            &[&TEXT_LEFT, &TEXT_CENTRE, &TEXT_RIGHT],
            &[&PAINTER, &HIGHLIGHTING, &DEFAULT_FORMAT, &LOCK_FORMAT, &LOCK_POSITION],
            &[
                &SUPPRESS_SECTION,
                &HIDE_SECTION,
                &FIT_SECTION,
                &SPLIT_SECTION,
                &MERGE_SECTION,
                &SECTION_UP,
                &SECTION_DOWN,
                &DELETE_SECTION,
            ],
        ],
    ),
    (
        "Arrange",
        &[
            &[&ALIGN_LEFTS, &ALIGN_CENTRES, &ALIGN_RIGHTS],
            &[&ALIGN_TOPS, &ALIGN_MIDDLES, &ALIGN_BOTTOMS],
            &[&SAME_WIDTH, &SAME_HEIGHT, &SPACE_ACROSS, &SPACE_DOWN],
            &[&TO_FRONT, &TO_BACK],
        ],
    ),
    (
        "Database",
        &[
            &[&database::EXPERT, &database::LOCATION, &database::VERIFY],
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
            &[&DATA_SOURCE, &REFRESH],
            &[&SELECT_EXPERT, &GROUP_EXPERT, &GROUP_SORT_EXPERT, &SORT_EXPERT, &SECTION_EXPERT],
            &[&olap::EXPERT, &olap::FORMAT],
            &[&WORKSHOP, &PROMPTS, &ALERTS],
            &[&starting::STANDARD, &starting::CROSS_TAB, &starting::LABELS, &starting::TEMPLATE],
            &[&starting::ACCESSIBILITY],
        ],
    ),
];

static OBJECT_MENU: Groups = &[
    &[&EDIT_CONTENT, &REPLACE_PICTURE, &SUMMARY, &SELECT_EXPERT, &HIGHLIGHTING, &PAINTER],
    &[&CUT, &COPY, &PASTE, &DUPLICATE, &DELETE],
    &[&ALIGN_LEFTS, &ALIGN_RIGHTS, &ALIGN_TOPS, &SAME_WIDTH],
    &[&TO_FRONT, &TO_BACK, &LOCK_POSITION, &SPLIT_SECTION],
    &[&folders::ADD_TO_REPOSITORY, &folders::DISCONNECT],
];

static PRINTED_MENU: Groups = &[
    &[&EXPLAIN, &DRILL_DOWN],
    &[&EDIT_CONTENT, &REPLACE_PICTURE, &SUMMARY, &SELECT_EXPERT, &HIGHLIGHTING, &PAINTER],
    &[&CUT, &COPY, &PASTE, &DUPLICATE, &DELETE],
];

/// For a printed chart or map.
static FIGURE_MENU: Groups = &[
    &[&EDIT_CONTENT, &DRILL_DOWN],
    &[&plots::ZOOM_IN, &plots::ZOOM_OUT, &plots::ZOOM_RESET],
    &[&CUT, &COPY, &PASTE, &DUPLICATE, &DELETE],
];

/// For a printed OLAP grid.
static GRID_MENU: Groups = &[
    &[&olap::DRILL_DOWN, &olap::DRILL_UP],
    &[&olap::SORT_DOWN, &olap::SORT_UP, &olap::HIDE, &olap::SHOW_HIDDEN],
    &[&olap::PIVOT, &olap::EXPERT, &olap::FORMAT, &HIGHLIGHTING],
];

static SECTION_MENU: Groups = &[
    &[&SECTION_EXPERT, &HIDE_SECTION, &SUPPRESS_SECTION, &FIT_SECTION],
    &[&INSERT_SECTION, &MERGE_SECTION, &SECTION_UP, &SECTION_DOWN, &DELETE_SECTION],
    &[&PASTE, &GROUP_EXPERT],
];

/// Every command, with the name of its menu.
pub fn all() -> impl Iterator<Item = (&'static str, &'static Command)> {
    MENUS.iter().flat_map(|(menu, groups)| {
        groups.iter().flat_map(|group| group.iter()).map(|command| (*menu, *command))
    })
}

pub fn context_menu(kind: MenuKind) -> Groups {
    match kind {
        MenuKind::Object => OBJECT_MENU,
        MenuKind::Section => SECTION_MENU,
        MenuKind::Printed => PRINTED_MENU,
        MenuKind::Figure => FIGURE_MENU,
        MenuKind::Grid => GRID_MENU,
    }
}
