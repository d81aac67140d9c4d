// Every kind of shader through Chromium's compiler, which is stricter than naga about uniformity and constants.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";

import { OUTPUT, openPage } from "./browser.js";

/** The compiler's errors and warnings for pairs of a name and a text. */
function complaints(page, shaders) {
  return page.evaluate(async (shaders) => {
    const device = await (await navigator.gpu.requestAdapter()).requestDevice();
    const found = [];
    for (const [name, code] of shaders) {
      device.pushErrorScope("validation");
      const { messages } = await device.createShaderModule({ code }).getCompilationInfo();
      await device.popErrorScope();
      found.push(...messages.map(({ lineNum, message }) => `${name}:${lineNum}: ${message}`));
    }
    return found;
  }, shaders);
}

test("each stage of the library compiles", async (t) => {
  const folder = path.join(OUTPUT, "shaders");
  const shaders = readdirSync(folder).map((name) => [name, readFileSync(path.join(folder, name), "utf8")]);
  t.diagnostic(`${shaders.length} shaders`);
  assert.ok(shaders.length > 50);
  assert.deepEqual(await complaints(await openPage(t, "/checks/"), shaders), []);
});

test("the functions for a caller's shaders compile", async (t) => {
  const page = await openPage(t, "/checks/");
  const texts = await page.evaluate(async () => {
    const checks = await import("./library_checks.js");
    await checks.default();
    return checks.exported_wgsl();
  });
  assert.ok(texts.length > 0);
  assert.deepEqual(await complaints(page, [...texts.entries()]), []);
});

test("a barrier that only some invocations reach is found", async (t) => {
  const code = `@compute @workgroup_size(2)
    fn main(@builtin(local_invocation_index) index: u32) { if index == 0 { workgroupBarrier(); } }`;
  const page = await openPage(t, "/checks/", { expected: /uniform control flow/ });
  assert.match((await complaints(page, [["bad", code]]))[0], /^bad:2: .*uniform control flow/);
});
