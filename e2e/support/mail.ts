// A real SMTP server on loopback, and a Beryl server that sends to it.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { test as base, expect } from "./postgres.js";
import { serve } from "./server.js";

/** Each file is in base64. */
type Message = {
  from: string;
  to: string[];
  subject: string;
  text: string;
  files: Record<string, string>;
};

export const test = base.extend<{ mail: { flags: string[]; received: Message[] } }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  mail: async ({}, use) => {
    const child = spawn("/usr/bin/python3", ["e2e/support/smtp.py"], {
      stdio: ["pipe", "pipe", "inherit"],
    });
    const lines = createInterface(child.stdout);
    const [port] = await once(lines, "line");
    const received: Message[] = [];
    lines.on("line", (line) => received.push(JSON.parse(line)));
    await use({
      flags: [
        "--smtp-url",
        `smtp://127.0.0.1:${port}`,
        "--mail-from",
        "Reports <beryl@example.com>",
      ],
      received,
    });
    child.stdin.end();
  },
  server: async ({ mail }, use) => {
    const server = await serve(mail.flags);
    await use(server);
    await server.stop();
  },
});

export { expect };
