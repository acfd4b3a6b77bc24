//! The report definition, under Crystal's names, and its file format.

mod alert;
mod attachment;
mod bare;
mod chart;
mod columns;
mod copies;
mod crosstab;
mod cube;
mod e_invoice;
mod error;
mod export;
mod field;
mod file;
mod format;
mod formula;
mod geometry;
mod given;
mod grouping;
mod json;
mod languages;
mod link;
mod locale;
mod lock;
mod map;
mod margins;
mod mask;
mod object;
mod overhang;
mod panel;
mod parameter;
mod plotted;
mod print_locale;
mod problem;
mod property;
mod report;
mod repository;
mod running;
mod section;
mod source;
mod stationery;
mod style;
mod subreport;
mod summary;
mod tabulation;
mod template;
mod text;
mod theme;
mod translator;
mod typed;
mod uses;
mod validate;

pub use alert::Alert;
pub use attachment::{AttachedContent, Attachment, AttachmentError};
pub use bare::{BareReport, Digest, Files};
pub use chart::{
    Chart, ChartAxes, ChartAxis, ChartFamily, ChartKind, ChartKindInfo, ColorRule, DataLabels,
    RuleSubject, RuleTest, Stacking, Trend,
};
pub use columns::{ColumnOrder, Columns};
pub use copies::Copies;
pub use crosstab::{
    Arrangement, CalculatedMember, CrossTab, CrossTabStyle, GridFormula, GridLines, Heading, Line,
};
pub use crosstab::{PercentOf, Placed, Spot, Summarised, Summed};
pub use cube::{
    CubeAxis, CubeFilter, CubeKey, CubeMeasure, CubeOrder, CubePlace, CubeSort, CubeTest,
    CubeTotals,
};
pub use cube::{CubeView, Members, STEP, ancestors, caption};
pub use e_invoice::{EInvoice, InvoicePart, InvoiceTerm, TermInfo, TermKind, TermSource};
pub use error::{
    EntryError, PageRangeError, ParameterError, ParameterFault, ParseError, TypedError,
};
pub use export::{
    ExportChoice, ExportFormat, ExportKind, ExportOptions, FormatInfo, PageRange, Separator,
};
pub use field::{FieldRef, Operation, Special, Takes};
pub use file::{FORMAT, FileError, schema};
pub use format::{Format, Property, SectionFormat, SectionProperty};
pub use formula::{CustomFunction, Formula, FormulaField, FormulaPlace, Nulls, Syntax};
pub use geometry::{PAPERS, PageSetup, Paper, Rect, Twips};
pub use given::{decode_xml_name, given_key, without_number};
pub use grouping::{
    BLANK_NAME, Direction, Group, GroupOrder, Hierarchy, NamedGroup, Others, Period, Sort,
    Together, Top,
};
pub use json::read_json;
pub use languages::{LanguageTag, Languages, Mismatch, Translation, Translations};
pub use link::{Comparison, Enforce, Join, Link, LinkFields, can_link};
pub use locale::ReportLocale;
pub use lock::{LockError, Locking, Password, PdfLock, PdfRight};
pub use map::{Distribution, Layer, Map, MapKind, MapView, Matching, OwnShapes, Shapes};
pub use margins::{Margin, Margins};
pub use object::{Content, Object, ObjectId, Picture, SectionSpan};
pub use panel::{
    Combine, Filters, JoinPath, ObjectTest, PanelFilter, PanelOperand, PanelOperator, PanelPart,
};
pub use panel::{PanelQuery, RankedEnd, Ranking, Repetition, Subquery, SubqueryTest, UNIVERSE};
pub use parameter::{ListedValue, Parameter, ValueList};
pub use plotted::{DataLayout, DrawnAs, LegendPlace, Plotted, PlottedValue, Titles};
pub use print_locale::{LocaleKey, PrintLocale};
pub use problem::{Mend, Offer, Place, Problem, Severity};
pub use property::{Category, Choice, Control, Properties, PropertyInfo};
pub use report::{DocumentProperties, NoRecords, Options, Report};
pub use repository::{Repository, RepositoryLink, SharedPart};
pub use running::{RunningTotal, Trigger};
pub use section::{Area, AreaKind, Section, SectionId};
pub use source::{
    DateOrder, DecimalMark, FieldDef, FieldUnit, ReadOptions, Source, SqlExpression, TableDef,
};
pub use stationery::{Background, BackgroundPages, Stationery, Watermark, WatermarkProperty};
pub use style::{
    Align, BooleanStyle, Color, FontStyle, LineStyle, Markup, NegativeStyle, NumberStyle,
    Orientation, PictureFit, Rounding, SymbolPlace, Symbology, VerticalAlign,
};
pub use subreport::{Subreport, SubreportLink};
pub use summary::{Extent, Summary};
pub use tabulation::{Tabulation, Way};
pub use text::{OwnFont, Paragraph, Run, Styling};
pub use theme::{NamedStyle, Theme, ThemeColor};
pub use translator::{AsWritten, DATE_PATTERN, Translator};
pub use typed::{as_typed, read_length, read_typed, typed_example};
pub use validate::limits;

/// Lets files leave defaults out.
fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// Whether two names are the same to Crystal, which ignores letter case in names.
pub fn same_name(a: &str, b: &str) -> bool {
    a.chars().flat_map(char::to_lowercase).eq(b.chars().flat_map(char::to_lowercase))
}
