// Schedules: their times, their files, their mail, and the queue that servers share.

import { copyFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "./support/mail.js";
import { pdfPages } from "./support/pdf.js";
import { serve } from "./support/server.js";
import { Api, CUSTOMERS } from "./support/sharing.js";

const YEARLY = { cron: "0 0 1 1 *", time_zone: "UTC" };

function lines(base64: string): string[] {
  const path = test.info().outputPath("attached.pdf");
  writeFileSync(path, Buffer.from(base64, "base64"));
  return pdfPages(path).flat();
}

test("times follow the zone's clocks as they change", async ({ request, server, shop }) => {
  await shop.introduce(request, server);
  const api = new Api(request, server.url);
  const times = async (cron: string, from: string): Promise<string[]> => {
    const found: { at: number }[] = await api.ask(
      "POST",
      `times?after=${Date.parse(from) / 1000}`,
      { cron, time_zone: "Europe/Paris" },
    );
    return found.map(({ at }) => new Date(at * 1000).toISOString().slice(5, 16));
  };
  // Paris has no 2:30 on 30 March 2025, and two on 26 October.
  expect(await times("30 2 * * *", "2025-03-29T00:00Z")).toEqual([
    "03-29T01:30",
    "03-30T01:00",
    "03-31T00:30",
  ]);
  expect(await times("30 2 * * *", "2025-10-25T00:00Z")).toEqual([
    "10-25T00:30",
    "10-26T00:30",
    "10-27T01:30",
  ]);
  expect(await times("0 18 L * *", "2024-02-01T00:00Z")).toEqual([
    "02-29T17:00",
    "03-31T16:00",
    "04-30T16:00",
  ]);
  for (const [timing, cause] of [
    [{ cron: "* * * * * *" }, "five parts"],
    [{ cron: "0 0 31 2 *" }, "never comes"],
    [{ time_zone: "Mars" }, "no time zone"],
  ] as const) {
    expect(
      (await (await api.send("POST", "times", { ...YEARLY, ...timing })).json()).detail,
    ).toContain(cause);
  }
});

test("a burst mails each group its own records, and a failed run tells its cause", async ({
  request,
  server,
  shop,
  mail,
}) => {
  await shop.introduce(request, server);
  const api = new Api(request, server.url);
  const item = await api.store(CUSTOMERS, "Crédit");
  const schedule = {
    name: "Monthly",
    timing: YEARLY,
    bursts: true,
    mail_field: "{c.mail}",
    mail_to: ["boss@example.com"],
    message: "Voilà.",
    keep: 2,
  };
  expect(
    (
      await api.send("POST", `${item}/schedules`, {
        ...schedule,
        mail_to: ["a@example.com\r\nBcc: b@example.com"],
      })
    ).status(),
  ).toBe(422);
  const instances = `${item}/schedules/${(await api.ask("POST", `${item}/schedules`, schedule)).id}/instances`;
  const run = async () => {
    await api.ask("POST", instances);
    await expect
      .poll(async () => (await api.ask("GET", instances))[0].state)
      .toMatch(/done|failed/);
    return (await api.ask("GET", instances))[0];
  };

  const first = await run();
  expect(first).toMatchObject({ state: "done", note: "Sent 3 messages." });
  await expect
    .poll(() =>
      mail.received.map(({ to, subject, files }) => [to, subject, Object.keys(files)]).sort(),
    )
    .toEqual([
      [["boss@example.com"], "Monthly", ["Crédit - Chile.pdf", "Crédit - Peru.pdf"]],
      [["chile@example.com"], "Monthly: Chile", ["Crédit - Chile.pdf"]],
      [["peru@example.com"], "Monthly: Peru", ["Crédit - Peru.pdf"]],
    ]);
  const peru = mail.received.find(({ to }) => to[0].startsWith("peru"))!;
  expect(peru).toMatchObject({ from: "beryl@example.com", text: "Voilà." });
  expect(lines(peru.files["Crédit - Peru.pdf"])).toEqual([
    "Peru",
    "Alder Cycles 100.00",
    "Cedar Ltd 400.00",
    "500.00",
  ]);
  const kept = await api.send("GET", `${item}/instances/${first.id}/files/1`);
  expect((await kept.body()).toString("base64")).toBe(peru.files["Crédit - Peru.pdf"]);

  shop.sql("UPDATE customers SET country = 'Nobody' WHERE id = 2");
  expect(await run()).toMatchObject({
    state: "failed",
    note: expect.stringMatching(/Sent 2 of 3 messages.\nNobody: .*No such user/),
  });
  shop.sql("ALTER TABLE customers RENAME TO gone");
  expect(await run()).toMatchObject({
    state: "failed",
    note: expect.stringContaining('"customers" does not exist'),
    files: [],
  });
  expect(await api.ask("GET", instances)).toHaveLength(2);
});

test("two servers on one PostgreSQL run 100 due jobs once each", async ({
  request,
  shop,
  mail,
}) => {
  // The store has a schema of its own, so that the shop's tables stay as they are.
  shop.sql("DROP SCHEMA IF EXISTS store CASCADE; CREATE SCHEMA store");
  const flags = (from: string) => [
    ...mail.flags.slice(0, 3),
    from,
    "--database-url",
    `${shop.url.href}?options=-c%20search_path%3Dstore`,
  ];
  const first = await serve(flags("first@example.com"));
  const second = await serve(flags("second@example.com"), (folder) =>
    copyFileSync(join(first.dataDir, "secret.key"), join(folder, "secret.key")),
  );
  try {
    await shop.introduce(request, first);
    const api = new Api(request, first.url);
    const item = await api.store(CUSTOMERS);
    const names = Array.from({ length: 100 }, (_, index) => `Job ${index}`);
    for (const name of names)
      await api.ask("POST", `${item}/schedules`, {
        name,
        timing: YEARLY,
        export: { format: "csv" },
        mail_to: ["a@example.com"],
      });
    shop.sql("UPDATE store.schedules SET next_due = 1");
    await expect
      .poll(() => shop.sql("SELECT state, count(*) FROM store.instances GROUP BY 1"), {
        timeout: 120_000,
      })
      .toBe("done|100");
    await expect
      .poll(() => mail.received.map(({ subject }) => subject).sort())
      .toEqual(names.sort());
    expect(new Set(mail.received.map(({ from }) => from)).size).toBe(2);

    shop.sql(
      "UPDATE store.instances SET state = 'running', lease = 1 WHERE id = (SELECT min(id) FROM store.instances)",
    );
    await expect.poll(() => shop.sql("SELECT DISTINCT state FROM store.instances")).toBe("done");
    expect(mail.received).toHaveLength(100);
  } finally {
    await Promise.all([first.stop(), second.stop()]);
  }
});
