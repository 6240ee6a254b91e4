// Searches, filters, orders, opens and prints the cards. The page shows them all without it.

/**
 * @typedef {object} Design
 * @property {HTMLElement} card
 * @property {string} name
 * @property {string} folder
 * @property {string} words What a search looks in.
 * @property {number} width In millimetres.
 * @property {number} height
 * @property {number} stitches
 * @property {number} threads
 * @property {string[]} formats
 */

/** What both A4 and Letter have room for, in millimetres. */
const TILE = { width: 188, height: 220 };
/** A design that would take more sheets is larger than any hoop, and gets no template. */
const MAX_TILES = 36;
/** A picture has half a millimetre to spare on each side. */
const MARGINS = 1;
/** Letters that are typed as plain ones, but that Unicode does not take apart. */
const PLAIN = new Map(
  Object.entries({ ß: "ss", æ: "ae", œ: "oe", ø: "o", ł: "l", đ: "d", ı: "i", ς: "σ" }),
);

/**
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} kind
 * @param {ParentNode} within
 * @returns {T}
 */
function find(selector, kind, within = document) {
  const found = within.querySelector(selector);
  if (found instanceof kind) return found;
  throw new Error(`the page lacks ${selector}`);
}

/**
 * Text without case or accents.
 * @param {string} text
 */
function fold(text) {
  const bare = text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/\p{Mn}/gu, "");
  return bare.replace(/[^ -~]/g, (letter) => PLAIN.get(letter) ?? letter).replace(/[_-]/g, " ");
}

/**
 * @param {HTMLElement} card
 * @returns {Design}
 */
function read(card) {
  const { width, height, stitches, threads, formats = "", folders = "" } = card.dataset;
  const name = find("h2", HTMLElement, card).textContent;
  const folder = find(".folder", HTMLElement, card).textContent;
  return {
    card,
    name,
    folder,
    words: fold(`${name} ${folder} ${folders}`),
    width: Number(width),
    height: Number(height),
    stitches: Number(stitches),
    threads: Number(threads),
    formats: formats.split(" "),
  };
}

const main = find("main", HTMLElement);
const filters = find("#filters", HTMLFormElement);
const search = find("#search", HTMLInputElement);
const hoop = find("#hoop", HTMLSelectElement);
const format = find("#format", HTMLSelectElement);
const threads = find("#threads", HTMLSelectElement);
const order = find("#order", HTMLSelectElement);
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

let shown = designs;
/** The place among those shown of the design that is open. */
let opened = 0;

function filter() {
  const words = fold(search.value).split(/\s+/);
  const [short, long] = hoop.value ? hoop.value.split("x").map(Number) : [Infinity, Infinity];
  const mostThreads = Number(threads.value) || Infinity;
  const wantedFormat = format.value;
  for (const design of designs) {
    const isHidden = !(
      words.every((word) => design.words.includes(word)) &&
      Math.min(design.width, design.height) <= short &&
      Math.max(design.width, design.height) <= long &&
      design.threads <= mostThreads &&
      (wantedFormat === "" || design.formats.includes(wantedFormat))
    );
    design.card.toggleAttribute("hidden", isHidden);
  }
  shown = designs.filter((design) => !design.card.hidden);
  const isAll = shown.length === designs.length;
  const all = `${designs.length.toLocaleString("en")} design${designs.length === 1 ? "" : "s"}`;
  find("#count", HTMLOutputElement).textContent = isAll
    ? all
    : `${shown.length.toLocaleString("en")} of ${all}`;
  button("reset").hidden = isAll;
  button("print-cards").disabled = button("print-worksheets").disabled = shown.length === 0;
}

