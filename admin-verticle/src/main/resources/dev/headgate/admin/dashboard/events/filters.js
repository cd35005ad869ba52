import { useState } from "preact/hooks";
import { read } from "../lib/api.js";
import { html } from "../lib/html.js";
import { pushQuery, withQuery } from "../lib/route.js";
import { Button } from "../ui/buttons.js";
import { FormDialog, openDialog } from "../ui/Dialog.js";
import { Icon } from "../ui/Icon.js";
import { Field } from "../ui/inputs.js";
import { ATTRIBUTES, EVENT_TYPES, OPERATORS } from "./selection.js";

const OUTCOMES = [...EVENT_TYPES].map(([type, { text }]) => [type, text]);

export function FilterButton() {
  return html`
    <${Button} icon="filter" onClick=${() => openDialog(FilterDialog, {})}>Filter<//>
  `;
}

/** @param {{query: import("../lib/route.js").Query}} props */
export function FilterChips({ query }) {
  const chips = ATTRIBUTES.filter(([name]) => query[name]).map(([name, title]) => {
    const operator = OPERATORS.find(([each]) => each === query[`${name}_op`]) ?? OPERATORS[0];
    const type = name === "event_type" ? EVENT_TYPES.get(query[name]) : null;
    const text = `${title} ${operator[1]} ${type?.text ?? query[name]}`;
    return html`
      <button
        class="chip"
        aria-label="Remove filter: ${text}"
        onClick=${() => pushQuery({ [name]: null, [`${name}_op`]: null })}
      >
        <span class="clipped">${text}</span>
        <${Icon} name="close" />
      </button>
    `;
  });
  return (
    chips.length > 0 &&
    html`
      <div class="row">${chips}</div>
    `
  );
}

function FilterDialog() {
  const [attribute, setAttribute] = useState(ATTRIBUTES[0][0]);
  const isOutcome = attribute === "event_type";

  /** @param {Record<string, string>} fields */
  async function apply({ operator, value }) {
    const filter = { [attribute]: value, [`${attribute}_op`]: operator === "eq" ? null : operator };
    // A bad pattern is reported here, where it can be mended.
    await read(withQuery("events", { ...filter, limit: 0, hours: 0.1 }));
    pushQuery(filter);
  }

  return html`
    <${FormDialog} title="Add a filter" verb="Apply" onSubmit=${apply}>
      <div class="fields">
        <${Field}
          label="Field"
          options=${ATTRIBUTES}
          value=${attribute}
          onValue=${setAttribute}
          autofocus
        />
        <${Field}
          label="Comparison"
          name="operator"
          options=${isOutcome ? OPERATORS.slice(0, 2) : OPERATORS}
        />
        <${Field}
          label="Value"
          name="value"
          options=${isOutcome ? OUTCOMES : undefined}
          wide
          required
        />
      </div>
    <//>
  `;
}
