import { useId } from "preact/hooks";
import { html } from "../lib/html.js";

/**
 * @typedef {object} InputProps Other attributes go to the element.
 * @property {unknown} [value]
 * @property {(value: string) => void} [onValue]
 */

/** @param {InputProps["onValue"]} onValue */
function reporting(onValue) {
  return (/** @type {Event} */ event) =>
    onValue?.(/** @type {HTMLInputElement} */ (event.target).value);
}

/** @param {InputProps & {rows?: number}} props */
export function Input({ onValue, ...attributes }) {
  const element = attributes.rows ? "textarea" : "input";
  return html`
    <${element}
      autocomplete="off"
      autocapitalize="off"
      spellcheck=${false}
      onInput=${reporting(onValue)}
      ...${attributes}
    />
  `;
}

/**
 * A value that is not among the options is added to them, so that a form never changes it unasked.
 *
 * @param {InputProps & {options: string[][]}} props the options are pairs of value and text
 */
export function Select({ options, onValue, ...attributes }) {
  const value = attributes.value == null ? options[0][0] : String(attributes.value);
  const all = options.some(([option]) => option === value) ? options : [...options, [value, value]];
  return html`
    <select onChange=${reporting(onValue)} ...${attributes}>
      ${all.map(
        ([option, text]) => html`
          <option value=${option}>${text}</option>
        `,
      )}
    </select>
  `;
}

/**
 * An input with its label, and its problem or else a hint.
 *
 * @param {InputProps & {label: string, hint?: string, problem?: Children, options?: string[][], wide?: boolean}} props
 */
export function Field({ label, hint, problem, wide, ...attributes }) {
  const id = useId();
  const note = problem || hint;
  return html`
    <div class="field ${wide ? "wide" : ""}">
      <label for=${id}>${label}</label>
      <${attributes.options ? Select : Input}
        id=${id}
        aria-invalid=${Boolean(problem)}
        aria-describedby=${note && `${id}-note`}
        ...${attributes}
      />
      ${
        note &&
        html`
          <div id="${id}-note" class=${problem ? "problem" : "hint"}>${note}</div>
        `
      }
    </div>
  `;
}
