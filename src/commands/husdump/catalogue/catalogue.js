// Searches, filters, orders, opens and prints the cards. The page shows them all without it.

import { readAddress, visit, writeAddress } from "./address.js";
import { copy, find } from "./dom.js";
import { entryOf, relevance, termsOf } from "./search.js";
import { templateOf } from "./template.js";

/**
 * @typedef {object} Design
 * @property {HTMLElement} card
 * @property {string} id What the address calls it.
 * @property {string} name
 * @property {string} folder
 * @property {import("./search.js").Entry} [entry] It is made for the first search.
 * @property {number} width In millimetres.
 * @property {number} height
 * @property {number} stitches
 * @property {number} threads How many colours it has.
 * @property {string[]} formats
 * @property {HTMLElement} turned The note that it must be turned.
 * @property {string} ownNote That note for the hoop that the page was made for.
 */

/** The cards of a large window and of the margin that a browser lays out around it. */
const NEARBY = 150;
/** Moving cards is slow, so only this many matches are ranked. The rest keep their order. */
const MAX_PROMOTED = 40;

/** @type {Map<string, Design>} */
const byId = new Map();

/** @param {HTMLElement} card */
function read(card) {
  const { width, height, stitches, threads, formats = "" } = card.dataset;
  const text = (/** @type {string} */ selector) => find(selector, HTMLElement, card).textContent;
  // A path still finds the design in a newer catalogue. But an archive may hold one path twice.
  const path = text("ul span");
  const id = byId.has(path) ? `${path} ${byId.size}` : path;
  /** @type {Design} */
  const design = {
    card,
    id,
    name: text("h2"),
    folder: text(".folder"),
    width: Number(width),
    height: Number(height),
    stitches: Number(stitches),
    threads: Number(threads),
    formats: formats.split(" "),
    turned: find(".turned", HTMLElement, card),
    ownNote: text(".turned"),
  };
  byId.set(id, design);
  return design;
}

const main = find("main", HTMLElement);
const filters = find("#filters", HTMLFormElement);
const search = find("#search", HTMLInputElement);
const hoop = find("#hoop", HTMLSelectElement);
const format = find("#format", HTMLSelectElement);
const threads = find("#threads", HTMLSelectElement);
const order = find("#order", HTMLSelectElement);
const menus = [hoop, format, threads, order];
const dialog = find("#opened", HTMLDialogElement);
const templates = find("#templates", HTMLElement);
const button = (/** @type {string} */ id) => find(`#${id}`, HTMLButtonElement);

const designs = Array.from(main.querySelectorAll("article"), read);
const { compare } = new Intl.Collator(undefined, { numeric: true });
/** @type {Record<string, (a: Design, b: Design) => number>} */
const ORDERS = {
  name: (a, b) => compare(a.name, b.name),
  folder: (a, b) => compare(a.folder, b.folder),
  size: (a, b) => a.width * a.height - b.width * b.height,
  stitches: (a, b) => a.stitches - b.stitches,
};

/** @type {Design[]} */
let shown = [];
/** @type {Design[]} The best matches, whose cards were moved to the front. */
let promoted = [];
/** @type {Design | undefined} The design whose worksheet is open. */
let opened;
/** Settles when the template of that design is in the page. */
let drawn = Promise.resolve();
/** Whether the browser is on its way back to the list. */
let isLeaving = false;
/** @type {EventTarget | null} Where the last click, or the first of a double click, began. */
let pressed = null;
let scrollTimer = 0;

/**
 * @param {Design} design
 * @param {string[]} terms
 */
function rate(design, terms) {
  if (terms.length === 0) return 1;
  const { name, folder, card, formats } = design;
  design.entry ??= entryOf(name, `${folder} ${card.dataset.folders}`, formats);
  return relevance(design.entry, terms);
}

/** Shows the designs that the controls choose, in their order. */
function list() {
  const terms = termsOf(search.value);
  const [across, down] = hoop.value ? hoop.value.split("x").map(Number) : [Infinity, Infinity];
  const [mostThreads, wantedFormat] = [Number(threads.value) || Infinity, format.value];
  const found = [];
  for (const design of designs) {
    const isUpright = design.width <= across && design.height <= down;
    const isChosen =
      (isUpright || (design.height <= across && design.width <= down)) &&
      design.threads <= mostThreads &&
      (wantedFormat === "" || design.formats.includes(wantedFormat));
    const rating = isChosen ? rate(design, terms) : 0;
    design.card.toggleAttribute("hidden", rating === 0);
    if (rating > 0) found.push({ design, rating });
    const chosenNote = isUpright ? "" : `Fits ${across} × ${down} mm only if turned`;
    const note = across === Infinity ? design.ownNote : chosenNote;
    if (design.turned.textContent !== note) design.turned.textContent = note;
  }
  // The best matches come first, unless another order was chosen.
  const isRanked = terms.length > 0 && order.selectedIndex === 0;
  const best = isRanked ? found.sort((a, b) => b.rating - a.rating).slice(0, MAX_PROMOTED) : [];
  shown = arrange(best.map(({ design }) => design)).filter(({ card }) => !card.hidden);
  describe();
}

