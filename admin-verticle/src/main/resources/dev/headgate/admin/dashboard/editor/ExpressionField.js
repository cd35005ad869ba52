import { html } from "../lib/html.js";
import { Field } from "../ui/inputs.js";

const CONTEXT_CHARS = 40;

/**
 * Marks the place of a mistake, which the server gives as "column 7: …".
 *
 * @param {{value: string, problem?: string}} props
 */
export function ExpressionField({ problem, ...field }) {
  const [, column, message] = /^column (\d+): (.*)$/s.exec(problem ?? "") ?? [];
  const marked =
    column &&
    html`
      ${message}
      <${Excerpt} text=${field.value} at=${Number(column) - 1} />
    `;
  return html`
    <${Field} wide problem=${marked ?? problem} ...${field} />
  `;
}

/** @param {{text: string, at: number}} props */
function Excerpt({ text, at }) {
  const word = /^[\w.$]+|^\S/.exec(text.slice(at))?.[0] ?? "";
  const end = at + word.length;
  const parts = [
    text.slice(Math.max(0, at - CONTEXT_CHARS), at),
    html`
      <mark>${word || "\u00a0\u00a0"}</mark>
    `,
    text.slice(end, end + CONTEXT_CHARS),
  ];
  return html`
    <div class="excerpt mono">${parts}</div>
  `;
}
