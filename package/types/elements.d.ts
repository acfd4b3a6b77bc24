import type { BerylError, DataSet, ExportOptions, Parameters, ReportSource } from "./index.js";

export type Theme = "light" | "dark" | "auto";
export type ViewerTool =
  "title" | "panel" | "pages" | "find" | "language" | "refresh" | "print" | "export" | "status";
export type DesignerTool = "title" | "menus" | "tools" | "save" | "export" | "status";

export interface PageDetail {
  /** The page in sight, from 1. */
  page: number;
  pages: number;
  /** False while `pages` is only those found so far. */
  isCounted: boolean;
}

/** Values are texts in no locale, such as `1234.5` and `2024-03-31`. */
export interface ClickDetail {
  page: number;
  /** The object's id in the report. */
  object: number;
  /** As it prints. */
  text: string;
  /** The field that it shows, such as `{Orders.ID}`. */
  field: string | null;
  value: string | null;
  /** The record that was printing: the fields that the report uses, by `Table.Field`. */
  record: Record<string, string | null>;
}

export interface ChangeDetail {
  /** The text of a `.beryl` file. */
  definition: string;
  /** False when it is as it was last saved. */
  isChanged: boolean;
}

export interface SaveDetail {
  /** The text of a `.beryl` file. */
  definition: string;
  /** A `.berylz` file, which also has the rows. */
  withData: Blob;
  /** The designer says "Saving…" until it settles, and tells its user if it fails. */
  waitUntil(saving: Promise<unknown>): void;
}

export interface ViewerEvents {
  load: CustomEvent<{ warnings: string[] }>;
  error: CustomEvent<BerylError>;
  page: CustomEvent<PageDetail>;
  objectclick: CustomEvent<ClickDetail>;
}

export interface DesignerEvents extends ViewerEvents {
  change: CustomEvent<ChangeDetail>;
  save: CustomEvent<SaveDetail>;
}

/** Each is a property. Those that take a text are attributes too. */
export interface SharedProperties<Tool> {
  report?: ReportSource | null;
  data?: DataSet | null;
  parameters?: Parameters | null;
  /** The report's name in the bar, and in the names of exports. */
  name?: string | null;
  theme?: Theme | null;
  /** A CSS colour. */
  accent?: string | null;
  /** The tools to show, as a list or parted by spaces; `none` for none. Otherwise all. */
  toolbar?: Tool[] | string | null;
}

export interface ViewerProperties extends SharedProperties<ViewerTool> {
  /** The address of a Beryl server, for a pass. */
  server?: string | null;
  /** From `POST /api/items/{id}/passes`. It takes the place of `report` and `data`. */
  pass?: string | null;
  /** Such as `de-DE` or `fr`: the locale that the report prints in, and the language of the viewer. */
  locale?: string | null;
}

export type DesignerProperties = SharedProperties<DesignerTool>;

interface Methods<Events> {
  /** The page in sight, from 1. Set it to go there. */
  page: number;
  /** The whole report, or the drill-down in sight, as a file. */
  export(options?: ExportOptions): Promise<Uint8Array<ArrayBuffer>>;
  print(): Promise<void>;
  /** Opens the report again. In the designer, that drops the edits. */
  reload(): void;
  addEventListener<Name extends keyof Events>(
    type: Name,
    listener: (event: Events[Name]) => void,
    options?: boolean | AddEventListenerOptions,
  ): void;
}

export type BerylViewer = Methods<ViewerEvents> & ViewerProperties & HTMLElement;

export type BerylDesigner = Methods<DesignerEvents> &
  DesignerProperties &
  HTMLElement & {
    /** Whether it has edits that have not been saved. */
    readonly isChanged: boolean;
    /** As its Save command does. */
    save(): Promise<void>;
  };

declare global {
  interface HTMLElementTagNameMap {
    "beryl-viewer": BerylViewer;
    "beryl-designer": BerylDesigner;
  }
}
