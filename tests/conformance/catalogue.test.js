// The pages that catalogue.rs makes, used as a person uses them. It runs in their folder.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { resolve } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import puppeteer from "puppeteer-core";

const MARKUP = "<img src=x onerror=alert(1)><b>\"'&amp;";
const run = (program, ...words) => execFileSync(program, words, { maxBuffer: 1 << 28 });

const browser = await puppeteer.launch({
  executablePath: run("which", "chromium").toString().trim(),
  pipe: true,
  // No host name resolves, and the sandbox does not start for root.
  args: ["--host-resolver-rules=MAP * ~NOTFOUND", ...(process.getuid() ? [] : ["--no-sandbox"])],
});

/** A test of one page, which may neither fail in its script nor ask for another file. */
function visit(name, file, { width = 1280, scripts = true }, use) {
  return test(name, async () => {
    const [page, faults] = [await browser.newPage(), []];
    const url = pathToFileURL(resolve(file)).href;
    page.on("pageerror", (error) => faults.push(error));
    page.on("console", (message) => faults.push(message.text()));
    page.on("dialog", (dialog) => faults.push(dialog.message()) && dialog.dismiss());
    page.on(
      "request",
      (it) => it.url() === url || /^data:/.test(it.url()) || faults.push(it.url()),
    );
    await page.setJavaScriptEnabled(scripts);
    await page.setViewport({ width, height: 800 });
    await page.goto(url);
    await use(page);
    await page.close();
    assert.deepEqual(faults, []);
  });
}

const texts = (page, selector) =>
  page.$$eval(selector, (all) =>
    all.filter((it) => it.checkVisibility()).map((it) => it.textContent),
  );
const names = (page) => texts(page, "main h2");
const press = async (page, ...keys) => {
  for (const key of keys) await page.keyboard.press(key);
};

/** Prints the page, and gives the text of each sheet. */
async function print(page, format = "letter") {
  await page.pdf({ path: "printed.pdf", format });
  return run("pdftotext", "printed.pdf", "-").toString().split("\f").slice(0, -1);
}

/** Measures a sheet of the last print, in millimetres. */
function measure(sheet) {
  const ppm = run("pdftoppm", "-r", "254", "-f", `${sheet}`, "-l", `${sheet}`, "printed.pdf");
  const [head, width, height] = ppm.toString("latin1", 0, 30).match(/^P6\s(\d+) (\d+)\s255\s/);
  const [red, columns, rows, bars] = [[], [], [], new Set()];
  for (let y = 0, at = head.length; y < height; y++) {
    for (let x = 0, bar = 0; x < width; x++, at += 3) {
      const [r, g] = [ppm[at], ppm[at + 1]];
      if (r > 200 && g < 110) red.push([x, y]);
      if (r < 100 && g < 100) {
        columns[x] = (columns[x] ?? 0) + 1;
        rows[y] = (rows[y] ?? 0) + 1;
      }
      const isInk = r < 200 && r === g;
      if (!isInk && bar > 900) bars.add(bar / 10);
      bar = isInk ? bar + 1 : 0;
    }
  }
  const [across, down] = [0, 1].map((axis) => red.map((it) => it[axis]).sort((a, b) => a - b));
  const peak = (counts, from) => (counts.indexOf(Math.max(...counts.filter(Boolean))) - from) / 10;
  // The thread adds its own width.
  const size = [across, down].map((all) => (all.at(-1) - all[0] + 1) / 10 - 0.45);
  return { size, cross: [peak(columns, across[0]), peak(rows, down[0])], bars: [...bars] };
}

function assertNear(found, wanted, tolerance) {
  const isNear = wanted.every((value, index) => Math.abs(found[index] - value) <= tolerance);
  assert.ok(isNear, `${found} is not ${wanted}`);
}

function assertTrueSize(sheet, tolerance = 0.5) {
  const { size, cross, bars } = measure(sheet);
  assertNear(size, [170, 120], tolerance);
  assertNear(cross, [85.2, 60.2], tolerance);
  for (const length of [100, 101.6]) {
    assert.ok(
      bars.some((it) => Math.abs(it - length) <= 0.25),
      `${bars}`,
    );
  }
}

await visit("a search ignores case, accents and order", "catalogue.html", {}, async (page) => {
  assert.deepEqual(await texts(page, "#count"), ["8 designs"]);
  await press(page, "/");
  await page.keyboard.type("ROSE");
  assert.deepEqual(await names(page), ["Rosé", "Rosé"]);
  await page.keyboard.type(" GROSSE gärt");
  assert.deepEqual(await texts(page, "main .figures"), ["170 × 120 mm 41 st"]);
  assert.deepEqual(await texts(page, "#count"), ["1 of 8 designs"]);
  await page.keyboard.type("x");
  assert.deepEqual(await names(page), []);
  await page.click("#reset");
  assert.equal((await names(page)).length, 8);
});

