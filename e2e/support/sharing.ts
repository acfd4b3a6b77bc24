// Reports on the server, and their links, as a program reaches them.

import { writeFileSync } from "node:fs";
import { type APIRequestContext, type APIResponse, expect, test } from "@playwright/test";
import { run } from "./pdf.js";
import { HEADERS } from "./postgres.js";

export function line(...fields: string[]): object {
  const objects = fields.map((field, at) => ({
    content: { field },
    bounds: { left: at * 2400, top: 0, width: 2300, height: 270 },
  }));
  return { sections: [{ height: 270, objects }] };
}

const COLUMNS = {
  id: "number",
  name: "string",
  country: "string",
  credit: "number",
  mail: "string",
};
const SQL = "SELECT *, lower(country) || '@example.com' AS mail FROM customers -- a private remark";

/** The shop's customers. The database cannot do this selection, so the server must. */
export const CUSTOMERS = {
  format: 1,
  tables: [
    {
      name: "c",
      source: { command: { connection: "Shop", sql: SQL } },
      fields: Object.entries(COLUMNS).map(([name, type]) => ({ name, type })),
    },
  ],
  parameters: [
    { name: "Country", type: "string", optional: true },
    { name: "Name", type: "string", optional: true, list: { dynamic: { field: "{c.name}" } } },
  ],
  record_selection: {
    text: "(Not HasValue({?Country}) Or StrReverse({c.country}) = StrReverse({?Country})) And (Not HasValue({?Name}) Or {c.name} = {?Name})",
  },
  groups: [{ field: "{c.country}", header: line("{c.country}") }],
  details: line("{c.name}", "{c.credit}"),
  report_footer: line("Sum({c.credit})"),
};

export class Api {
  constructor(
    readonly request: APIRequestContext,
    readonly url: string,
  ) {}

  send(method: string, path: string, data?: object): Promise<APIResponse> {
    return this.request.fetch(`${this.url}api/${path}`, { method, headers: HEADERS, data });
  }

  /** The answer of a call that must succeed. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- It is whatever the route gives.
  async ask(method: string, path: string, data?: object): Promise<any> {
    const response = await this.send(method, path, data);
    await expect(response).toBeOK();
    return response.status() === 204 ? undefined : response.json();
  }

  /** Gives the route of the new item. */
  async store(report: object, name = "Customers"): Promise<string> {
    return `items/${(await this.ask("POST", `items?folder=public&name=${encodeURIComponent(name)}`, report)).id}`;
  }
}

/** Everything in an excerpt, as text. */
export async function contents(response: APIResponse): Promise<string> {
  await expect(response).toBeOK();
  const path = test.info().outputPath("excerpt.berylz");
  writeFileSync(path, await response.body());
  return run(
    "python3",
    "-c",
    "import sys, zipfile; z = zipfile.ZipFile(sys.argv[1]); print([z.read(name) for name in z.namelist()])",
    path,
  );
}
