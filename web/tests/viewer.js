// What a user does on the viewer's section, for the tests of drawing and of files.

import { readFileSync } from "node:fs";

import { frames, openPage, picture } from "./browser.js";

/** Opens the viewer, and waits for its first picture. */
export async function openViewer(t, options) {
  const page = await openPage(t, "/page/", options);
  await settled(page, /segments/);
  return page;
}

/** Waits until the status line matches and the GPU has reported all, and gives the line. */
export async function settled(page, pattern = /./) {
  await frames(page);
  const line = page.locator('#status[aria-busy="false"]', { hasText: pattern });
  await line.waitFor();
  await frames(page);
  return line.textContent();
}

/** The number before a word in a line. */
export function numberOf(noun, line) {
  return Number(new RegExp(`([\\d,]+) ${noun}`).exec(line)[1].replaceAll(",", ""));
}

/** A picture of the scene without the panel, whose times change. */
export async function scene(page) {
  const box = await page.locator("#canvas").boundingBox();
  const panel = box.width < 600 ? { height: 0.62 * box.height } : { x: box.x + 282, width: box.width - 282 };
  return picture(page, undefined, { clip: { ...box, ...panel } });
}

/** Drops files, each a name and its content, and waits for the page's answer. */
export async function drop(page, ...files) {
  const dataTransfer = await page.evaluateHandle((files) => {
    const transfer = new DataTransfer();
    for (const [name, content] of files) {
      transfer.items.add(new File([Uint8Array.from(atob(content), (it) => it.charCodeAt(0))], name));
    }
    return transfer;
  }, files.map(([name, content]) => [name, Buffer.from(content).toString("base64")]));
  await page.dispatchEvent("body", "dragover", { dataTransfer });
  await page.dispatchEvent("body", "drop", { dataTransfer });
  return answer(page);
}

/** The message, once it no longer tells of work in progress. */
export async function answer(page) {
  const text = page.locator("#message-text", { hasNotText: /^(Reading|Making) .*…$/ });
  return text.textContent();
}

/** Saves the scene with a choice from the list of formats, and gives the download. */
export async function save(page, label, tolerance = "") {
  await page.selectOption("#format", { label });
  await page.fill("#tolerance", tolerance);
  // Chromium silently drops a page's eleventh download within a second.
  await page.waitForTimeout(120);
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}
