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
  ignoreDefaultArgs: ["--hide-scrollbars"],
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
      (it) => it.url().split("#")[0] === url || /^data:/.test(it.url()) || faults.push(it.url()),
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
const isOpen = (page) => page.$eval("dialog", (it) => it.open);
const closed = (page) => page.waitForSelector("dialog:not([open])");
/** Waits until the browser has drawn what it was given, and has sent the events of that. */
const settle = (page) =>
  page.evaluate(async () => {
    for (let frame = 0; frame < 5; frame++) await new Promise(requestAnimationFrame);
  });

async function searchFor(page, query) {
  await page.$eval("#search", (it) => it.select());
  await page.keyboard.sendCharacter(query);
  return names(page);
}

/** Opens the best match, and waits for its template. */
async function openFirst(page, query) {
  await searchFor(page, query);
  await press(page, "Enter", "Enter");
  await page.waitForSelector("#templates section");
}

/** The name of each card in the window, and how far down it is. */
async function view(page) {
  await settle(page);
  return page.$$eval("main h2", (all) =>
    all
      .map((it) => [it.textContent, Math.round(it.parentNode.getBoundingClientRect().top)])
      .filter(([, top]) => top > 0 && top < innerHeight),
  );
}

/** Prints the page, and gives the text of each sheet. */
async function print(page, format = "letter") {
  await page.pdf({ path: "printed.pdf", format });
  return run("pdftotext", "-raw", "printed.pdf", "-").toString().split("\f").slice(0, -1);
}

/**
 * Measures a sheet of the last print, in millimetres. `inside` counts the pixels within the box
 * around the red stitches, in square millimetres: those that are red, and those that are neither red
 * nor bare paper.
 */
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
  const inside = { red: red.length / 100, other: -red.length / 100 };
  for (let y = down[0]; y <= down.at(-1); y++) {
    for (let x = across[0]; x <= across.at(-1); x++) {
      const at = head.length + 3 * (y * width + x);
      if (Math.min(ppm[at], ppm[at + 1], ppm[at + 2]) < 250) inside.other += 0.01;
    }
  }
  return { size, cross: [peak(columns, across[0]), peak(rows, down[0])], bars: [...bars], inside };
}

/** Checks that a word of the last print can be seen, since clipped text is in the file too. */
function assertInked(sheet, word) {
  const only = ["-f", `${sheet}`, "-l", `${sheet}`, "-r", "144"];
  const words = run("pdftotext", ...only, "-bbox", "printed.pdf", "-").toString();
  const line = words.split("\n").find((it) => it.includes("<word") && it.includes(word));
  const [left, top, right, bottom] = line.match(/[\d.]+(?=")/g).map(Math.round);
  const box = ["-x", left, "-y", top, "-W", right - left, "-H", bottom - top].map(String);
  const pixels = run("pdftoppm", ...only, ...box, "-gray", "printed.pdf").subarray(20);
  assert.ok(pixels.filter((grey) => grey < 160).length > pixels.length / 20, `${word} is blank`);
}

function assertNear(found, wanted, tolerance) {
  const isNear = wanted.every((value, index) => Math.abs(found[index] - value) <= tolerance);
  assert.ok(isNear, `${found} is not ${wanted}`);
}

/** Checks the template of the frame of 170 by 120 mm. */
function assertTrueSize(sheet) {
  const { size, cross, bars, inside } = measure(sheet);
  assertNear(size, [170, 120], 0.5);
  assertNear(cross, [85.2, 60.2], 0.5);
  // The line is as thin as thread. Only the centre lines and a pixel's edge are not bare paper.
  assertNear([inside.red / 580], [0.45], 0.12);
  assert.ok(inside.other < 220, `${inside.other} mm² are neither stitches nor paper`);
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
  assert.equal((await names(page)).length, 7);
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
  assert.deepEqual(await texts(page, "dialog ul span"), [
    "Garten/DST/Große/Rosé.dst",
    "Garten/PES/Große/Rosé.pes",
    "Garten/XXX/Große/Rosé.xxx",
  ]);
  assert.deepEqual(await texts(page, "dialog ol small"), ["41", "0.58 m"]);
  assert.equal(await page.$eval("dialog ol i", (it) => it.title), "#fa0a0a");
  assert.match((await texts(page, "dialog dd")).at(-1), /^1 min at 600 stitches a minute/);
  await press(page, "Escape");
  await closed(page);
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
  await openFirst(page, "grosse");
  assert.equal((await print(page)).length, 2);
  assertTrueSize(2);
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
    // Each tile has one edge of the thread, and goes 10 mm past the middle.
    assertNear(measure(sheet).size, [180, 255 / 2 + 10 - 0.225], 0.5);
  }
});