/**
 * Moves the cards themselves, so that the keyboard takes them in the same order.
 * @param {Design[]} first Those that come before the rest.
 */
function arrange(first) {
  const all = [...new Set([...first, ...designs])];
  // With the old ones out of the way, most cards are in their places already.
  for (const { card } of promoted) main.append(card);
  promoted = first;
  let next = main.firstElementChild;
  for (const { card } of all) {
    if (card === next) next = card.nextElementSibling;
    else main.insertBefore(card, next);
  }
  return all;
}

/** Says how many designs are shown and, for a contact sheet, how they were chosen. */
function describe() {
  const isAll = shown.length === designs.length;
  const all = `${designs.length.toLocaleString("en")} design${designs.length === 1 ? "" : "s"}`;
  find("#count", HTMLOutputElement).textContent = isAll
    ? all
    : `${shown.length.toLocaleString("en")} of ${all}`;
  const criteria = menus
    .filter((it) => it.selectedIndex > 0)
    .map((it) => it.selectedOptions[0].text);
  if (search.value.trim()) criteria.unshift(`Search: “${search.value.trim()}”`);
  find("#criteria", HTMLOutputElement).textContent = criteria.join(" · ");
  button("reset").hidden = isAll;
  button("print-cards").disabled = button("print-worksheets").disabled = shown.length === 0;
}

function sort() {
  const sign = order.value.startsWith("-") ? -1 : 1;
  const first = ORDERS[order.value.replace("-", "")];
  designs.sort((a, b) => sign * first(a, b) || ORDERS.name(a, b) || ORDERS.size(a, b));
}

/** Follows a change of the controls. */
function choose() {
  list();
  scrollTo(0, 0);
  const chosen = menus.map((menu) => [menu.id, menu.selectedIndex > 0 ? menu.value : ""]);
  writeAddress({ search: search.value, ...Object.fromEntries(chosen) }, { place: undefined });
}

/** The place is kept as a card, because the heights of those out of sight are only estimates. */
function keepPlace() {
  if (opened) return;
  const top = (/** @type {Design} */ design) => design.card.getBoundingClientRect().top;
  const first =
    scrollY > 0 ? (shown.find((design) => top(design) >= 0) ?? shown.at(-1)) : undefined;
  /** @type {[string, number] | undefined} */
  const place = first && [first.id, top(first)];
  if (String(place) !== String(visit().place)) writeAddress({}, { place });
}

function returnToPlace() {
  const [id, top] = visit().place ?? ["", 0];
  const index = shown.findIndex((design) => design.id === id);
  if (index < 0) return scrollTo(0, 0);
  const distance = () => shown[index].card.getBoundingClientRect().top - top;
  if (distance() === 0) return;
  // These cards would take their true heights a moment later, and so move the list.
  for (const { card } of shown.slice(Math.max(0, index - NEARBY), index + NEARBY))
    card.style.contentVisibility = "visible";
  scrollBy(0, distance());
}

/** Makes the page agree with its address, which may hold anything. */
function restore() {
  const address = readAddress();
  search.value = address.get("search") ?? "";
  for (const menu of menus) {
    menu.value = address.get(menu.id) ?? "";
    if (menu.selectedIndex < 0) menu.selectedIndex = 0;
  }
  sort();
  list();
  returnToPlace();
  isLeaving = false;
  const design = shown.find(({ id }) => id === address.get("design"));
  if (design) showWorksheet(design);
  else hideWorksheet();
}

/**
 * Turns a card into a whole worksheet, or back.
 * @param {HTMLElement} card
 * @param {boolean} isSheet
 */
function spread(card, isSheet) {
  card.classList.toggle("card", !isSheet);
  card.classList.toggle("sheet", isSheet);
  find("details", HTMLDetailsElement, card).open = isSheet;
}

/** @param {Design} design */
function showWorksheet(design) {
  opened = design;
  const sheet = copy(design.card);
  spread(sheet, true);
  find("#sheet", HTMLElement).replaceChildren(sheet);
  templates.replaceChildren();
  drawn = templateOf(design.card, design.name).then((parts) => {
    if (opened === design) templates.replaceChildren(...parts);
  });
  button("print-opened").textContent = design.card.dataset.tiling ? "Print with template" : "Print";
  document.documentElement.classList.add("covered");
  if (!dialog.open) dialog.showModal();
  dialog.scrollTop = 0;
}

