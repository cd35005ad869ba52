import { html } from "../lib/html.js";
import { Icon } from "./Icon.js";

/**
 * A button, or with `href` a link that looks like one.
 *
 * @param {object} props
 * @param {"" | "primary" | "danger" | "quiet"} [props.kind]
 * @param {import("./Icon.js").IconName} [props.icon]
 * @param {string} [props.label] its name, if it shows only an icon
 * @param {string} [props.href]
 * @param {Children} [props.children]
 */
export function Button({ kind = "", icon, label, href, children, ...attributes }) {
  return html`
    <${href ? "a" : "button"}
      class="button ${kind} ${children ? "" : "square"}"
      type=${href ? undefined : "button"}
      href=${href}
      title=${label}
      aria-label=${label}
      ...${attributes}
    >
      ${
        icon &&
        html`
          <${Icon} name=${icon} />
        `
      }
      ${children}
    <//>
  `;
}

/** @param {{label: string, on: boolean, onChange: (on: boolean) => void}} props */
export function Switch({ label, on, onChange }) {
  return html`
    <button
      type="button"
      class="switch"
      role="switch"
      aria-label=${label}
      aria-checked=${on}
      onClick=${() => onChange(!on)}
    />
  `;
}

/**
 * One choice of a few, all on show.
 *
 * @param {object} props
 * @param {string} props.label
 * @param {string[][]} props.options pairs of value and text
 * @param {string} props.value
 * @param {(value: string) => void} props.onChange
 */
export function Segments({ label, options, value, onChange }) {
  return html`
    <div class="segments" role="group" aria-label=${label}>
      ${options.map(
        ([option, text]) => html`
          <button type="button" aria-pressed=${option === value} onClick=${() => onChange(option)}>
            ${text}
          </button>
        `,
      )}
    </div>
  `;
}
