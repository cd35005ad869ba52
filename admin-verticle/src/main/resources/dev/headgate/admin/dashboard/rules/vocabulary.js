/** The words for what a rule is made of, as pairs of value and text. */

export const ACTIONS = [
  ["deny", "Rate limit (429)"],
  ["block", "Block (403)"],
  ["challenge", "Challenge"],
  ["log_only", "Log only"],
  ["allow", "Allow, skip later rules"],
];

export const ALGORITHMS = [
  ["sliding_window", "Sliding window"],
  ["token_bucket", "Token bucket"],
  ["fixed_window", "Fixed window"],
  ["concurrency", "Concurrency"],
];

/** A third item is an example of a value. */
export const CONDITION_FIELDS = [
  ["path", "Path", "/api/"],
  ["method", "Method", "POST"],
  ["ip", "Address", "192.0.2.0/24"],
  ["country", "Country", "DE"],
  ["host", "Host", "shop.example.com"],
  ["user_agent", "User agent", "curl"],
  ["header", "Header", "Name:value"],
  ["cookie", "Cookie", "name:value"],
  ["query", "Query", "format=csv"],
  ["args", "Argument", "name:value"],
  ["referer", "Referer", "https://example.com/"],
  ["http_version", "HTTP version", "HTTP/1.0"],
  ["body", "Body", "text"],
  ["response_status", "Response status", "401"],
  ["response_header", "Response header", "Name:value"],
];

export const TEXT_OPERATORS = [
  ["eq", "is"],
  ["neq", "is not"],
  ["begins_with", "begins with"],
  ["ends_with", "ends with"],
  ["contains", "contains"],
  ["in", "is one of"],
  ["regex", "matches"],
];

export const ADDRESS_OPERATORS = [
  ["ip_match", "is in"],
  ["not_ip_match", "is not in"],
  ["eq", "is"],
  ["neq", "is not"],
];

/** A part with a third item needs a name, of which that is an example. */
export const KEY_PARTS = [
  ["client_ip", "Client address"],
  ["path", "Path"],
  ["method", "Method"],
  ["host", "Host"],
  ["account", "Account"],
  ["header", "Header", "X-API-Key"],
  ["cookie", "Cookie", "session"],
  ["query", "Query parameter", "token"],
  ["jwt", "JWT claim", "sub"],
  ["body_form", "Form field", "username"],
  ["body_json", "JSON field", "user.email"],
  ["static", "All requests together"],
];

/**
 * @param {string[][]} pairs
 * @param {string} value
 */
export function textOf(pairs, value) {
  return pairs.find(([each]) => each === value)?.[1] ?? value;
}
