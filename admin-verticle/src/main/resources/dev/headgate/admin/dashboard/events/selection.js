/** Which events a page is about: a range of time and filters, named in the URL as in the API. */

/** @import {Query} from "../lib/route.js" */

export const EVENT_TYPES = new Map([
  ["rate_limited", { text: "Rate limited", tone: "warn" }],
  ["policy_block", { text: "Blocked", tone: "bad" }],
  ["banned", { text: "Banned", tone: "bad" }],
  ["challenged", { text: "Challenged", tone: "odd" }],
  ["logged", { text: "Logged", tone: "" }],
]);

export const ATTRIBUTES = [
  ["client", "Client"],
  ["rule_name", "Rule"],
  ["event_type", "Outcome"],
  ["path", "Path"],
  ["service", "Service"],
  ["method", "Method"],
  ["country", "Country"],
  ["key", "Key"],
  ["node", "Node"],
  ["request_id", "Request id"],
  ["rule_id", "Rule id"],
];

export const OPERATORS = [
  ["eq", "is"],
  ["neq", "is not"],
  ["contains", "contains"],
  ["in", "is one of"],
  ["regex", "matches"],
];

/**
 * @param {Query} query
 * @returns {Query}
 */
export function filtersIn(query) {
  const names = ATTRIBUTES.flatMap(([name]) => (query[name] ? [name, `${name}_op`] : []));
  return Object.fromEntries(names.filter((name) => query[name]).map((name) => [name, query[name]]));
}

/**
 * @param {Query} query
 * @returns {Query}
 */
export function rangeIn({ start, end, hours = "1" }) {
  return Date.parse(start) < Date.parse(end) ? { start, end } : { hours };
}

/** @param {Query} query */
export function selectionIn(query) {
  return { ...rangeIn(query), ...filtersIn(query) };
}

/**
 * @param {number} fromMillis
 * @param {number} toMillis
 */
export function rangeBetween(fromMillis, toMillis) {
  const [start, end] = [fromMillis, toMillis].map((time) => new Date(time).toISOString());
  return { start, end, hours: null };
}
