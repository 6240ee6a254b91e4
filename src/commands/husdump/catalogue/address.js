// Keeps the page's state in its address, and the place in the list in its history entry.

/**
 * @typedef {object} Visit What a history entry holds.
 * @property {boolean} [isPushed] Whether the entry before it is the list that it was opened from.
 * @property {[string, number]} [place] A card that is in view, and how far down the window it is.
 */

/** The values in the address. */
export function readAddress() {
  return new URLSearchParams(location.hash.slice(1));
}

/** @returns {Visit} */
export function visit() {
  return history.state ?? {};
}

/**
 * Changes some values in the address. An empty one is left out.
 * @param {Record<string, string>} values
 * @param {Visit} [changes]
 */
export function writeAddress(values, changes = {}) {
  const address = readAddress();
  for (const [name, value] of Object.entries(values)) {
    if (value) address.set(name, value);
    else address.delete(name);
  }
  const url = Object.assign(new URL(location.href), { hash: String(address) });
  history[changes.isPushed ? "pushState" : "replaceState"]({ ...visit(), ...changes }, "", url);
}
