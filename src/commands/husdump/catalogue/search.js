// How well a design's name, folders and formats match what was typed.

/**
 * @typedef {object} Field A name or some folders, ready to be searched.
 * @property {string} text
 * @property {string[]} words
 * @property {string[]} tails From each word on, without spaces: `mothersday` finds `Mother's Day`.
 *
 * @typedef {{ name: Field, folders: Field, formats: string[] }} Entry
 */

/** Letters that are typed as plain ones, but that Unicode does not take apart. */
const PLAIN = new Map(
  Object.entries({ ß: "ss", æ: "ae", œ: "oe", ø: "o", ł: "l", đ: "d", ı: "i", ς: "σ" }),
);

/**
 * Text without case, accents or apostrophes.
 * @param {string} text
 */
function fold(text) {
  return text
    .replace(/['’‘ʼ`´]/g, "")
    .normalize("NFKD")
    .toLowerCase()
    .replace(/\p{Mn}/gu, "")
    .replace(/[^ -~]/g, (letter) => PLAIN.get(letter) ?? letter);
}

/** @param {string} text */
function wordsOf(text) {
  return fold(text).match(/[^\s\p{P}+]+/gu) ?? [];
}

/**
 * The suffix of an archive says nothing of the designs in it.
 * @param {string} path
 */
function withoutZip(path) {
  return path.replace(/(\S)\.zip\b/gi, "$1");
}

/**
 * @param {string} text
 * @returns {Field}
 */
function fieldOf(text) {
  // A capital or a number starts a word too, as in `LetterB2`.
  const words = wordsOf(text.replace(/\p{Ll}(?=\p{Lu})|\D(?=\d)|\d(?=\D)/gu, "$& "));
  return { text: fold(text), words, tails: words.map((_, at) => words.slice(at).join("")) };
}

/**
 * @param {string} name
 * @param {string} folders
 * @param {string[]} formats
 * @returns {Entry}
 */
export function entryOf(name, folders, formats) {
  return { name: fieldOf(name), folders: fieldOf(withoutZip(folders)), formats: formats.map(fold) };
}

/**
 * The words to search for. Punctuation counts only if there is nothing else.
 * @param {string} query
 * @returns {string[]}
 */
export function termsOf(query) {
  const words = wordsOf(withoutZip(query));
  return words.length > 0 ? words : (fold(query).match(/\S+/g) ?? []);
}

/**
 * Gives 3 for a whole word, 2 for the start of one, 1 for any other part, and else 0.
 * @param {Field} field
 * @param {string} term
 */
function strength({ text, words, tails }, term) {
  if (words.includes(term)) return 3;
  if (tails.some((tail) => tail.startsWith(term))) return 2;
  return text.includes(term) ? 1 : 0;
}

/**
 * Gives 0 unless every term is found, and more for a better match.
 * @param {Entry} entry
 * @param {string[]} terms
 */
export function relevance({ name, folders, formats }, terms) {
  let sum = 1;
  for (const term of terms) {
    const inFolders = strength(folders, term);
    // Most folders have any one letter somewhere.
    const isChance = inFolders === 1 && /^[a-z]$/.test(term);
    const asFormat = formats.includes(term) ? 3 : 0;
    const best = Math.max(2 * strength(name, term), isChance ? 0 : inFolders, asFormat);
    if (best === 0) return 0;
    sum += best;
  }
  // A name that was typed in full comes before the longer names that contain it.
  const isSpelled = (/** @type {string} */ _, /** @type {number} */ from) =>
    terms.some((_, to) => terms.slice(from, to + 1).join("") === name.tails[0]);
  return terms.some(isSpelled) ? sum + 6 : sum;
}
