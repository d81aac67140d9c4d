// Serves the built page on this machine, and opens it in headless Chromium.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import path from "node:path";
import { after } from "node:test";

import { chromium } from "playwright-core";
import { PNG } from "pngjs";

export const ROOT = path.resolve(import.meta.dirname, "../..");
export const OUTPUT = process.env.WEB_TESTS ?? path.join(ROOT, "target/web-tests");

/** SwiftShader compiles a large shader for many seconds. */
const PATIENCE_MS = 180_000;

const QUIET = [
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];
const WEBGPU = [
  "--enable-unsafe-webgpu",
  "--enable-features=Vulkan",
  "--use-vulkan=swiftshader",
  "--use-webgpu-adapter=swiftshader",
  "--use-angle=swiftshader",
];

const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

/** Every request that the server has had, as "GET /path". */
export const requests = [];

// The page lies in a folder, as it may on any host. `/checks/` is an empty page beside the library's checks.
const server = createServer((request, response) => {
  requests.push(`${request.method} ${request.url}`);
  const name = new URL(request.url, "http://localhost").pathname.replace(/\/$/, "/index.html");
  const file = name.startsWith("/page/") ? path.join(ROOT, "web/dist", name.slice(6)) : path.join(OUTPUT, name);
  try {
    const body = name === "/checks/index.html" ? '<!doctype html><link rel="icon" href="data:,">' : readFileSync(file);
    response.writeHead(200, { "Content-Type": TYPES[path.extname(name)] }).end(body);
  } catch {
    response.writeHead(404).end();
  }
});
await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
const origin = `http://127.0.0.1:${server.address().port}`;

const browsers = new Map();
after(async () => {
  await Promise.all([...browsers.values()].map((browser) => browser.close()));
  server.close();
});

async function launch(hasAdapter) {
  if (!browsers.has(hasAdapter)) {
    const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
    const args = [...QUIET, ...(hasAdapter ? WEBGPU : ["--disable-gpu", "--disable-software-rasterizer"])];
    browsers.set(hasAdapter, await chromium.launch({ executablePath, args }));
  }
  return browsers.get(hasAdapter);
}

/**
 * Opens a page for one test, which fails if the console gets an error or a warning that `expected` does not match,
 * or if the page asks another host for anything. `webgpu` is "adapter", "no adapter" or "none".
 */
export async function openPage(t, address, options = {}) {
  const { width = 1200, height = 760, phone = false, webgpu = "adapter", expected = /^$/, prepare } = options;
  const browser = await launch(webgpu !== "no adapter");
  const context = await browser.newContext({
    viewport: { width, height },
    hasTouch: phone,
    isMobile: phone,
    permissions: ["clipboard-read", "clipboard-write"],
  });
  context.setDefaultTimeout(PATIENCE_MS);
  const [page, faults] = [await context.newPage(), []];
  const note = (text) => expected.test(text) || faults.push(text);
  page.on("console", (message) => ["error", "warning"].includes(message.type()) && note(message.text()));
  page.on("pageerror", (error) => note(error.stack));
  context.on("request", (request) => request.url().includes(origin) || faults.push(`a request for ${request.url()}`));
  t.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  if (webgpu === "none") {
    await page.addInitScript(() => delete Navigator.prototype.gpu);
  }
  if (prepare) {
    await page.addInitScript(prepare);
  }
  await page.goto(origin + address);
  if (address.startsWith("/page/")) {
    await page.locator("#loading").waitFor({ state: "hidden" });
    assert.equal(await page.locator("#stopped").textContent(), "");
  }
  return page;
}

/** Takes a picture of a page or an element, and keeps it if it has a name. */
export async function picture(target, name, options = {}) {
  mkdirSync(OUTPUT, { recursive: true });
  return PNG.sync.read(await target.screenshot({ path: name && path.join(OUTPUT, `${name}.png`), ...options }));
}

/** How many pixels differ between two pictures of one size. */
export function difference(a, b) {
  assert.deepEqual([a.width, a.height], [b.width, b.height]);
  return countPixels(a, (_, at) => a.data.readUInt32LE(at) !== b.data.readUInt32LE(at));
}

/** How many pixels pass a test, which gets red, green and blue, and their offset. */
export function countPixels({ data }, passes) {
  let count = 0;
  for (let at = 0; at < data.length; at += 4) {
    count += passes(data.subarray(at, at + 3), at) ? 1 : 0;
  }
  return count;
}

export async function drag(page, [x, y], [dx, dy]) {
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x + dx, y + dy, { steps: 4 });
  await page.mouse.up();
}

/** Moves fingers at once, each from its first point to its second. */
export async function touch(page, ...fingers) {
  const session = await page.context().newCDPSession(page);
  for (let step = 0; step <= 4; step += 1) {
    const at = (from, to) => from + ((to - from) * step) / 4;
    const touchPoints = fingers.map(([from, to], id) => ({ id, x: at(from[0], to[0]), y: at(from[1], to[1]) }));
    await session.send("Input.dispatchTouchEvent", { type: step ? "touchMove" : "touchStart", touchPoints });
    await frames(page);
  }
  await session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
}

/** Waits until the page has painted what it has been given. */
export async function frames(page) {
  await page.evaluate(async () => {
    for (let frame = 0; frame < 3; frame += 1) {
      await new Promise(requestAnimationFrame);
    }
  });
}

export async function assertFitsWidth(page, width) {
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width);
}
