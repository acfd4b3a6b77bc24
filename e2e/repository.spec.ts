// Parts that reports share through the repository.

import { readFileSync } from "node:fs";
import type { Designer } from "./support/designer.js";
import { Folders, PASSWORD, expect, faultyLine, press, signIn, test } from "./support/office.js";
import { answer } from "./support/questions.js";

const at = (left: number) => ({ left, top: 0, width: 3000, height: 270 });

function report(name: string, parts: object) {
  return { name: `${name}.beryl`, text: JSON.stringify({ format: 1, ...parts }) };
}

async function share(app: Designer, what: string, name: string): Promise<void> {
  await app.menu("Edit", "Add to Repository…");
  const dialog = app.dialog("Add to Repository");
  await dialog.getByLabel("What").selectOption(what);
  await dialog.getByLabel("Name").fill(name);
  await press(dialog, "Add");
  await expect(dialog).toBeHidden();
}

test("shared text is locked, updates on opening, and can be disconnected", async ({
  office: { ada: app },
  page,
}) => {
  const terms = (text: string) =>
    report("Source", {
      report_header: {
        sections: [{ height: 270, objects: [{ content: { text: [{ text }] }, bounds: at(0) }] }],
      },
    });
  const shareTerms = async (text: string) => {
    await app.drop(terms(text));
    await app.click(await app.on(app.object(text)));
    await share(app, `Report Header, “${text}”`, "Terms");
  };
  const reopen = async () => {
    await (await Folders.open(app)).item("Invoice").dblclick();
    await expect(page.getByLabel("Report name")).toHaveValue("Invoice");
  };
  await shareTerms("Pay in 30 days");

  await app.menu("File", "New Blank Report");
  await page.getByRole("tab", { name: "Repository" }).click();
  await app.button("Terms").dblclick();
  await expect(app.object("Pay in 30 days")).toBeVisible();
  await app.menu("Format", "Bold");
  await expect(page.getByRole("alert")).toContainText(
    "is linked to the repository. Disconnect it to change it.",
  );
  await app.button("Dismiss").last().click();
  await app.menu("Edit", "Edit Text");
  await expect(page.getByRole("alert")).toContainText("is linked to the repository");
  await expect(page.locator("[contenteditable]")).toHaveCount(0);
  await app.menu("Edit", "Disconnect from Repository");
  await expect(app.explorer.locator(".linked")).toHaveCount(0);
  await app.menu("Edit", "Undo Disconnect");
  await app.explorer.getByLabel("Update on opening").check();
  await app.menu("File", "Save As…");
  await new Folders(page).saveAs("Invoice");

  await shareTerms("Pay in 14 days");
  await reopen();
  await expect(app.object("Pay in 14 days")).toBeVisible();
  await app.menu("Edit", "Undo Update from Repository");
  await page.getByRole("tab", { name: "Repository" }).click();
  await expect(app.explorer).toContainText("Version 2 is newer");
  await app.button("Update").click();
  await expect(app.object("Pay in 14 days")).toBeVisible();
  await app.button("Disconnect").click();

  await shareTerms("Pay now");
  await reopen();
  await app.click(await app.on(app.object("Pay in 14 days")));
  await app.menu("Format", "Bold");
  await expect(app.object("Pay in 14 days").getByText("Pay")).toHaveCSS("font-weight", "700");
});

