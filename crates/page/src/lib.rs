//! The display list that every paged format draws from, with the fonts, text layout and pictures
//! that go into it.

mod boxes;
mod crop;
mod draw;
mod drawing;
mod face;
mod fallback;
mod find;
mod fitted;
mod fonts;
mod installed;
mod line_end;
mod link;
mod list;
mod names;
mod own_font;
mod picture;
mod reading;
mod rich;
mod shape;
mod tabs;
mod thai;
mod wrap;

pub use draw::{Pen, Rule};
pub use drawing::Drawing;
pub use face::{Face, FaceMetrics, Outline};
pub use fallback::han_family;
pub use fonts::{FONT_NAMES, FaceId, Family, Font, FontError, Fonts};
pub use installed::{FontFinder, FoundFont, fonts_named};
pub use line_end::LineEnd;
pub use link::{is_safe_link, link_to, link_to_page, linked_page, linked_report};
pub use list::{Dash, GlyphRun, Item, Mark, Origin, Owner, Page, Path, Point, Segment, Stroke};
pub use names::{is_same_family, lacking_fonts, plain_scale};
pub use own_font::{FontFileError, describe_font};
pub use picture::{
    Image, ImageFormat, Orientation, PdfPage, PictureError, Pixels, VectorFormat, picture_size,
};
pub use rich::{Paragraphs, Rich, RichLine, Span};
pub use shape::{Glyph, Shaped};
pub use tabs::{Stop as TabStop, Tabs};
pub use thai::{ThaiWords, has_thai};
pub use wrap::Line;
