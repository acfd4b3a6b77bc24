// What the worker loads only when it is needed, by the Rust paths in its functions' names.

/** @type {Record<string, string[]>} */
const PATHS = {
  zip: ["zip", "zopfli", "beryl_data::archive", "zlib_rs::inflate"],
  crystal: ["beryl_rpt", "cfb", "aes"],
  readers: [
    "calamine",
    "quick_xml",
    "chardetng",
    "beryl_data::format::(dbase|json|sheet|sqlite|tree|workbook|xml)",
    "beryl_worker::sqlite::(?!install)\\w+",
  ],
  exports: [
    "beryl_export::(crosstabs|data|definition|document|office|png|text|values)",
    "tiny_skia\\w*",
    "serde_json::value",
  ],
  pictures: [
    "image",
    "png",
    "gif",
    "tiff",
    "zune_\\w+",
    "weezl",
    "beryl_metafile",
    "beryl_page::picture::tiff_as_png",
  ],
  charts: ["beryl_graphics::(?!map::atlas::maps)\\w+", "beryl_layout::plot::gather"],
  crosstabs: ["beryl_layout::crosstab", "beryl_engine::pivot"],
  barcodes: ["beryl_barcode", "rxing", "datamatrix", "qrcodegen", "barcoders", "num_bigint"],
  scripts: ["harfrust::(plan|shape)", "unicode_bidi"],
  extras: [
    "beryl_layout::markup",
    "beryl_session::(explain|sketch|trial)",
    "beryl_formula::functions::finance",
    "beryl_query::(sql|universe)",
    "subsetter::cff",
    "read_fonts::ps",
  ],
};

/** @type {{ name: string, pattern: RegExp }[]} */
export const PARTS = Object.entries(PATHS).map(([name, all]) => ({
  name,
  pattern: new RegExp(`^(?!core::ptr::drop_in_place).*(?<![\\w:])(${all.join("|")})(?!\\w)`),
}));
