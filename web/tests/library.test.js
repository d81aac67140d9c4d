// Runs each check of tests/library/ in a page of its own.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";

import { OUTPUT, openPage } from "./browser.js";

const declarations = readFileSync(path.join(OUTPUT, "checks/library_checks.d.ts"), "utf8");
const names = [...declarations.matchAll(/^export function (\w+)\(\): Promise<void>/gm)].map((match) => match[1]);
assert.ok(names.length > 10);

/** Lets a check make the device's next buffer or shader an invalid one. */
function addSpoilNext() {
  const faults = { createBuffer: { usage: 0 }, createShaderModule: { code: "no shader" } };
  globalThis.spoilNext = (method) => {
    const original = GPUDevice.prototype[method];
    GPUDevice.prototype[method] = function (descriptor) {
      GPUDevice.prototype[method] = original;
      return original.call(this, { ...descriptor, ...faults[method] });
    };
  };
}

for (const name of names) {
  test(name.replaceAll("_", " "), { timeout: 300_000 }, async (t) => {
    const webgpu = name.startsWith("without_webgpu") ? "none" : "adapter";
    const page = await openPage(t, "/checks/", { webgpu, prepare: addSpoilNext });
    await page.evaluate(async (name) => {
      const checks = await import("./library_checks.js");
      await checks.default();
      // A panic is thrown from a callback, and leaves the check's own promise pending.
      const panic = new Promise((_, reject) => addEventListener("error", (event) => reject(event.error)));
      await Promise.race([checks[name](), panic]);
    }, name);
  });
}

test("under Node there is no adapter, and auto takes the CPU", async () => {
  const file = (name) => path.join(OUTPUT, "checks", name);
  // The script has no package that would tell Node that it is a module.
  const checks = await import(`data:text/javascript;base64,${readFileSync(file("library_checks.js"), "base64")}`);
  checks.initSync({ module: readFileSync(file("library_checks_bg.wasm")) });
  await checks.without_webgpu_there_is_no_adapter_and_auto_takes_the_cpu();
});
