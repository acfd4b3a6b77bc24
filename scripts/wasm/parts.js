// What the worker loads only when it is needed, by the Rust paths in its functions' names.

/** @type {Record<string, string[]>} Each path is a regular expression. */
export const PATHS = {
  zip: ["zip", "zopfli", "beryl_data::archive", "zlib_rs::inflate"],
  crystal: ["beryl_rpt", "beryl_migration", "cfb"],
  ciphers: ["aes", "cbc", "stringprep", "beryl_export::pdf::cipher"],
  invoices: ["beryl_export::invoice"],
  bursts: ["beryl_sharing", "beryl_session::bursting", "beryl_export::folder"],
  comparing: ["beryl_compare", "beryl_session::comparing", "similar", "unicode_normalization"],
  copying: ["hayro_write", "beryl_export::pdf::imported"],
  pdfs: ["hayro_\\w+", "beryl_vector::pdf", "beryl_vector::expansion", "beryl_vector::forms"],
  drawings: [
    "beryl_vector",
    "beryl_export::pdf::drawing",
    "resvg",
    "usvg",
    "filtra\\w*",
    "svgtypes",
    "simplecss",
    "roxmltree",
    "image_webp",
  ],
  outlines: ["skrifa", "kurbo", "tiny_skia_path"],
  readers: [
    "calamine",
    "quick_xml",
    "chardetng",
    "beryl_data::data_set",
    "beryl_data::format::dbase",
    "beryl_data::format::json",
    "beryl_data::format::merges",
    "beryl_data::format::scanner",
    "beryl_data::format::sheet",
    "beryl_data::format::sqlite",
    "beryl_data::format::tree",
    "beryl_data::format::workbook",
    "beryl_data::format::xml",
    "beryl_engine::intake",
    "beryl_worker::sqlite::(?!install)\\w+",
  ],
  access: ["jetdb", "beryl_data::format::access::(?!is_access)\\w+"],
  exports: [
    "beryl_export::crosstabs",
    "beryl_export::data",
    "beryl_export::definition",
    "beryl_export::document",
    "beryl_export::office",
    "beryl_export::png",
    "beryl_export::text",
    "beryl_export::values",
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
  scripts: ["harfrust::plan", "harfrust::shape", "unicode_bidi"],
  thai: ["icu_segmenter", "icu_provider_blob", "beryl_page::thai::(?!has_thai|is_t)\\w+"],
  extras: [
    "beryl_layout::markup",
    "beryl_session::explain",
    "beryl_session::sketch",
    "beryl_session::trial",
    "beryl_formula::functions::finance",
    "beryl_query::sql",
    "subsetter::cff",
    "read_fonts::ps",
  ],
};

/**
 * A destructor's name has its type's path, but whoever owns such a value may call it.
 * @param {string[]} paths
 * @returns {RegExp} It matches the name of any other function that has one of the paths in it.
 */
function patternOf(paths) {
  return new RegExp(`^(?!core::ptr::drop_in_place).*(?<![\\w:])(${paths.join("|")})(?!\\w)`);
}

/** @type {{ name: string, pattern: RegExp }[]} */
export const PARTS = Object.entries(PATHS).map(([name, paths]) => ({
  name,
  pattern: patternOf(paths),
}));
