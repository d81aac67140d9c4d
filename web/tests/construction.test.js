// De Casteljau's construction, which needs no WebGPU. Its numbers are checked against the Bernstein form.

import assert from "node:assert/strict";
import { test } from "node:test";

import { assertFitsWidth, difference, drag, openPage, picture, touch } from "./browser.js";

const open = (t, options) => openPage(t, "/page/#construction", { webgpu: "none", height: 960, ...options });
const press = (page, name) => page.getByRole("button", { name, exact: true }).click({ force: true });
const control = (page, index) => page.getByRole("button", { name: `Control point ${index} at` });
const apex = (page) => page.getByRole("slider", { name: "Point on the curve" });
const figure = (page) => picture(page.locator(".construction-figure"));

async function middle(locator) {
  const { x, y, width, height } = await locator.boundingBox();
  return [x + width / 2, y + height / 2];
}

/** Checks the point that the page shows against its control points and t, which it rounds to two places. */
async function assertOnCurve(page, weights = []) {
  const pair = (text) => /\((.*),\s(.*)\)/.exec(text).slice(1).map(Number);
  const handles = await page.getByRole("button", { name: /^Control point \d at/ }).all();
  const points = await Promise.all(handles.map(async (it) => pair(await it.getAttribute("aria-label"))));
  const [t, degree] = [Number(await apex(page).getAttribute("aria-valuenow")), points.length - 1];
  const binomial = (i) => (i === 0 ? 1 : (binomial(i - 1) * (degree - i + 1)) / i);
  const shares = points.map((_, i) => (weights[i] ?? 1) * binomial(i) * t ** i * (1 - t) ** (degree - i));
  const sum = (value) => shares.reduce((total, share, i) => total + share * value(i), 0);
  pair(await apex(page).getAttribute("aria-valuetext")).forEach((shown, axis) => {
    const expected = sum((i) => points[i][axis]) / sum(() => 1);
    assert.ok(Math.abs(shown - expected) <= 0.0101, `${shown} for ${expected}`);
  });
  return t;
}

test("a point, t and a weight can each be dragged", async (t) => {
  const page = await open(t);
  await picture(page, "construction", { fullPage: true });
  assert.equal(await assertOnCurve(page), 0.4);
  let before = await figure(page);
  const assertChanged = async () => assert.ok(difference(before, (before = await figure(page))) > 2000);

  await drag(page, await middle(control(page, 1)), [60, 120]);
  await assertChanged();
  assert.equal(await assertOnCurve(page), 0.4);

  await drag(page, await middle(apex(page)), [150, 0]);
  await assertChanged();
  assert.ok((await assertOnCurve(page)) > 0.6);

  await drag(page, await middle(page.getByRole("slider", { name: "Weight of control point 1" })), [400, 0]);
  await assertChanged();
  await assertOnCurve(page, [1, 8, 1, 1]);
  await picture(page, "construction-weighted", { fullPage: true });
});

test("the circle's radius stays exact, and the cusp's point stops", async (t) => {
  const page = await open(t);
  await press(page, "Circle");
  for (const value of ["0", "0.137", "0.5", "1"]) {
    await page.getByRole("slider", { name: "t", exact: true }).fill(value);
    assert.equal(await page.textContent(".construction-radius"), "radius 5.0000");
  }
  await press(page, "Cusp");
  await page.getByRole("slider", { name: "t", exact: true }).fill("0.5");
  assert.match(await page.textContent(".construction-card.construction-tangent"), /\(0.00,\s0.00\)/);
});

test("each degree can be reached, stepped through and played", async (t) => {
  const page = await open(t);
  for (const [button, degrees] of [["Remove point", [2, 1, 1]], ["Add point", [2, 3, 4, 5, 6, 7, 8, 9, 9]]]) {
    for (const degree of degrees) {
      await press(page, button);
      assert.equal(await page.textContent(".construction-degree"), `Degree ${degree}`);
      await assertOnCurve(page);
    }
  }
  await picture(page, "construction-degree-9");
  await press(page, "Step through");
  await press(page, "Next level");
  assert.equal(await page.textContent(".construction-level"), "Level 1 of 9");
  await press(page, "Quintic");
  await press(page, "Play");
  await page.locator('[aria-label="Point on the curve"]:not([aria-valuenow="0.400"])').waitFor();
  await press(page, "Pause");
  assert.doesNotMatch(await page.innerHTML("#construction"), /NaN|undefined|Infinity/);
});

test("on a phone it fits, and a finger or the keys move a point", async (t) => {
  const page = await open(t, { width: 360, height: 720, phone: true });
  await press(page, "Quintic");
  await assertFitsWidth(page, 360);
  await picture(page, "construction-phone", { fullPage: true });
  await control(page, 2).scrollIntoViewIfNeeded();
  const [x, y] = await middle(control(page, 2));
  await touch(page, [[x, y], [x + 40, y + 60]]);
  const moved = await middle(control(page, 2));
  assert.ok(Math.hypot(moved[0] - x - 40, moved[1] - y - 60) < 2, String(moved));
  await page.keyboard.press("Shift+ArrowRight");
  assert.ok((await middle(control(page, 2)))[0] > moved[0] + 20);
  await assertOnCurve(page);
});