await visit("the largest tile keeps to one sheet", "full.html", {}, async (page) => {
  for (const paper of ["a4", "letter"]) {
    assert.equal((await print(page, paper)).length, 2);
    assertNear(measure(2).size, [187, 219], 0.5);
  }
});

await visit(
  "Back and a reload keep the list and the place",
  "shop.html",
  { width: 900 },
  async (page) => {
    await searchFor(page, "alfabeto");
    await page.select("#format", "PES");
    await page.select("#order", "-size");
    await page.evaluate(() => scrollTo(0, 1000));
    const [list, place] = [await names(page), await view(page)];
    assert.ok(list.length === 26 && place[0][0] > "H", `${place}`);
    const assertSame = async () => {
      await closed(page);
      assert.deepEqual(await names(page), list);
      const [[name, top]] = await view(page);
      assert.equal(name, place[0][0]);
      assertNear([top], [place[0][1]], 2);
    };
    await page.reload();
    await assertSame();

    await page.mouse.click(100, 400);
    const heading = await texts(page, "#sheet h2");
    await page.goBack();
    await assertSame();
    await page.goForward();
    await page.reload();
    assert.deepEqual([await texts(page, "#sheet h2"), await isOpen(page)], [heading, true]);

    // Neither the arrows nor a double click on Close add or take a step of the history.
    await press(page, "ArrowRight", "ArrowLeft");
    await page.click("#close", { count: 2 });
    await assertSame();
    await page.goBack();
    assert.equal(page.url(), "about:blank");
    await page.goForward();
    await assertSame();
  },
);

await visit("what is in the address stays text", "catalogue.html", {}, async (page) => {
  await openFirst(page, MARKUP);
  const address = `${page.url()}&order=constructor&hoop=%&threads=<b>`;
  await page.goto("about:blank");
  await page.goto(address);
  assert.equal(await page.$eval("#search", (it) => it.value), MARKUP);
  assert.deepEqual(await texts(page, "#sheet h2"), [MARKUP]);
  assert.deepEqual(await page.$$("img[src=x], h2 b, output *"), []);
  // There is no list behind a bookmark to go back to.
  await press(page, "Escape");
  await closed(page);
  assert.deepEqual(await names(page), [MARKUP]);
});

await visit("threads keep their hue, and none is made up", "shop.html", {}, async (page) => {
  await openFirst(page, "sky");
  assert.deepEqual(await texts(page, "dialog ol span"), ["near Sky Blue"]);
  assert.deepEqual(await texts(page, "dialog ul li"), [
    "sky.dst",
    "sky.xxxfigures and colours from here",
  ]);
  await press(page, "Escape");
  await closed(page);
  await openFirst(page, "rose.dst");
  assert.deepEqual(await texts(page, "dialog ol span"), ["(no colour given)"]);
});

await visit("a search puts the design that was meant first", "shop.html", {}, async (page) => {
  for (const query of ["B violao", "violão b", "Fonts.zip/Fonts/Bordados/Alfabeto Violão/B.pes"])
    assert.equal((await searchFor(page, query))[0], "B", query);
  for (const [query, found] of [
    ["T violao", ["T"]],
    ["mother's", ["mother’s love", "Mothers Day"]],
    ["mothers_day", ["Mothers Day"]],
    ["mothersday", ["Mothers Day"]],
    ["rose.pes", ["rose", "a rose bud", "primrose"]],
    ["zip", ["zipper"]],
    ["(", []],
  ])
    assert.deepEqual(await searchFor(page, query), found, query);
});

