// Makes the sheets that show a card's design at true size. drawing.rs packs their lines.

import { copy, find } from "./dom.js";

/** On a grid of more than this, in 0.1 mm, one can see that the lines are not the stitches. */
const FINE_STEP = 3;
/** The style of a drawing whose polylines are the borders of areas, and not stitches. */
const OUTLINES = 1;

/**
 * Inflates the lines, and reads their zigzag varints.
 * @param {string} base64
 */
async function unpack(base64) {
  const packed = new Blob([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))]);
  const stream = packed.stream().pipeThrough(new DecompressionStream("deflate"));
  const numbers = [];
  let [value, shift] = [0, 0];
  for (const byte of new Uint8Array(await new Response(stream).arrayBuffer())) {
    value |= (byte & 0x7f) << shift;
    shift += 7;
    if (byte >= 0x80) continue;
    numbers.push((value >>> 1) ^ -(value & 1));
    [value, shift] = [0, 0];
  }
  return numbers;
}

/**
 * Adds a path to `group` for each layer.
 * @param {SVGGElement} group
 * @param {number[]} numbers
 */
function draw(group, numbers) {
  let at = 0;
  const next = () => numbers[at++];
  const [step, style] = [next(), next()];
  let earlier = Array(2).fill([0, 0]);
  // The pen only closes the seams between outlines.
  if (style === OUTLINES) group.setAttribute("stroke-width", "1.5");
  while (at < numbers.length) {
    const path = document.createElementNS(group.namespaceURI, "path");
    const ink = `rgb(${next()} ${next()} ${next()})`;
    path.setAttribute("stroke", ink);
    if (style === OUTLINES) path.setAttribute("fill", ink);
    let data = "";
    for (let polylines = next(); polylines > 0; polylines--) {
      data += "M";
      for (let points = next(); points > 0; points--) {
        const [x, y] = earlier[style - 1];
        earlier = [[x + step * next(), y + step * next()], earlier[0]];
        data += `${earlier[0]} `;
      }
    }
    path.setAttribute("d", data);
    group.append(path);
  }
}

/**
 * The drawing and its sheets, or nothing for a design that is too large to print.
 * @param {HTMLElement} card
 * @param {string} name
 */
export async function templateOf(card, name) {
  const { tiling, lines } = card.dataset;
  if (!tiling || !lines) return [];
  const [width, height, columns, rows] = tiling.split(" ").map(Number);
  const numbers = await unpack(lines);
  const parts = document.importNode(find("#template", HTMLTemplateElement).content, true);
  draw(find("g", SVGGElement, parts), numbers);

  const blank = find("section", HTMLElement, parts);
  blank.toggleAttribute("data-tiled", columns * rows > 1);
  find("h2 span", HTMLElement, blank).textContent = name;
  find("svg", SVGElement, blank).setAttribute("viewBox", `0 0 ${width} ${height}`);
  if (numbers[0] > FINE_STEP) {
    const note = blank.appendChild(document.createElement("p"));
    note.textContent = `Simplified to a grid of ${numbers[0] / 10} mm. A page made of this design alone has every stitch.`;
  }
  const whole = { width: `${width / 10}mm`, height: `${height / 10}mm`, columns, rows };
  const sheets = Array.from({ length: columns * rows }, (_, index) => {
    const sheet = copy(blank);
    const [column, row] = [index % columns, Math.floor(index / columns)];
    for (const [property, value] of Object.entries({ ...whole, column, row }))
      sheet.style.setProperty(`--${property}`, String(value));
    const place = `: row ${row + 1} of ${rows}, column ${column + 1} of ${columns}`;
    if (columns * rows > 1) find("small", HTMLElement, sheet).append(place);
    return sheet;
  });
  return [find(".drawing", SVGElement, parts), ...sheets];
}
