// A throwaway PostgreSQL server with a small shop in it, and a Beryl server that knows it.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import type { APIRequestContext } from "@playwright/test";
import { test as base, expect } from "./fixtures.js";
import type { Server } from "./server.js";

export const ADMINISTRATOR = { name: "Ada", password: "a long password" };
export const HEADERS = { "X-Requested-With": "test" };

const SHOP = `
  DROP SCHEMA public CASCADE;
  CREATE SCHEMA public;
  CREATE TABLE customers (id int PRIMARY KEY, name varchar(20), country varchar(12), credit numeric(8, 2));
  CREATE TABLE orders (id int PRIMARY KEY, buyer int REFERENCES customers, placed date);
  CREATE TABLE lines (sale int REFERENCES orders, position int, product varchar(12), amount numeric(8, 2), PRIMARY KEY (sale, position));
  INSERT INTO customers VALUES (1, 'Alder Cycles', 'Peru', 100), (2, 'Birch & Sons', 'Chile', 200), (3, 'Cedar Ltd', 'Peru', 400);
  INSERT INTO orders VALUES (10, 1, '2024-01-05'), (11, 1, '2024-02-29'), (12, 2, '2024-03-01');
  INSERT INTO lines VALUES (10, 1, 'Bell', 0.10), (10, 2, 'Lamp', 0.20), (11, 1, 'Saddle', 45.50), (12, 1, 'Frame', 1200);
  CREATE VIEW slow AS SELECT 1 AS n FROM pg_sleep(600);
  CREATE FUNCTION orders_since(day date) RETURNS TABLE (number int) LANGUAGE sql AS 'SELECT id FROM orders WHERE placed >= day';`;

export class Postgres {
  constructor(readonly url: URL) {}

  /** Runs SQL as its owner, and gives what it prints. */
  sql(text: string): string {
    return execFileSync("psql", ["-qXtA", "-v", "ON_ERROR_STOP=1", this.url.href], {
      input: text,
      encoding: "utf8",
      stdio: "pipe",
    }).trim();
  }

  get sleepers(): number {
    return Number(this.sql("SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'PgSleep'"));
  }

  /** The body that defines a connection to it. */
  connection(database = "postgres"): { settings: object; password: string } {
    const { hostname: host, port, username: user, password } = this.url;
    return { settings: { driver: "postgres", host, port: Number(port), database, user }, password };
  }

  /** Creates the administrator, signs `request` in, and defines the connection Shop. */
  async introduce(request: APIRequestContext, server: Server): Promise<void> {
    const token = server.setupUrl.split("/").pop();
    await expect(
      await request.post(`${server.url}api/setup`, {
        headers: HEADERS,
        data: { ...ADMINISTRATOR, token },
      }),
    ).toBeOK();
    await expect(
      await request.put(`${server.url}api/connections/Shop`, {
        headers: HEADERS,
        data: this.connection(),
      }),
    ).toBeOK();
  }
}

/** Runs a throwaway server, of a kind that `scripts/database.sh` has, while `use` runs. */
export async function withDatabase(kind: string, use: (url: URL) => Promise<void>): Promise<void> {
  const script = spawn("scripts/database.sh", [kind], { stdio: ["pipe", "pipe", "inherit"] });
  try {
    const [line] = await once(script.stdout, "data");
    await use(new URL(String(line).split(" ")[0]));
  } finally {
    script.stdin.end();
    await once(script, "exit");
  }
}

export const test = base.extend<{ shop: Postgres }, { postgres: Postgres }>({
  postgres: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    ({}, use) => withDatabase("postgres", (url) => use(new Postgres(url))),
    { scope: "worker" },
  ],
  shop: async ({ postgres }, use) => {
    postgres.sql(SHOP);
    await use(postgres);
  },
});

export { expect };
