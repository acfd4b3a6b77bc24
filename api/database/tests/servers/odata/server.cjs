// SAP's own OData server, at /odata/v4/company/ and /odata/v2/company/, for the user "reader" with the password "a secret".
// It takes the rows as one line of JSON, prints its address, and runs until standard input closes.
/* eslint-disable @typescript-eslint/no-require-imports */

process.chdir(__dirname);
process.env.CDS_CONFIG = JSON.stringify({
  requires: {
    db: { kind: "sqlite", driver: "sql.js", credentials: { url: ":memory:" } },
    auth: { kind: "basic", users: { reader: { password: "a secret" }, "*": false } },
  },
  log: {
    levels: {
      cds: "error",
      odata: "error",
      serve: "error",
      db: "error",
      auth: "error",
      cov2ap: "error",
    },
  },
});
const cds = require("@sap/cds");
const app = require("express")();
const lines = require("node:readline").createInterface(process.stdin);

lines.on("close", () => process.exit());
lines.once("line", async (line) => {
  cds.app = app;
  const model = await cds.load("company.cds");
  cds.model = cds.compile.for.nodejs(model);
  const db = await cds.deploy(model, { silent: true }).to(await cds.connect.to("db"));
  for (const [entity, rows] of Object.entries(JSON.parse(line)))
    await db.insert(rows).into(`Company.${entity}`);
  const server = app.listen(0, "127.0.0.1", async () => {
    const target = `http://127.0.0.1:${server.address().port}`;
    app.use(require("@cap-js-community/odata-v2-adapter")({ target }));
    await cds.serve("all").from(cds.model).in(app);
    await cds.emit("listening", { server, url: target });
    process.stdout.write(`${target}\n`);
  });
});
