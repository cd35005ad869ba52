import { html } from "../lib/html.js";
import { keyParts } from "../rules/describe.js";
import { KEY_PARTS } from "../rules/vocabulary.js";
import { Button } from "../ui/buttons.js";
import { Input, Select } from "../ui/inputs.js";

/** @typedef {{source: string, name: string}} Part */

/** @param {{form: import("./form.js").Form}} props */
export function KeyPicker({ form }) {
  const parts = keyParts(form.rule);
  const problem = form.problem("key");
  const unused = KEY_PARTS.find(([source]) => parts.every((part) => part.source !== source));

  /** @param {Part[]} next */
  function set(next) {
    const key = next.map(({ source, name }) => (exampleFor(source) ? `${source}:${name}` : source));
    form.set({ key: key.join("+") });
  }

  const rows = parts.map(
    ({ source, name }, index) => html`
      <div class="key-part">
        <${Select}
          aria-label="Count by"
          options=${KEY_PARTS}
          value=${source}
          onValue=${(/** @type {string} */ next) => set(parts.with(index, partFrom(next)))}
        />
        ${
          exampleFor(source) &&
          html`
            <${Input}
              class="mono"
              aria-label="Its name"
              placeholder=${exampleFor(source)}
              value=${name}
              onValue=${(/** @type {string} */ next) => set(parts.with(index, { source, name: next }))}
            />
          `
        }
        ${
          parts.length > 1 &&
          html`
            <${Button}
              kind="quiet"
              icon="close"
              label="Remove this part of the key"
              data-edits
              onClick=${() => set(parts.toSpliced(index, 1))}
            />
          `
        }
      </div>
    `,
  );
  return html`
    <div class="field wide" role="group" aria-label="Key">
      <span class="label">One count for each</span>
      <div class="row">
        ${rows}
        ${
          unused &&
          form.rule.key !== "static" &&
          html`
            <${Button}
              kind="quiet"
              icon="plus"
              data-edits
              onClick=${() => set([...parts, partFrom(unused[0])])}
            >
              And each…
            <//>
          `
        }
      </div>
      ${
        problem &&
        html`
          <div class="problem">${problem}</div>
        `
      }
    </div>
  `;
}

/** @param {string} source */
function exampleFor(source) {
  return KEY_PARTS.find(([each]) => each === source)?.[2];
}

/** @param {string} source */
function partFrom(source) {
  return { source, name: exampleFor(source) ?? "" };
}