function hideWorksheet() {
  if (!opened) return;
  const { card } = opened;
  opened = undefined;
  document.documentElement.classList.remove("covered");
  dialog.close();
  // The list moves only if the arrows have led to a card that is out of sight.
  const { top, bottom } = card.getBoundingClientRect();
  card.querySelector("summary")?.focus({ preventScroll: bottom > 0 && top < innerHeight });
}

/** @param {number} distance Among the designs that are shown. The first follows the last. */
function turnPage(distance) {
  if (!opened || isLeaving) return;
  const design = shown[(shown.indexOf(opened) + distance + shown.length) % shown.length];
  showWorksheet(design);
  writeAddress({ design: design.id });
}

/** Closes the worksheet as Back does, so that worksheets do not pile up in the history. */
function leave() {
  if (!opened || isLeaving) return;
  if (visit().isPushed) {
    isLeaving = true;
    history.back();
  } else {
    hideWorksheet();
    writeAddress({ design: "" });
  }
}

/** @param {boolean} asWorksheets */
function layOutForPrint(asWorksheets) {
  document.body.classList.toggle("worksheets", asWorksheets);
  for (const { card } of shown) spread(card, asWorksheets);
}

/** @param {boolean} asWorksheets */
function printShown(asWorksheets) {
  layOutForPrint(asWorksheets);
  print();
}

filters.addEventListener("input", (event) => {
  if (event.target === order) sort();
  choose();
});
filters.addEventListener("submit", (event) => {
  event.preventDefault();
  shown[0]?.card.querySelector("summary")?.focus();
});
filters.addEventListener("reset", (event) => {
  event.preventDefault();
  for (const control of [search, hoop, format, threads]) control.value = "";
  choose();
  search.focus();
});
main.addEventListener("click", (event) => {
  // The worksheet opens over the page, and not within its card.
  event.preventDefault();
  const design = shown.find(({ card }) => event.composedPath().includes(card));
  if (!design) return;
  keepPlace();
  showWorksheet(design);
  writeAddress({ design: design.id }, { isPushed: true });
});
// The second half of a double click must not act on what the first half has opened or uncovered.
for (const type of /** @type {const} */ (["mousedown", "click"])) {
  const guard = (/** @type {MouseEvent} */ event) => {
    if (type === "mousedown" && event.detail <= 1) pressed = event.target;
    const wasInDialog = pressed instanceof Node && dialog.contains(pressed);
    if (event.detail <= 1 || wasInDialog === dialog.open) return;
    event.preventDefault();
    event.stopPropagation();
  };
  addEventListener(type, guard, { capture: true });
}
dialog.addEventListener("click", ({ target, x, y }) => {
  // A drag that selects text and ends beside the worksheet counts as a click there too.
  const { left, right, top, bottom } = dialog.getBoundingClientRect();
  const isBeside = x < left || x > right || y < top || y > bottom;
  if (target === dialog && pressed === dialog && isBeside) leave();
});
dialog.addEventListener("cancel", (event) => {
  event.preventDefault();
  leave();
});
// A browser does not always let the page refuse to close it.
dialog.addEventListener("close", () => dialog.open || leave());
addEventListener("keydown", (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  if (event.key === "ArrowLeft" && !event.shiftKey) turnPage(-1);
  if (event.key === "ArrowRight" && !event.shiftKey) turnPage(1);
  if (!dialog.open && event.key === "/" && event.target !== search) {
    event.preventDefault();
    search.focus();
  }
});
addEventListener("scroll", () => {
  // Browsers limit how often the history may be written.
  clearTimeout(scrollTimer);
  scrollTimer = setTimeout(keepPlace, 150);
});
addEventListener("beforeunload", keepPlace);
addEventListener("popstate", restore);
addEventListener("afterprint", () => layOutForPrint(false));
button("previous").addEventListener("click", () => turnPage(-1));
button("next").addEventListener("click", () => turnPage(1));
button("close").addEventListener("click", leave);
button("print-opened").addEventListener("click", () => drawn.then(() => print()));
button("print-cards").addEventListener("click", () => printShown(false));
button("print-worksheets").addEventListener("click", () => printShown(true));

for (const name of [...new Set(designs.flatMap((design) => design.formats))].sort())
  format.add(new Option(name));
document.body.classList.add("scripted");
filters.hidden = find("#status", HTMLElement).hidden = false;
// Without the line ends between them, the cards are quicker to move.
main.replaceChildren(...designs.map(({ card }) => card));
history.scrollRestoration = "manual";
restore();