await visit("filters add up, and a hoop goes either way", "catalogue.html", {}, async (page) => {
  const roses = async () => (await names(page)).filter((name) => name === "Rosé").length;
  await page.select("#hoop", "100x100");
  assert.equal(await roses(), 1);
  await page.select("#hoop", "130x180");
  assert.equal(await roses(), 2);
  await page.select("#threads", "4");
  assert.equal((await names(page)).length, 3);
  await page.select("#format", "XXX");
  assert.deepEqual(await names(page), ["Rosé"]);
});

await visit("cards are ordered by name, size or stitches", "catalogue.html", {}, async (page) => {
  await page.type("#search", "many");
  assert.deepEqual(await names(page), ["many 16", "many 48", "many 100", "many 127"]);
  await page.select("#order", "-stitches");
  assert.deepEqual(await names(page), ["many 127", "many 100", "many 48", "many 16"]);
  await page.click("#reset");
  await page.select("#order", "-size");
  assert.equal((await texts(page, "main .figures"))[0], "170 × 120 mm 41 st");
});

await visit("the keyboard opens a card and comes back", "catalogue.html", {}, async (page) => {
  await press(page, "Tab");
  await page.keyboard.type("rose\n");
  await press(page, "Enter", "ArrowRight");
  assert.deepEqual(await texts(page, "dialog ul li"), [
    "Garten/DST/Große/Rosé.dst",
    "Garten/PES/Große/Rosé.pes",
    "Garten/XXX/Große/Rosé.xxx",
  ]);
  assert.deepEqual(await texts(page, "dialog ol small"), ["41", "0.58 m"]);
  assert.equal(await page.$eval("dialog ol i", (it) => it.title), "#fa0a0a");
  assert.match((await texts(page, "dialog dd")).at(-1), /^1 min at 600 stitches a minute/);
  await press(page, "Escape");
  await page.waitForSelector("main .card:not([hidden]) ~ .card:not([hidden]) :focus");
  assert.deepEqual(await texts(page, "dialog h2"), []);
});

await visit(
  "it fits a phone, with names as text",
  "catalogue.html",
  { width: 320 },
  async (page) => {
    const overflow = (selector) => page.$eval(selector, (it) => it.scrollWidth - it.clientWidth);
    assert.equal(await overflow("html"), 0);
    assert.equal(
      await page.$$eval("main img", (all) => all.filter((it) => it.naturalWidth).length),
      8,
    );
    await page.click("main article");
    assert.deepEqual(await texts(page, "#sheet h2"), [MARKUP]);
    assert.deepEqual(await page.$$("img[src=x], h2 b, main script"), []);
    for (let card = 0; card < 8; card++) {
      assert.equal(await overflow("dialog"), 0);
      await page.click("#next");
    }
  },
);

await visit("without scripts it shows all", "catalogue.html", { scripts: false }, async (page) => {
  assert.equal((await names(page)).length, 8);
  assert.deepEqual(await texts(page, "button, input, select, li"), []);
  await page.click("summary");
  assert.equal((await texts(page, "ol li")).length, 6);
});

await visit("it prints what the filter shows", "catalogue.html", {}, async (page) => {
  const printed = async () => (await print(page)).map((it) => it.match(/many \d+(?!\S)|Rosé/g));
  await page.type("#search", "many");
  await page.evaluate(() => Object.assign(window, { print() {} }));
  await page.click("#print-worksheets");
  assert.deepEqual(await printed(), [["many 16"], ["many 48"], ["many 100"], ["many 127"]]);
  assert.deepEqual(await printed(), [["many 16", "many 48", "many 100", "many 127"]]);
});

await visit("an open card prints with its template", "catalogue.html", {}, async (page) => {
  await page.type("#search", "grosse\n\n");
  assert.equal((await print(page)).length, 2);
  // The pixels of a card are half a millimetre here.
  assertTrueSize(2, 1);
});

await visit("the page of one design prints at true size", "single.html", {}, async (page) => {
  for (const paper of ["a4", "letter"]) {
    assert.equal((await print(page, paper)).length, 2);
    assertTrueSize(2);
  }
});

await visit("a design that is larger than the paper is tiled", "tall.html", {}, async (page) => {
  for (const [paper, sheet] of [
    ["a4", 2],
    ["letter", 3],
  ]) {
    assert.equal((await print(page, paper)).length, 3);
    // Each tile has one edge of the thread, and the cut.
    assertNear(measure(sheet).size, [180, 255 / 2 - 0.225], 0.5);
  }
});

await visit("the largest tile keeps to one sheet", "full.html", {}, async (page) => {
  for (const paper of ["a4", "letter"]) {
    assert.equal((await print(page, paper)).length, 2);
    assertNear(measure(2).size, [187, 219], 0.5);
  }
});

await browser.close();