test("pictures, functions, Commands and lists of values pass from one report to another", async ({
  office: { ada: app },
  page,
}) => {
  const list = { static: [{ value: "North" }, { value: "South" }] };
  const command = { connection: "Shop", sql: "SELECT name FROM fruit" };
  await app.drop(
    report("Source", {
      functions: [{ name: "Tax", formula: { text: "Function (numberVar net) net * 0.25" } }],
      parameters: [{ name: "Region", type: "string", list }],
      tables: [{ name: "Fruit", source: { command }, fields: [{ name: "name", type: "string" }] }],
    }),
  );
  await app.choose("e2e/files/logo.png", () => app.menu("Insert", "Picture…"));
  await expect(page.locator(".sheet img")).toBeVisible();
  await share(app, "Report Header, Picture logo.png", "Logo");
  await share(app, "Function Tax", "Tax");
  await share(app, "Command Fruit", "Fruit");
  await share(app, "List of values of {?Region}", "Regions");

  await app.drop(
    report("Target", {
      parameters: [{ name: "Area", type: "string", default: ["North"] }],
      formulas: [{ name: "Due", formula: { text: "Tax(100)" } }],
      report_header: {
        sections: [{ height: 270, objects: [{ content: { field: "{@Due}" }, bounds: at(0) }] }],
      },
    }),
  );
  await expect(page.getByLabel("Report name")).toHaveValue("Target");
  await page.getByRole("tab", { name: "Repository" }).click();
  for (const name of ["Logo", "Tax", "Regions"]) await app.button(name).dblclick();
  await page.getByLabel("Parameter that takes the list").selectOption("Area");
  await app.view("Split");
  await expect(app.printed()).toContainText("25.00");
  await expect(app.printed().locator("image")).toHaveCount(1);
  await app.button("Fruit").dblclick();
  await expect(app.explorer.locator(".linked")).toHaveCount(4);
  const file = await app.download(() => app.menu("File", "Download Definition (.beryl)"));
  expect(JSON.parse(file.text.toString())).toMatchObject({
    parameters: [{ name: "Area", list }],
    tables: [{ source: { command } }],
  });
});

const taxAt = (rate: string) => [
  { name: "Tax", formula: { text: "Function (numberVar net) net * Levy()" } },
  { name: "Levy", formula: { text: `Function () ${rate}` } },
];

async function shareTax(app: Designer, rate: string): Promise<void> {
  await app.drop(report(`Source ${rate}`, { functions: taxAt(rate) }));
  await expect(app.page.getByLabel("Report name")).toHaveValue(`Source ${rate}`);
  await share(app, "Function Tax", "Tax");
}

/** Opens a report that prints the tax on 100, and gives it the repository's Tax. */
async function useTax(app: Designer, functions: object[] = []): Promise<void> {
  await app.drop(
    report("Invoice", {
      functions,
      formulas: [{ name: "Due", formula: { text: "Tax(100)" } }],
      report_header: {
        sections: [{ height: 270, objects: [{ content: { field: "{@Due}" }, bounds: at(0) }] }],
      },
    }),
  );
  await expect(app.page.getByLabel("Report name")).toHaveValue("Invoice");
  await app.page.getByRole("tab", { name: "Repository" }).click();
  await app.button("Tax").dblclick();
  await app.view("Split");
}

test("an update brings a changed function that the shared one calls", async ({
  office: { ada: app },
  page,
}) => {
  await shareTax(app, "0.2");
  await useTax(app);
  await app.prints("20.00");
  await shareTax(app, "0.25");
  await app.button("Show Invoice").click();
  await expect(page.getByLabel("Report name")).toHaveValue("Invoice");
  await app.menu("Edit", "Update from Repository");
  await expect(
    page.getByText("Updated from the repository: Tax, the function Levy."),
  ).toBeVisible();
  await app.prints("25.00");
  await page.keyboard.press("Control+z");
  await app.prints("20.00");
});

