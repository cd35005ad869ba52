import { call } from "./api.js";

/**
 * Saves an answer of the API as a file. A plain link would lack the session's header.
 *
 * @param {string} path
 * @param {string} name
 */
export async function download(path, name) {
  const url = URL.createObjectURL(await (await call("GET", path)).blob());
  Object.assign(document.createElement("a"), { href: url, download: name }).click();
  URL.revokeObjectURL(url);
}
