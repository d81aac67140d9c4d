// "Measure my GPU".

import assert from "node:assert/strict";
import { test } from "node:test";

import { assertFitsWidth, openPage, picture } from "./browser.js";

test("the measurement can be stopped, and gives a table that can be copied", async (t) => {
  const page = await openPage(t, "/page/?seconds=1#measure");
  await page.click("#start");
  await page.click("button >> text=Stop");
  await page.locator("#progress").waitFor({ state: "hidden" });
  assert.ok((await page.isHidden("#table")) && (await page.isHidden("#unmeasured")));

  await page.click("#start");
  await page.locator("#progress").waitFor({ state: "hidden" });
  assert.equal(await page.textContent("#unmeasured"), "");
  const table = await page.textContent("#table");
  assert.match(table, /Adapter: .*swiftshader/);
  assert.match(table, /This is a software adapter/);
  assert.match(table, /every result passed verification/);
  assert.ok(table.match(/^fewest +3 +\d+ +[\d.]+ .?s +[\d.]+ .?s {2}[CG]PU, [\d.]+ times$/gm).length >= 3, table);

  await page.click("#copy");
  await page.locator("#measuring", { hasText: "Copied." }).waitFor();
  assert.equal(await page.evaluate(() => navigator.clipboard.readText()), table);
  await picture(page, "measure");
  await page.setViewportSize({ width: 360, height: 720 });
  await assertFitsWidth(page, 360);
  await picture(page, "measure-phone");
});
