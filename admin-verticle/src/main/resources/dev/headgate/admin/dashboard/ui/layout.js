import { useEffect } from "preact/hooks";
import { html } from "../lib/html.js";
import { route } from "../lib/route.js";
import { Icon } from "./Icon.js";

/** @typedef {"" | "good" | "warn" | "bad" | "info" | "odd"} Tone */

/** @param {{title: string, actions?: Children, tabs?: string[][], children: Children}} props */
export function Page({ title, actions, tabs, children }) {
  useEffect(() => {
    document.title = `${title} · Headgate`;
  }, [title]);
  return html`
    <header class="page-head">
      <h1>${title}</h1>
      <div class="row">${actions}</div>
    </header>
    ${
      tabs &&
      html`
        <${Tabs} label=${title} tabs=${tabs} />
      `
    }
    ${children}
  `;
}

/** @param {{label: string, tabs: string[][]}} props the tabs are pairs of path and text */
function Tabs({ label, tabs }) {
  return html`
    <nav class="tabs" aria-label=${label}>
      ${tabs.map(
        ([path, text]) => html`
          <a href="#${path}" aria-current=${path === route.value.path && "page"}>${text}</a>
        `,
      )}
    </nav>
  `;
}

/**
 * @param {object} props
 * @param {string} [props.title]
 * @param {Children} [props.aside] beside the title
 * @param {boolean} [props.flush] for a table, which brings its own margins
 * @param {Children} props.children
 */
export function Card({ title, aside, flush, children }) {
  return html`
    <section class="card" aria-label=${title}>
      ${
        title &&
        html`
          <header>
            <h2>${title}</h2>
            ${aside}
          </header>
        `
      }
      ${
        flush
          ? children
          : html`
              <div class="card-body stack">${children}</div>
            `
      }
    </section>
  `;
}

/** @param {{tone?: Tone, children: Children}} props */
export function Badge({ tone = "", children }) {
  return html`
    <span class="badge ${tone}">${children}</span>
  `;
}

/** @param {{tone: Tone, children: Children}} props */
export function Notice({ tone, children }) {
  return html`
    <div class="notice ${tone}" role=${tone === "bad" ? "alert" : "status"}>
      <${Icon} name=${tone === "good" ? "check" : "alert"} />
      <div class="stack">${children}</div>
    </div>
  `;
}
