// Files that are dropped, picked and saved.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";

import { ROOT, difference, openPage, picture, requests } from "./browser.js";
import { answer, drop, openViewer, save, scene, settled } from "./viewer.js";

const RING = '<svg xmlns="http://www.w3.org/2000/svg"><circle cx="300" cy="0" r="50"/><text>a</text></svg>';
const sample = (name) => [name, readFileSync(path.join(ROOT, "samples", name))];

/** How each format's file begins. */
const BEGINNINGS = {
  JSON: /^\{/, CSV: /^\w+,/, SVG: /^<(\?xml|svg)/, DXF: /^\s*(0|999)\r?\n/, NPZ: /^PK/,
  PNG: /^.PNG/, OBJ: /^(#|v |o )/, PLY: /^ply\n/, STL: /^[ -~]+/, GLB: /^glTF/,
  "DXF-R12": /\$ACADVER\s+1\s+AC1009/,
};

test("a dropped file is drawn, and stays in the browser", async (t) => {
  const page = await openViewer(t);
  const [before, earlier] = [await scene(page), requests.length];
  assert.match(await drop(page, ["ring.svg", RING]), /text/);
  await settled(page, /^ring.svg: 4 curves in \d+ segments$/);
  assert.ok(difference(before, await scene(page)) > 5000);
  assert.equal(await drop(page, sample("bracket.dxf")), "");
  await settled(page, /^bracket.dxf.*segments$/);
  await picture(page, "dropped");
  await save(page, "Polylines, DXF");
  const own = ["worker.js", "elements.js", "pkg/casteljau_web.js", "icon.svg"].map((name) => `GET /page/${name}`);
  assert.deepEqual(requests.slice(earlier).filter((request) => !own.includes(request)), []);
});

test("a bad file shows its error as text, and leaves the scene", async (t) => {
  const page = await openViewer(t);
  const [before, status] = [await scene(page), await settled(page)];
  const markup = "<img src=x onerror=alert(1)>";
  const cases = [
    ["cut.svg", RING.slice(0, 60), /^cut.svg: line 1/],
    ["empty.json", "", /^empty.json: /],
    ["noise.bin", Buffer.from([0, 159, 146, 150, 0, 1]), /^noise.bin: /],
    ["blank.svg", "<svg/>", /^blank.svg: .*no curve/],
    ["large.svg", gzipSync(Buffer.alloc(300 << 20, " ")), /^large.svg: .*limit of 256 MiB/],
    [`${markup}.csv`, `0,0\n1,${markup}\n`, /^<img src=x onerror=alert\(1\)>.csv: line 2/],
  ];
  for (const [name, content, message] of cases) {
    assert.match(await drop(page, [name, content]), message);
    assert.ok(await page.isVisible("#message.error"));
    assert.equal(await page.textContent("#status"), status);
  }
  assert.equal(await page.locator("img").count(), 0);
  await picture(page, "bad-file");
  await page.click("#dismiss");
  assert.equal(difference(before, await scene(page)), 0);
});

test("a saved polyline keeps its tolerance, in the file's own coordinates", async (t) => {
  const page = await openPage(t, "/page/", { webgpu: "none" });
  await page.setInputFiles("#file", { name: "ring.svg", mimeType: "image/svg+xml", buffer: Buffer.from(RING) });
  await answer(page);
  const { name, bytes } = await save(page, "Polylines, JSON", "0,01");
  assert.equal(name, "ring-polylines.json");
  const [{ points }] = JSON.parse(bytes).polylines;
  const inside = ([x, y]) => 50 - Math.hypot(x - 300, y);
  assert.ok(points.every((point) => Math.abs(inside(point)) < 1e-4));
  const sags = points.slice(1).map(([x, y], i) => inside([(x + points[i][0]) / 2, (y + points[i][1]) / 2]));
  assert.ok(Math.max(...sags) <= 0.01 && Math.max(...sags) > 0.005, String(Math.max(...sags)));

  for (const [tolerance, message] of [["-1", /above zero/], ["1e-30", /tolerance/], ["1e-11", /limit of 5000000/]]) {
    await page.fill("#tolerance", tolerance);
    await page.click("#save");
    assert.match(await answer(page), message);
    assert.ok(await page.isVisible("#message.error"));
  }
});

test("polylines and meshes are saved in every format", async (t) => {
  const page = await openPage(t, "/page/", { webgpu: "none" });
  const seen = new Set();
  for (const file of ["part.svg", "vase.json", "hub.step"]) {
    await drop(page, sample(file));
    for (const label of await page.locator("#format option").allTextContents()) {
      const [{ name, bytes }, format] = [await save(page, label), label.split(", ")[1]];
      assert.match(name, /\.[a-z]+$/);
      assert.match(bytes.toString("latin1", 0, 100), BEGINNINGS[format], label);
      assert.ok(bytes.length > 5000, label);
      seen.add(format);
    }
  }
  assert.deepEqual([...seen].sort(), Object.keys(BEGINNINGS).sort());
  const { bytes } = await save(page, "Mesh, STL", "0.01");
  assert.equal(bytes.length, 84 + 50 * bytes.readUInt32LE(80));
});

test("the first scene's glyphs keep their names, and a second click makes no second file", async (t) => {
  const page = await openPage(t, "/page/", { webgpu: "none" });
  const { polylines } = JSON.parse((await save(page, "Polylines, JSON")).bytes);
  // The quintic has no name, and each of a, e and j has two contours.
  assert.equal(polylines.map(({ name }) => name ?? "-").join(""), "-caasteeljjaau");

  let downloads = 0;
  page.on("download", () => (downloads += 1));
  await page.evaluate(() => [1, 2].forEach(() => document.getElementById("save").click()));
  await answer(page);
  await save(page, "Polylines, CSV");
  assert.equal(downloads, 2);
});

test("what a saved file leaves out is said when it is saved", async (t) => {
  const page = await openPage(t, "/page/", { webgpu: "none" });
  const font = readFileSync("/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf");
  for (const [file, words] of [[["sans.ttf", font], /only the text "Bézier/], [["ring.svg", RING], /text/]]) {
    assert.match(await drop(page, file), words);
    await save(page, "Polylines, SVG");
    assert.match(await answer(page), new RegExp(`^Saved .*\n.*${words.source}`));
  }
});

test("the WebAssembly takes less than 3 MB with gzip", () => {
  const size = gzipSync(readFileSync(path.join(ROOT, "web/dist/pkg/casteljau_web_bg.wasm"))).length;
  assert.ok(size < 3e6, `${size} bytes`);
});
