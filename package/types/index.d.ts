/**
 * A `.beryl`, `.berylz` or `.rpt` file: its bytes, or where it is. In Node that is a path or a
 * `file:` URL, and in a browser an address. A `.beryl` definition can also be its text or its object.
 */
export type ReportSource = Uint8Array | ArrayBuffer | Blob | URL | string | { format: number };

/** A `Date` is taken as the local clock shows it. Bytes are a picture. */
export type Cell = string | number | bigint | boolean | Date | Uint8Array | null | undefined;

/**
 * Tables by name, each a list of rows; or one list, for a report with one table. A row can hold the
 * rows of another table. It can also be that as JSON, or the XML of .NET's `WriteXml`.
 */
export type DataSet = object | string | Uint8Array | ArrayBuffer | Blob;

export type ParameterValue = string | number | bigint | boolean | Date;
/** A range is a text such as `1..10`. Null is no value, for an optional parameter. */
export type Parameters = Record<string, ParameterValue | ParameterValue[] | null | undefined>;

export type Format =
  | "pdf"
  | "xlsx"
  | "xlsx-data"
  | "docx"
  | "rtf"
  | "html"
  | "svg"
  | "png"
  | "csv"
  | "tsv"
  | "text"
  | "fixed"
  | "json"
  | "xml"
  | "definition";

export interface PdfLock {
  /** It opens the file. */
  password?: string;
  /** It opens the file with nothing forbidden. */
  ownerPassword?: string;
  forbid?: ("print" | "copy" | "change")[];
}

/** An option that is left out is the one that the report remembers. */
export interface ExportOptions {
  /** PDF unless given. */
  format?: Format;
  /** Such as `1-3,7,10-`, for PDF and text. One page for a picture. */
  pages?: string;
  /** PDF: bookmarks from the group tree. */
  bookmarks?: boolean;
  /** PDF: tags for screen readers. */
  tagged?: boolean;
  /** PDF: as PDF/A-2b or, with attachments, PDF/A-3b. */
  archival?: boolean;
  /** PDF: the report's attachments. */
  attachments?: boolean;
  /** PDF: the Factur-X XML of a report that is an e-invoice. */
  eInvoice?: boolean;
  /** PDF: passwords and permissions. */
  lock?: PdfLock;
  /** Excel, data only: rows of totals. */
  totals?: boolean;
  /** Excel: totals as formulas, where the sheet holds what they count. */
  formulas?: boolean;
  /** CSV, TSV and fixed-width: a line of headings. */
  headings?: boolean;
  /** CSV, TSV and fixed-width: numbers and dates as the report prints them. */
  formatted?: boolean;
  /** CSV: what parts the values. */
  separator?: "comma" | "semicolon" | "bar";
  /** Hears what was lacking, guessed or replaced. Without it, each goes to the console once. */
  onWarning?: (warning: string) => void;
}

export interface RenderOptions extends ExportOptions {
  /** It fills every table. Without it, the report's saved rows print. */
  data?: DataSet;
  parameters?: Parameters;
  /** The locale or the language to print in, such as `de-DE` or `fr`. */
  locale?: string;
  /** Stops the render, for example with `AbortSignal.timeout`. */
  signal?: AbortSignal;
}

/** Gives the whole file, or fails with a {@link BerylError}. */
export function render(
  report: ReportSource,
  options?: RenderOptions,
): Promise<Uint8Array<ArrayBuffer>>;

export interface Settings {
  /** In a browser: the address at which the package's folder `app` is served. */
  assets?: string | URL;
  /** How many renders run at one time, each on its own thread. Otherwise up to four. */
  threads?: number;
}

export function configure(settings: Settings): void;

/** What is at fault. */
export type ErrorCode =
  /** The report's file cannot be read or opened. */
  | "file"
  | "data"
  | "parameter"
  | "locale"
  /** The options do not fit. */
  | "export"
  /** A formula or another part of the report fails as it runs. */
  | "report"
  /** The server refuses a pass, or cannot be reached. */
  | "server"
  /** Beryl's own files are not where they were looked for, or it has run out of memory. */
  | "engine";

export class BerylError extends Error {
  readonly name: "BerylError";
  readonly code: ErrorCode;
  /** The table of the DataSet that is at fault. */
  readonly table?: string;
  /** Its row, from 1. */
  readonly row?: number;
  readonly column?: string;
}