await visit("a contact sheet has whole folders and the search", "shop.html", {}, async (page) => {
  await searchFor(page, "bell");
  await page.select("#format", "PES");
  const text = (await print(page)).join().replace(/\s/g, "");
  assert.ok(text.includes("Search:“bell”·PES"), text);
  assert.ok(text.includes("Seasonalcollectionoftheyear/Winteranditsholidays/Ornaments"), text);
  for (const word of ["Search:", "Seasonal", "Ornaments"]) assertInked(1, word);
});

await visit("a card's tiles overlap and keep their labels", "shop.html", {}, async (page) => {
  await openFirst(page, "wide");
  const [worksheet, ...tiles] = await print(page);
  assert.match(worksheet, /Template 2 sheets/);
  assert.equal(tiles.length, 2);
  for (const [index, tile] of tiles.entries()) {
    assert.match(tile, new RegExp(`wide W+… at true size: row 1 of 1, column ${index + 1} of 2`));
    assertInked(index + 2, "column");
    assertNear(measure(index + 2).size, [250 / 2 + 10 - 0.225, 120], 0.5);
  }
});

await visit("a dense design prints as its outline", "shop.html", {}, async (page) => {
  await openFirst(page, "ring");
  assert.equal((await print(page)).length, 2);
  const { size, inside } = measure(2);
  assertNear(size, [100, 100], 0.5);
  assertNear([inside.red], [Math.PI * (50.2 ** 2 - 29.8 ** 2)], 100);
  assert.ok(inside.other < 150, `${inside.other} mm² are neither stitches nor paper`);
});

await visit("a design that is too large to print says so", "shop.html", {}, async (page) => {
  await page.type("#search", "huge\n\n");
  assert.deepEqual(await texts(page, "#print-opened"), ["Print"]);
  const sheets = await print(page);
  assert.ok(sheets.length === 1 && /too large to print/.test(sheets[0]), `${sheets}`);
});

await visit("a worksheet stays open, and the list stays put", "shop.html", {}, async (page) => {
  await page.evaluate(() => scrollTo(0, 400));
  const place = await view(page);
  const assertOpen = async () =>
    assert.deepEqual([await view(page), await isOpen(page)], [place, true]);
  // This card lies beside the worksheet.
  await page.mouse.click(60, 400, { count: 2 });
  await assertOpen();

  const path = await (await page.$("dialog ul span")).boundingBox();
  await page.mouse.move(path.x + path.width - 2, path.y + 5);
  await page.mouse.down();
  await page.mouse.move(path.x, path.y + 5);
  assert.match(await page.evaluate(() => String(getSelection())), /\w\.\w/);
  await page.mouse.move(60, 400);
  await page.mouse.up();
  await assertOpen();

  await page.mouse.wheel({ deltaY: 500 });
  await press(page, "PageDown");
  await assertOpen();
  await page.mouse.click(60, 400);
  await closed(page);
  assert.deepEqual(await view(page), place);
});

await visit("the files that have no card are named", "shop.html", {}, async (page) => {
  assert.deepEqual(await texts(page, "footer h2"), ["2 files could not be shown"]);
  assert.match((await texts(page, "footer li")).join("\n"), /^lost\.art: .+\n<b>broken\.pes: .+$/);
});

await visit("the filter counts colours, not blocks", "shop.html", {}, async (page) => {
  assert.equal((await searchFor(page, "colours")).length, 2);
  await page.select("#threads", "4");
  assert.deepEqual(await names(page), ["four colours"]);
});

await visit("a design that must be turned says so", "catalogue.html", {}, async (page) => {
  await page.select("#hoop", "130x180");
  await openFirst(page, "grosse");
  for (const within of ["main", "dialog"])
    assert.deepEqual(await texts(page, `${within} .turned`), ["Fits 130 × 180 mm only if turned"]);
  await press(page, "Escape");
  await closed(page);
  await page.select("#hoop", "200x200");
  assert.deepEqual(await texts(page, "main .turned"), []);
});

await browser.close();
