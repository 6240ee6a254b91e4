// Typed access to the page.

/**
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} kind
 * @param {ParentNode} within
 * @returns {T}
 */
export function find(selector, kind, within = document) {
  const found = within.querySelector(selector);
  if (found instanceof kind) return found;
  throw new Error(`the page lacks ${selector}`);
}

/**
 * @template {Node} T
 * @param {T} node
 */
export function copy(node) {
  return /** @type {T} */ (node.cloneNode(true));
}
