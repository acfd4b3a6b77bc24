// Runs `beryl serve` on a free port. BERYL names the program, if it is not the release build.

import { spawn } from "node:child_process";
import { once } from "node:events";

export const program = process.env.BERYL ?? "out/beryl";

/** @typedef {{ url: string, stop: () => Promise<void> }} Server */

/** @returns {Promise<Server>} */
export async function serve() {
  const child = spawn(program, ["serve", "--addr", "127.0.0.1:0"]);
  const exited = once(child, "exit");
  const url = await new Promise((resolve, reject) => {
    let printed = "";
    const read = (/** @type {Buffer} */ chunk) => {
      const address = (printed += chunk).match(/http:\/\/[\d.:]+\//);
      if (address) resolve(address[0]);
    };
    child.stdout.on("data", read);
    child.stderr.on("data", read);
    exited.then(() => reject(new Error(`${program} serve ended: ${printed}`)), reject);
  });
  const stop = async () => {
    child.kill("SIGKILL");
    await exited;
  };
  return { url, stop };
}
