import { html } from "../lib/html.js";

/** Strokes on a grid of 16. */
const PATHS = {
  overview: "M2.5 13.5v-4m3.7 4v-8m3.6 8v-6m3.7 6v-11",
  events: "M1.5 8h3l2-5 3 10 2-5h3",
  rules: "M2 4.5h6m3 0h3M2 11.5h3m3 0h6M11 2.5v4M5 9.5v4",
  clients: "M8 7.5a2.5 2.5 0 1 0 0-5 2.5 2.5 0 0 0 0 5ZM3 13.5c.5-4.5 9.5-4.5 10 0",
  history: "M2.5 8a5.5 5.5 0 1 0 1.6-3.9L2.5 5.7m0-3v3h3M8 5.5V8l2 1.5",
  leave: "M6.5 2.5h-3v11h3M10.5 5l3 3-3 3m3-3h-7",
  plus: "M8 3v10M3 8h10",
  close: "m4 4 8 8m0-8-8 8",
  check: "m3 8.5 3.5 3.5L13 4.5",
  alert: "M8 2 14.5 13.5h-13ZM8 6.5v3m0 2v.1",
  bolt: "M9 1.5 3.5 9H8l-1 5.5L12.5 7H8Z",
  ban: "M8 13.5a5.5 5.5 0 1 0 0-11 5.5 5.5 0 0 0 0 11ZM4.1 4.1l7.8 7.8",
  pause: "M5.5 3.5v9m5-9v9",
  play: "M4.5 3v10L13 8Z",
  trash: "M2.5 4.5h11M6 4.5v-2h4v2m-6 0 .5 9h7l.5-9",
  download: "M8 2.5v8M5 7.5l3 3 3-3M3 13.5h10",
  upload: "M8 10.5v-8M5 5.5l3-3 3 3M3 13.5h10",
  filter: "M2.5 4h11M4.5 8h7m-5 4h3",
  previous: "M10 3.5 5.5 8l4.5 4.5",
  next: "M6 3.5 10.5 8 6 12.5",
};

/** @typedef {keyof typeof PATHS} IconName */

/** @param {{name: IconName}} props */
export function Icon({ name }) {
  return html`
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true"><path d=${PATHS[name]} /></svg>
  `;
}
