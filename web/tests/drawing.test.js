// The viewer on its canvas: scenes, the camera, edits, a phone, and a GPU that is missing or fails.

import assert from "node:assert/strict";
import { test } from "node:test";

import { assertFitsWidth, countPixels, difference, drag, frames, openPage, picture, touch } from "./browser.js";
import { drop, numberOf, openViewer, save, scene, settled } from "./viewer.js";

const isLit = (colour) => Math.max(...colour) > 90;

/** The middle of the topmost white dot, which is a control point, in the page's coordinates. */
async function topControlPoint(page) {
  const [box, { width, data }] = [await page.locator("#canvas").boundingBox(), await scene(page)];
  const isWhite = (at) => data.readUInt32LE(4 * at) === 0xffffffff;
  const top = Array.from({ length: data.length / 4 }).findIndex((_, at) => isWhite(at));
  return [box.x + box.width - width + (top % width) + 1, box.y + Math.floor(top / width) + 4];
}

test("a drag moves a control point, and the saved curve with it", async (t) => {
  const page = await openViewer(t);
  await picture(page, "viewer");
  const polylines = async () => JSON.parse((await save(page, "Polylines, JSON", "1")).bytes).polylines;
  const [before, grip, saved] = [await scene(page), await topControlPoint(page), await polylines()];
  assert.ok(countPixels(before, isLit) > 5000);
  await page.click("#dismiss");
  assert.equal(difference(before, await scene(page)), 0);

  await drag(page, grip, [-90, 140]);
  await settled(page);
  assert.ok(difference(before, await scene(page)) > 3000);
  await picture(page, "viewer-dragged");
  const edited = await polylines();
  assert.notDeepEqual(edited[0], saved[0]);
  assert.deepEqual(edited.slice(1), saved.slice(1));
});

test("the camera refines and culls, and F takes it back", async (t) => {
  const page = await openViewer(t);
  const [before, first] = [await scene(page), numberOf("segments", await settled(page))];
  await page.mouse.move(700, 620);
  await page.mouse.wheel(0, -120);
  assert.ok(numberOf("segments", await settled(page)) > first);
  await drag(page, [1150, 150], [-800, 500]);
  assert.ok(numberOf("segments", await settled(page)) < first);
  await page.keyboard.press("f");
  assert.equal(numberOf("segments", await settled(page)), first);
  assert.equal(difference(before, await scene(page)), 0);
  await page.keyboard.press("Shift+Tab");
  assert.equal(await page.evaluate(() => document.activeElement.id), "save");
});

test("each bundled scene is drawn", async (t) => {
  const page = await openViewer(t, { width: 900, height: 600 });
  await page.focus("#canvas");
  const scenes = [["2", "drawing", /^part.svg.*segments/], ["3", "surface", /^vase.json.*triangles/]];
  for (const [key, name, line] of [...scenes, ["5", "field", /16,384 patches.*triangles/]]) {
    await page.keyboard.press(key);
    await settled(page, line);
    await picture(page, `scene-${name}`);
    assert.ok(countPixels(await scene(page), isLit) > 3000, name);
  }
  const still = await scene(page);
  await drag(page, [600, 300], [60, 20]);
  await settled(page);
  assert.ok(difference(still, await scene(page)) > 10_000);

  await page.keyboard.press("4");
  await page.locator("#status", { hasText: /knot.*triangles/i }).waitFor();
  const moving = await scene(page);
  await frames(page);
  await page.keyboard.press("Space");
  await settled(page);
  await picture(page, "scene-knot");
  assert.ok(difference(moving, await scene(page)) > 1000);
  assert.ok(await page.isDisabled("#save"));
});

test("on a phone all fits, a finger drags and two zoom", async (t) => {
  const page = await openViewer(t, { width: 360, height: 720, phone: true });
  await assertFitsWidth(page, 360);
  await picture(page, "viewer-phone");
  const [before, [x, y]] = [await scene(page), await topControlPoint(page)];
  await touch(page, [[x + 8, y + 8], [x - 30, y + 70]]);
  const first = numberOf("segments", await settled(page));
  assert.ok(difference(before, await scene(page)) > 1000);
  await touch(page, [[150, 400], [125, 400]], [[210, 400], [235, 400]]);
  assert.ok(numberOf("segments", await settled(page)) > first);
  await drop(page, [`${"long".repeat(30)}.csv`, "0,0\n1,x\n"]);
  await assertFitsWidth(page, 360);
  await picture(page, "viewer-phone-error");
});

test("the canvas draws again after another section and a new size", async (t) => {
  const page = await openPage(t, "/page/#construction");
  for (const width of [800, 1000]) {
    await page.setViewportSize({ width, height: 600 });
    await page.click("nav >> text=Viewer");
    await settled(page, /segments/);
    assert.equal(await page.locator("#canvas").evaluate((canvas) => canvas.width), width);
    assert.ok(countPixels(await scene(page), isLit) > 3000);
    await page.click("nav >> text=Construction");
    await frames(page);
  }
});

test("a lost device is told of, and the scene can still be saved", async (t) => {
  const keepDevice = () => {
    const { requestDevice } = GPUAdapter.prototype;
    GPUAdapter.prototype.requestDevice = async function (descriptor) {
      return (globalThis.device = await requestDevice.call(this, descriptor));
    };
  };
  const page = await openViewer(t, { prepare: keepDevice });
  await page.evaluate(() => globalThis.device.destroy());
  await page.locator("#undrawn", { hasText: /Nothing can be drawn.*lost/ }).waitFor();
  assert.ok((await save(page, "Polylines, SVG")).bytes.includes("<svg"));
});

for (const [webgpu, words] of [["none", /has no WebGPU/], ["no adapter", /gives no GPU through WebGPU/]]) {
  test(`with WebGPU ${webgpu} the page says so, and still converts a file`, async (t) => {
    // Chromium itself warns when it has no adapter to give.
    const page = await openPage(t, "/page/", { webgpu, expected: /^(No available adapters|Failed to create WebGPU)/ });
    assert.match(await page.locator("#undrawn:visible").textContent(), words);
    await drop(page, ["arch.csv", "0,0\n1,2\n2,0\n"]);
    assert.equal(await page.textContent("#status"), "arch.csv: 1 curve");
    assert.equal((await save(page, "Polylines, CSV")).name, "arch-polylines.csv");
    await picture(page, `webgpu-${webgpu.replace(" ", "-")}`);
    await page.click("nav >> text=Measure");
    assert.match(await page.locator("#unmeasured:visible").textContent(), words);
    assert.ok(await page.isDisabled("#start"));
  });
}
