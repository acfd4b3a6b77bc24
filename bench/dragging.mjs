// dragging.mjs: drags one object, and then fifty, in a report of 500, and prints the frame rate as a line of JSON.

import { chromium } from "@playwright/test";
import { launchOptions } from "../e2e/support/chromium.js";
import { serve } from "../e2e/support/server.js";

const objects = Array.from({ length: 500 }, (_, index) => ({
  content: { text: [{ text: `Cell ${index + 1}` }] },
  bounds: { left: (index % 10) * 1000, top: Math.floor(index / 10) * 200, width: 900, height: 180 },
  format: { size: 7 },
}));
const report = JSON.stringify({ format: 1, details: { sections: [{ height: 10_000, objects }] } });

const [server, browser] = [await serve(), await chromium.launch(launchOptions)];
try {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  await page.goto(server.url);
  await page.evaluate(() => navigator.serviceWorker.ready);
  const [chooser] = await Promise.all([
    page.waitForEvent("filechooser"),
    page.getByRole("button", { name: "Open a file" }).click(),
  ]);
  await chooser.setFiles({
    name: "crowded.beryl",
    mimeType: "application/json",
    buffer: Buffer.from(report),
  });
  const cell = page.locator(".sheet .object").first();
  await cell.waitFor();

  /** @returns {Promise<number>} Frames a second, while the pointer moves once in every frame. */
  const drag = async () => {
    const box = (await cell.boundingBox()) ?? { x: 0, y: 0 };
    await page.mouse.move(box.x + 30, box.y + 6);
    await page.mouse.down();
    const rate = await page.evaluate(async ({ x, y }) => {
      const [frames, start] = [240, await new Promise(requestAnimationFrame)];
      for (let frame = 0; frame < frames; frame++) {
        dispatchEvent(
          new PointerEvent("pointermove", {
            clientX: x + 40 + (frame % 40),
            clientY: y + 20 + frame,
          }),
        );
        await new Promise(requestAnimationFrame);
      }
      return (frames * 1000) / (performance.now() - start);
    }, box);
    await page.keyboard.press("Escape");
    await page.mouse.up();
    return rate;
  };
  const one = await drag();
  const last = (await page.locator(".sheet .object").nth(49).boundingBox()) ?? {
    x: 0,
    y: 0,
    width: 0,
  };
  await page.mouse.move(last.x + last.width + 20, last.y + 6);
  await page.mouse.down();
  await page.mouse.move(
    ((await cell.boundingBox())?.x ?? 0) + 5,
    ((await cell.boundingBox())?.y ?? 0) + 3,
    { steps: 3 },
  );
  await page.mouse.up();
  await page.getByText("50 objects").waitFor();
  console.log(JSON.stringify({ one_object_fps: one, fifty_objects_fps: await drag() }));
} finally {
  await browser.close();
  await server.stop();
}
