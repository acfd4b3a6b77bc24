// The designer as a user handles it: by what is on screen, with the mouse and the keyboard.

import { readFileSync } from "node:fs";
import { type Locator, type Page, expect, test } from "@playwright/test";

export type Upload = { name: string; text: string | Buffer };
type Point = { x: number; y: number };

export class Designer {
  constructor(readonly page: Page) {}

  button(name: string | RegExp): Locator {
    return this.page.getByRole("button", { name, exact: true });
  }

  dialog(name: string): Locator {
    return this.page.getByRole("dialog", { name });
  }

  get inspector(): Locator {
    return this.page.getByRole("complementary", { name: "Inspector" });
  }

  get explorer(): Locator {
    return this.page.getByRole("complementary", { name: "Explorer" });
  }

  get statusBar(): Locator {
    return this.page.locator(".status-bar");
  }

  /** A page of the preview. */
  printed(number = 1): Locator {
    return this.page.getByRole("group", { name: `Page ${number}`, exact: true });
  }

  /** A page's text, a line at a time, with one space between objects. */
  async lines(number = 1): Promise<string[]> {
    const marks = await this.printed(number)
      .locator("text")
      .evaluateAll((all) =>
        all.map((mark) => ({
          text: mark.textContent.trim(),
          box: mark.getBoundingClientRect().toJSON() as DOMRect,
        })),
      );
    const lines: (typeof marks)[] = [];
    for (const mark of marks.sort((a, b) => a.box.bottom - b.box.bottom)) {
      const last = lines.at(-1);
      if (last?.[0] && mark.box.top + mark.box.height / 2 < last[0].box.bottom) last.push(mark);
      else lines.push([mark]);
    }
    return lines.map((line) =>
      line
        .sort((a, b) => a.box.left - b.box.left)
        .map((mark) => mark.text)
        .join(" "),
    );
  }

  /** Waits until the first page has these lines, one after another. */
  async prints(...lines: string[]): Promise<void> {
    await expect
      .poll(async () => `\n${(await this.lines()).join("\n")}\n`)
      .toContain(`\n${lines.join("\n")}\n`);
  }

  /** An object on the Design tab, by its whole text. */
  object(text: string): Locator {
    return this.page.locator(".sheet .object").filter({ hasText: new RegExp(`^${text}$`) });
  }

  async menu(menu: string, item: string): Promise<void> {
    await this.page
      .getByRole("navigation", { name: "Menus" })
      .getByRole("button", { name: menu, exact: true })
      .click();
    await this.page.getByRole("menu").locator("span").getByText(item, { exact: true }).click();
  }

  async view(name: "Design" | "Preview" | "Split"): Promise<void> {
    await this.page.getByRole("tab", { name }).click();
  }

  async openSample(title: string): Promise<void> {
    await this.page
      .getByRole("region", { name: "Samples" })
      .getByRole("button", { name: title })
      .click();
    await expect(this.printed().locator("svg")).toBeVisible();
  }

  /** Types into a box of the inspector. */
  async set(label: string, text: string): Promise<void> {
    await this.inspector.getByLabel(label, { exact: true }).fill(text);
    await this.page.keyboard.press("Enter");
  }

  async saved(): Promise<void> {
    await expect(this.page.getByText("Saved in this browser", { exact: true })).toBeVisible();
  }

  /** A point in a section, in inches from its top left, on a page 7.5 inches between its margins. */
  async at(section: string, across: number, down = 0.09): Promise<Point> {
    const box = (await this.page.locator(`[data-section="${section}"]`).boundingBox())!;
    return { x: box.x + (across * box.width) / 7.5, y: box.y + (down * box.width) / 7.5 };
  }

  /** A point of an element, as fractions of its width and height. */
  async on(element: Locator, across = 0.5, down = 0.5): Promise<Point> {
    await element.scrollIntoViewIfNeeded();
    const box = (await element.boundingBox())!;
    return { x: box.x + box.width * across, y: box.y + box.height * down };
  }

  async click({ x, y }: Point): Promise<void> {
    await this.page.mouse.click(x, y);
  }

  async drag(from: Point, to: Point): Promise<void> {
    await this.page.mouse.move(from.x, from.y);
    await this.page.mouse.down();
    await this.page.mouse.move(to.x, to.y, { steps: 6 });
    await this.page.mouse.up();
  }

  async dragField(name: string, to: Point): Promise<void> {
    await this.drag(await this.on(this.explorer.getByRole("button", { name, exact: true })), to);
  }

  /** Drops files on the window. */
  async drop(...files: Upload[]): Promise<void> {
    const encoded = files.map(({ name, text }) => ({
      name,
      base64: Buffer.from(text).toString("base64"),
    }));
    const dataTransfer = await this.page.evaluateHandle((files) => {
      const transfer = new DataTransfer();
      for (const { name, base64 } of files) {
        transfer.items.add(
          new File([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))], name),
        );
      }
      return transfer;
    }, encoded);
    await this.page.locator(".start, .designer").dispatchEvent("drop", { dataTransfer });
  }

  /** Answers the file chooser that `open` brings up. */
  async choose(path: string, open: () => Promise<void>): Promise<void> {
    const [chooser] = await Promise.all([this.page.waitForEvent("filechooser"), open()]);
    await chooser.setFiles(path);
  }

  /** The file that `start` downloads. */
  async download(start: () => Promise<void>): Promise<Upload & { path: string }> {
    const [download] = await Promise.all([
      this.page.waitForEvent("download", { timeout: 60_000 }),
      start(),
    ]);
    const name = download.suggestedFilename();
    const path = test.info().outputPath(name);
    await download.saveAs(path);
    return { name, path, text: readFileSync(path) };
  }

  async exportPdf(): Promise<string> {
    return (await this.download(() => this.button("Export PDF").click())).path;
  }
}
