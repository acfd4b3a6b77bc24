// Users, groups, rights, passwords and tokens, as they are managed in the app.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Folders, PASSWORD, expect, press, signIn, test } from "./support/office.js";
import { answer } from "./support/questions.js";

test("an administrator adds people and gives rights, and the log tells of it", async ({
  office,
  server,
}) => {
  const { ada } = office;
  const { id: folder } = await office.call("POST", "folders", { folder: "public", name: "Books" });
  await office.call("POST", `items?folder=${folder}&name=Ledger`, { format: 1 });
  writeFileSync(join(server.dataDir, "sqlite", "shop.db"), "");
  await office.call("PUT", "connections/Shop", {
    settings: { driver: "sqlite", database: "shop.db" },
  });

  await ada.button("People").click();
  const people = ada.dialog("People");
  const save = async () => {
    await press(people, "Save");
    await expect(people.getByRole("status").filter({ hasText: "Saved" })).toBeVisible();
  };
  for (const name of ["Bo", "Cy"]) {
    await press(people, "New user");
    await people.getByLabel("Name").fill(name);
    await people.getByLabel("Password").fill(PASSWORD);
    await save();
  }
  await people.getByRole("tab", { name: "Groups" }).click();
  await people.getByLabel("Name").fill("Finance");
  await people.getByLabel("Bo").check();
  await save();
  await people.getByRole("tab", { name: "Connections" }).click();
  await people.getByLabel("Finance").check();
  await save();
  await press(people, "Close");

  const folders = await Folders.open(ada);
  await folders.item("Books").click();
  await press(folders.details, "Rights…");
  const rights = ada.dialog("Rights");
  await expect(rights).toContainText("EveryoneView, from its folder");
  await rights.getByLabel("Inherit").uncheck();
  await rights.getByLabel("Add a user or a group").selectOption("Finance");
  await rights.getByLabel("Right", { exact: true }).selectOption("Edit");
  await press(rights, "OK");
  await expect(rights).toBeHidden();
  await press(folders.dialog, "Close");

  const guest = await office.visitor();
  const connections = async () =>
    (await guest.page.request.get(`${server.url}api/connections`)).json();
  const theirs = await Folders.open(await signIn(guest, "Bo"));
  await theirs.item("Books").dblclick();
  await theirs.item("Ledger").click();
  await expect(theirs.details).toContainText("You can edit it.");
  await expect(theirs.details).not.toContainText("Rights");
  expect(await connections()).toHaveLength(1);
  await press(theirs.dialog, "Close");
  await guest.button("Bo").click();
  await guest.button("Sign out Bo").click();
  await (await Folders.open(await signIn(guest, "Cy"))).go("Public");
  await expect(theirs.contents).toContainText("This folder is empty.");
  expect(await connections()).toEqual([]);

  await ada.button("People").click();
  await people.getByRole("tab", { name: "Audit log" }).click();
  await people.getByLabel("Search the log").fill("item.rights");
  await expect(people.locator("tbody tr")).toHaveText([
    /Ada127\.0\.0\.1item\.rightsPublic\/BooksFinance: Edit; inherits nothing/,
  ]);
});

test("a user changes their password and makes a token, and an administrator resets both", async ({
  office,
  server,
  request,
}) => {
  const [ada, bo] = [office.ada, await office.editor("Bo")];
  await bo.button("Bo").click();
  const account = bo.dialog("Account");
  await account.getByLabel("Current password").fill(PASSWORD);
  for (const label of ["New password", "New password again"])
    await account.getByLabel(label, { exact: true }).fill("Bo's own password");
  await press(account, "Change");
  await expect(account).toContainText("Your password is changed");

  const makeToken = async (name: string) => {
    await account.getByLabel("Token name").fill(name);
    await press(account, "Make token");
    await expect(account.getByRole("listitem")).toContainText(name);
    const headers = {
      Authorization: `Bearer ${await account.getByLabel("Copy the token now").inputValue()}`,
    };
    return async () => (await request.get(`${server.url}api/items`, { headers })).status();
  };
  const first = await makeToken("Nightly");
  expect(await first()).toBe(200);
  await press(account, "Revoke");
  await answer(account.page(), "Revoke");
  await expect.poll(first).toBe(401);
  const second = await makeToken("Weekly");

  await ada.button("People").click();
  await press(ada.dialog("People"), "Bo");
  await ada.dialog("People").getByLabel("Password").fill("one that Ada chose");
  await press(ada.dialog("People"), "Save");
  await expect.poll(second).toBe(401);
  await bo.page.reload();
  await signIn(bo, "Bo", "one that Ada chose");
});

test("the page runs no script but its own", async ({ page, server }) => {
  await page.goto(server.url);
  await expect(page.getByRole("button", { name: "Blank report" })).toBeVisible();
  const blocked = await page.evaluate(
    () =>
      new Promise((resolve) => {
        document.addEventListener("securitypolicyviolation", (event) =>
          resolve(event.effectiveDirective),
        );
        document.body.append(
          Object.assign(document.createElement("script"), { text: "document.title = 'ran'" }),
        );
      }),
  );
  expect([blocked, await page.title()]).toEqual(["script-src-elem", "Beryl"]);
});
