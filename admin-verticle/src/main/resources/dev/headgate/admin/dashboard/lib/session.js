import { Store } from "./store.js";

const KEY = `headgate.session ${location.pathname}`;

/** The half of the session that the page keeps. It is worth nothing without the cookie. */
export const session = new Store(stored());

session.subscribe((current) => {
  if (current) {
    localStorage.setItem(KEY, JSON.stringify(current));
  } else {
    localStorage.removeItem(KEY);
  }
});

// Tabs share the cookie, so they sign in and out together.
addEventListener("storage", (event) => event.key === KEY && session.set(stored()));

export function mayEdit() {
  return session.value?.access === "admin";
}

/** @returns {Api.Session | null} */
function stored() {
  try {
    return JSON.parse(localStorage.getItem(KEY) ?? "null");
  } catch {
    return null;
  }
}
