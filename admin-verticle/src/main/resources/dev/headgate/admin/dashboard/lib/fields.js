/** A document's fields, as forms edit them. */

const BOOKKEEPING = ["id", "created_at", "updated_at"];

/**
 * A copy with these fields set. An empty one is left out, and so takes its default.
 *
 * @template {Api.Fields} T
 * @param {T} document
 * @param {Api.Fields} changes
 * @returns {T}
 */
export function patched(document, changes) {
  const copy = { ...document, ...changes };
  for (const [name, value] of Object.entries(changes)) {
    if (value == null || value.length === 0) {
      delete copy[name];
    }
  }
  return copy;
}

/**
 * The names of the fields that differ.
 *
 * @param {Api.Fields} before
 * @param {Api.Fields} after
 */
export function differing(before, after) {
  return Object.keys({ ...after, ...before })
    .filter((name) => !BOOKKEEPING.includes(name))
    .filter((name) => JSON.stringify(before[name]) !== JSON.stringify(after[name]));
}

/**
 * What {@link patched} needs to make one into the other.
 *
 * @param {Api.Fields} before
 * @param {Api.Fields} after
 */
export function changesBetween(before, after) {
  return Object.fromEntries(differing(before, after).map((name) => [name, after[name] ?? null]));
}

/**
 * Text that is a plain number becomes one. The server reads the rest, such as 10k, or says why not.
 *
 * @param {string} text
 */
export function numeric(text) {
  return text !== "" && String(Number(text)) === text && text !== "NaN" ? Number(text) : text;
}

/**
 * A policy may give one item in place of a list.
 *
 * @template T
 * @param {T | T[] | undefined} value
 */
export function listOf(value) {
  return /** @type {T[]} */ ([value ?? []].flat());
}
