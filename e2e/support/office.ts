// A server with an administrator, Ada, and the people whom a test adds to it.

import { type Browser, type Locator, type Page, expect } from "@playwright/test";
import { type BrowserStorage, writeStorage } from "../releases/stored.js";
import { Designer } from "./designer.js";
import { test as base } from "./fixtures.js";
import { ADMINISTRATOR, HEADERS as headers } from "./postgres.js";
import type { Server } from "./server.js";

export const PASSWORD = ADMINISTRATOR.password;
export const FRUIT = { name: "fruit.csv", text: "name,crates\nQuince,4\nMedlar,11\n" };

export class Office {
  readonly errors: string[] = [];

  constructor(
    readonly ada: Designer,
    readonly browser: Browser,
    readonly server: Server,
  ) {}

  /** Calls the API as Ada. */
  async call<T = { id: string }>(method: string, path: string, data?: object): Promise<T> {
    const response = await this.ada.page.request.fetch(`${this.server.url}api/${path}`, {
      method,
      headers,
      data,
    });
    await expect(response).toBeOK();
    return (response.status() === 204 ? undefined : await response.json()) as T;
  }

  /** The start page, in a browser profile of its own, which may have something stored. */
  async visitor(storage?: BrowserStorage): Promise<Designer> {
    const page = await (await this.browser.newContext()).newPage();
    page.on("pageerror", (error) => this.errors.push(String(error)));
    if (storage) {
      await page.goto(`${this.server.url}api/health`);
      await writeStorage(page, JSON.stringify(storage));
    }
    await page.goto(this.server.url);
    return new Designer(page);
  }

  /** Adds a user who can edit in Public. */
  async addEditor(name: string): Promise<void> {
    const { id } = await this.call("POST", "users", { name, password: PASSWORD });
    await this.call("PUT", "items/public/rights", {
      inherits: true,
      grants: [{ holder: id, right: "edit" }],
    });
  }

  /** Adds an editor, and signs them in with a browser of their own. */
  async editor(name: string): Promise<Designer> {
    await this.addEditor(name);
    return signIn(await this.visitor(), name);
  }
}

export async function submitSignIn(
  app: Designer,
  name: string,
  password = PASSWORD,
): Promise<void> {
  await app.button("Sign in…").click();
  await app.dialog("Sign In").getByLabel("Name").fill(name);
  await app.dialog("Sign In").getByLabel("Password").fill(password);
  await app.page.keyboard.press("Enter");
}

export async function signIn(app: Designer, name: string, password = PASSWORD): Promise<Designer> {
  await submitSignIn(app, name, password);
  await expect(app.button(name)).toBeVisible();
  return app;
}

/** The button beside the report's name. */
export function state(app: Designer): Locator {
  return app.page.locator(".filing-state");
}

/** Makes a listing of FRUIT, and saves it as Public/Harvest. */
export async function saveFruit(app: Designer): Promise<void> {
  await app.drop(FRUIT);
  await expect(app.printed()).toContainText("Medlar");
  await app.page.keyboard.press("Control+s");
  await new Folders(app.page).holds();
  await new Folders(app.page).saveAs("Harvest");
  await expect(state(app)).toHaveText("Version 1");
}

export async function typeTitle(app: Designer, title: string): Promise<void> {
  await app.inspector.getByLabel("Title", { exact: true }).click();
  await app.page.keyboard.press("Control+a");
  await app.page.keyboard.type(title);
  await app.page.keyboard.press("Enter");
}

/** Gives a switch for what becomes of the requests that make items. Its setting outlasts a reload. */
export async function faultyLine(
  page: Page,
): Promise<(fault: "loses answers" | "loses requests" | "none") => Promise<void>> {
  const wrapFetch = (): void => {
    const send = window.fetch.bind(window);
    window.fetch = async (address, options) => {
      const makesItem =
        options?.method === "POST" &&
        typeof address === "string" &&
        address.startsWith("api/items?");
      const fault = makesItem ? sessionStorage.getItem("fault") : null;
      if (fault === "loses requests") throw new TypeError("The request was lost.");
      const response = await send(address, options);
      if (fault === "loses answers") throw new TypeError("The answer was lost.");
      return response;
    };
  };
  await page.addInitScript(wrapFetch);
  await page.evaluate(wrapFetch);
  return (fault) => page.evaluate((fault) => sessionStorage.setItem("fault", fault), fault);
}

export function press(within: Locator, name: string): Promise<void> {
  return within.getByRole("button", { name, exact: true }).click();
}

export function choose(within: Locator, label: string, option: string): Promise<string[]> {
  return within.getByLabel(label, { exact: true }).last().selectOption({ label: option });
}

/** The Folders dialog, or Save As. */
export class Folders {
  readonly dialog: Locator;
  readonly contents: Locator;
  readonly details: Locator;

  constructor(readonly page: Page) {
    this.dialog = page.locator("dialog.folders");
    this.contents = this.dialog.getByRole("region", { name: "Contents" });
    this.details = this.dialog.getByRole("complementary", { name: "Details" });
  }

  /** From the start page or from the designer. */
  static async open(app: Designer): Promise<Folders> {
    await (app.page.url().includes("#/report/")
      ? app.menu("File", "Open from Folders…")
      : app.button("Folders").click());
    return new Folders(app.page);
  }

  go(place: string): Promise<void> {
    return press(this.dialog.getByRole("navigation", { name: "Places" }), place);
  }

  item(name: string): Locator {
    return this.contents.getByRole("button", { name, exact: true });
  }

  async holds(...names: string[]): Promise<void> {
    await expect(this.contents.locator("tbody .row")).toHaveText(names);
  }

  async rename(old: string, name: string): Promise<void> {
    await expect(this.details.getByLabel("Name")).toHaveValue(old);
    await this.details.getByLabel("Name").fill(name);
    await this.page.keyboard.press("Enter");
    await expect(this.item(name)).toBeVisible();
  }

  async saveAs(name: string): Promise<void> {
    await this.dialog.getByLabel("Save as").fill(name);
    await press(this.dialog, "Save");
    await expect(this.dialog).toBeHidden();
  }
}

export const test = base.extend<{ office: Office }>({
  office: async ({ app, page, browser, server }, use) => {
    const office = new Office(app, browser, server);
    await office.call("POST", "setup", {
      ...ADMINISTRATOR,
      token: server.setupUrl.split("/").pop(),
    });
    await page.reload();
    await expect(app.button("Ada")).toBeVisible();
    await use(office);
    await Promise.all(
      browser
        .contexts()
        .filter((context) => context !== page.context())
        .map((context) => context.close()),
    );
    expect(office.errors).toEqual([]);
  },
});

export { expect };
