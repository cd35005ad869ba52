import { Store } from "./store.js";

/** @typedef {Record<string, string>} Query */
/** @typedef {Record<string, string | number | null | undefined>} QueryChanges */

/** The place is kept in the fragment, as in #/events?client=192.0.2.1, so any prefix works. */
export const route = new Store(current());

addEventListener("hashchange", () => route.set(current()));

/**
 * Adds a query, without its empty values.
 *
 * @param {string} path
 * @param {QueryChanges} query
 */
export function withQuery(path, query) {
  const given = Object.entries(query).filter(([, value]) => value != null && value !== "");
  const text = new URLSearchParams(given.map(([name, value]) => [name, `${value}`])).toString();
  return text ? `${path}?${text}` : path;
}

/**
 * @param {string} path
 * @param {QueryChanges} query
 */
export function link(path, query = {}) {
  return `#${withQuery(path, query)}`;
}

/**
 * @param {string} path
 * @param {QueryChanges} [query]
 */
export function go(path, query) {
  location.hash = link(path, query);
}

/**
 * Changes part of the query, as a step that Back undoes.
 *
 * @param {QueryChanges} changes
 */
export function pushQuery(changes) {
  go(route.value.path, { ...route.value.query, ...changes });
}

/**
 * The same without leaving a trace in the history.
 *
 * @param {QueryChanges} changes
 */
export function replaceQuery(changes) {
  history.replaceState(null, "", link(route.value.path, { ...route.value.query, ...changes }));
  route.set(current());
}

function current() {
  const [path, ...query] = location.hash.slice(1).split("?");
  return { path: path || "/", query: Object.fromEntries(new URLSearchParams(query.join("?"))) };
}