test("a report's own function of the same name is replaced only if the user agrees", async ({
  office,
}) => {
  await shareTax(office.ada, "0.2");
  await office.call("POST", "users", { name: "Cy", password: PASSWORD });
  const cy = await signIn(await office.visitor(), "Cy");
  const warning = "“Tax” uses the function Levy, and this report has a different one.";
  await useTax(cy, taxAt("0.5").slice(1));
  // Until the function arrives, the preview has an alert of its own.
  const told = cy.page.getByRole("alert").filter({ hasText: warning });
  await expect(told).toContainText(`${warning} The report's is kept.`);
  await cy.prints("50.00");

  await shareTax(office.ada, "0.25");
  const update = () => cy.menu("Edit", "Update from Repository");
  await update();
  expect(await answer(cy.page, "Cancel")).toContain(
    "The report's: Function () 0.5\nThe repository's: Function () 0.25",
  );
  await expect(cy.page.getByText(`Took only Tax from the repository. ${warning}`)).toBeVisible();
  await expect(cy.page.getByText("Updated")).toHaveCount(0);
  await cy.prints("50.00");
  await update();
  await answer(cy.page, "Replace");
  await cy.prints("25.00");
});

test("an addition whose answer is lost can be tried again", async ({ office, page }) => {
  const app = office.ada;
  const setFault = await faultyLine(page);
  await setFault("loses answers");
  await app.drop(report("Source", { functions: taxAt("0.2") }));
  await app.menu("Edit", "Add to Repository…");
  const dialog = app.dialog("Add to Repository");
  await expect(dialog.getByLabel("Folder")).toContainText("Repository");
  await press(dialog, "Add");
  await expect(dialog.getByRole("alert")).toContainText(
    "The server did not answer, though it may have taken this.",
  );
  await setFault("none");
  await press(dialog, "Add");
  await expect(page.getByText("“Tax” is in the repository, at version 1.")).toBeVisible();
  expect(await office.call("GET", "items?kind=function")).toMatchObject([
    { name: "Tax", version: 1 },
  ]);
});

test("a picture is replaced in place, and so a shared one is changed", async ({
  office: { ada: app },
  page,
}) => {
  const logo = readFileSync("e2e/files/logo.png").toString("base64");
  const dot =
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==";
  const shown = page.locator(".sheet img");
  const shows = (picture: string) =>
    expect(shown).toHaveAttribute("src", `data:image/png;base64,${picture}`);
  const replace = async (text: string, ask: () => Promise<void>) => {
    const [chooser] = await Promise.all([page.waitForEvent("filechooser"), ask()]);
    await chooser.setFiles({
      name: "logo.png",
      mimeType: "image/png",
      buffer: Buffer.from(text, "base64"),
    });
  };
  const object = {
    content: { picture: "logo.png" },
    bounds: { left: 720, top: 90, width: 2880, height: 720 },
    format: { crop_left: 10 },
  };
  await app.drop(
    report("Letter", {
      pictures: { "logo.png": logo },
      report_header: { sections: [{ height: 900, objects: [object] }] },
    }),
  );
  await app.click(await app.on(shown));
  await share(app, "Report Header, Picture logo.png", "Logo");
  await app.button("Replace Picture…").click();
  await expect(page.getByRole("alert")).toContainText(
    "is linked to the repository. Disconnect it to change it.",
  );
  await app.menu("Edit", "Disconnect from Repository");

  await replace("bm90IGEgcGljdHVyZQ==", () => app.menu("Edit", "Replace Picture…"));
  await expect(page.getByText("logo.png cannot be used")).toBeVisible();
  await shows(logo);
  await replace(dot, () => app.button("Replace Picture…").click());
  await shows(dot);
  await expect(page.getByText("logo.png is stretched to the object's size.")).toBeVisible();
  await page.keyboard.press("Control+z");
  await shows(logo);
  const middle = await app.on(shown);
  await replace(dot, () => page.mouse.dblclick(middle.x, middle.y));
  await shows(dot);
  await share(app, "Report Header, Picture logo.png", "Logo");
  await expect(page.getByText("“Logo” is in the repository, at version 2.")).toBeVisible();

  await page.reload();
  const file = await app.download(() => app.menu("File", "Download Definition (.beryl)"));
  const saved = JSON.parse(file.text.toString());
  expect(saved.pictures).toEqual({ "logo.png": dot });
  expect(saved.report_header.sections[0].objects).toMatchObject([object]);
});