/** The cards themselves move, so that the keyboard takes them in the same order. */
function sort() {
  const sign = order.value.startsWith("-") ? -1 : 1;
  const first = ORDERS[order.value.replace("-", "")];
  designs.sort((a, b) => sign * first(a, b) || ORDERS.name(a, b) || ORDERS.size(a, b));
  main.replaceChildren();
  for (const { card } of designs) main.append(card);
  filter();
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

/**
 * @template {Node} T
 * @param {T} node
 */
function copy(node) {
  return /** @type {T} */ (node.cloneNode(true));
}

/**
 * The sheets that show a design at true size.
 * @param {Design} design
 */
function tilesOf(design) {
  const [width, height] = [design.width + MARGINS, design.height + MARGINS];
  const [columns, rows] = [Math.ceil(width / TILE.width), Math.ceil(height / TILE.height)];
  const length = columns * rows > MAX_TILES ? 0 : columns * rows;
  return Array.from({ length }, (_, index) => {
    const tile = copy(find("section", HTMLElement, find("#template", HTMLTemplateElement).content));
    const [column, row] = [index % columns, Math.floor(index / columns)];
    const place =
      length === 1 ? "" : `: row ${row + 1} of ${rows}, column ${column + 1} of ${columns}`;
    const note = Object.assign(document.createElement("small"), {
      textContent: ` at true size${place}`,
    });
    const values = { width: `${width}mm`, height: `${height}mm`, columns, rows, column, row };
    for (const [name, value] of Object.entries(values))
      tile.style.setProperty(`--${name}`, String(value));
    find("h2", HTMLElement, tile).append(design.name, note);
    find(".tile div", HTMLElement, tile).append(copy(find("img", HTMLElement, design.card)));
    return tile;
  });
}

/** @param {number} place Among the designs that are shown. The first follows the last. */
function open(place) {
  opened = (place + shown.length) % shown.length;
  const sheet = copy(shown[opened].card);
  spread(sheet, true);
  find("#sheet", HTMLElement).replaceChildren(sheet);
  templates.replaceChildren(...tilesOf(shown[opened]));
  if (!dialog.open) dialog.showModal();
  dialog.scrollTop = 0;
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
  else filter();
  scrollTo(0, 0);
});
filters.addEventListener("submit", (event) => {
  event.preventDefault();
  shown[0]?.card.querySelector("summary")?.focus();
});
filters.addEventListener("reset", (event) => {
  event.preventDefault();
  for (const control of [search, hoop, format, threads]) control.value = "";
  filter();
  search.focus();
});
main.addEventListener("click", (event) => {
  // The worksheet opens over the page, and not within its card.
  event.preventDefault();
  const { target } = event;
  const place = shown.findIndex(({ card }) => target instanceof Node && card.contains(target));
  if (place >= 0) open(place);
});
dialog.addEventListener("click", ({ target }) => {
  if (target === dialog) dialog.close();
});
dialog.addEventListener("close", () => {
  if (!dialog.open) shown[opened]?.card.querySelector("summary")?.focus();
});
addEventListener("keydown", (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  if (dialog.open && event.key === "ArrowLeft") open(opened - 1);
  if (dialog.open && event.key === "ArrowRight") open(opened + 1);
  if (!dialog.open && event.key === "/" && event.target !== search) {
    event.preventDefault();
    search.focus();
  }
});
addEventListener("afterprint", () => layOutForPrint(false));
// A browser restores the controls, with no event, when one comes back to the page.
addEventListener("pageshow", () => (order.value === "name" ? filter() : sort()));
button("previous").addEventListener("click", () => open(opened - 1));
button("next").addEventListener("click", () => open(opened + 1));
button("close").addEventListener("click", () => dialog.close());
button("print-opened").addEventListener("click", () => print());
button("print-cards").addEventListener("click", () => printShown(false));
button("print-worksheets").addEventListener("click", () => printShown(true));

for (const name of [...new Set(designs.flatMap((design) => design.formats))].sort())
  format.add(new Option(name));
document.body.classList.add("scripted");
filters.hidden = find("#status", HTMLElement).hidden = false;
sort();
