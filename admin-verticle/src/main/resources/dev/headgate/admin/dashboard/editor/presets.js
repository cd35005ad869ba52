/** @type {(field: string, operator: string, value: string) => Api.Condition} */
const condition = (field, operator, value) => ({ field, operator, value });

const POSTS = condition("method", "eq", "POST");

/** @type {Api.Rule[]} */
export const PRESETS = [
  { name: "Standard service", events: 300, window: "1m" },
  {
    name: "API login protection",
    conditions: [condition("path", "begins_with", "/api/login"), POSTS],
    events: 10,
    window: "1m",
  },
  {
    name: "Failed logins",
    conditions: [condition("path", "eq", "/login"), POSTS],
    count_when: "http.response.code in {401 403}",
    reserve: true,
    events: 5,
    window: "1m",
    ban: "15m",
  },
  {
    name: "Upload limit",
    conditions: [condition("path", "begins_with", "/upload"), POSTS],
    events: 5,
    window: "1m",
  },
  {
    name: "Admin protection",
    conditions: [condition("path", "begins_with", "/admin")],
    events: 100,
    window: "1m",
  },
  { name: "API key limit", key: "header:X-API-Key", events: 1000, window: "1h" },
  { name: "Global burst", key: "static", events: 10_000, window: "1s" },
];

/**
 * A new rule: blank, or for requests like one that an event tells of.
 *
 * @param {import("../lib/route.js").Query} request
 * @returns {Api.Rule}
 */
export function newRule({ service, method, path }) {
  if (!method || !path) {
    return { name: "", events: 100, window: "1m" };
  }
  return {
    name: `${method} ${path}`.slice(0, 100),
    ...(service && { service }),
    conditions: [condition("path", "eq", path), condition("method", "eq", method)],
    events: 10,
    window: "1m",
  };
}
