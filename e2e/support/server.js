// Runs `beryl serve` on a free port. BERYL names the program, if it is not out/beryl.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";

export const program = process.env.BERYL ?? "out/beryl";

/** @typedef {{ url: string, setupUrl: string, dataDir: string, pid: number, printed: () => string, stop: () => Promise<void> }} Server */

/**
 * @param {string[]} flags
 * @param {(dataDir: string) => void} prepare
 * @returns {Promise<Server>}
 */
export async function serve(flags = [], prepare = () => undefined) {
  const dataDir = await mkdtemp(join(tmpdir(), "beryl-"));
  prepare(dataDir);
  const child = spawn(program, ["serve", "--addr", "127.0.0.1:0", "--data-dir", dataDir, ...flags]);
  const exited = once(child, "exit");
  let printed = "";
  /** @type {string} */
  const setupUrl = await new Promise((resolve, reject) => {
    const read = (/** @type {Buffer} */ chunk) => {
      const address = (printed += chunk).match(/http:\S+#\/setup\/\S+(?=\n)/);
      if (address) resolve(address[0]);
    };
    child.stdout.on("data", read);
    child.stderr.on("data", read);
    exited.then(() => reject(new Error(`${program} serve ended: ${printed}`)), reject);
  });
  const stop = async () => {
    child.kill("SIGKILL");
    await exited;
    await rm(dataDir, { recursive: true, force: true });
  };
  return {
    url: setupUrl.replace(/#.*/, ""),
    setupUrl,
    dataDir,
    pid: child.pid ?? 0,
    printed: () => printed,
    stop,
  };
}
