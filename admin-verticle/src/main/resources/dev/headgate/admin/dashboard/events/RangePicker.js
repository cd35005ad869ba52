import { dayAndMinute } from "../lib/format.js";
import { html } from "../lib/html.js";
import { pushQuery } from "../lib/route.js";
import { Segments } from "../ui/buttons.js";
import { FormDialog, openDialog } from "../ui/Dialog.js";
import { Field } from "../ui/inputs.js";
import { rangeBetween, rangeIn } from "./selection.js";

const HOUR_MILLIS = 3_600_000;
const RANGES = [
  ["0.25", "15m"],
  ["1", "1h"],
  ["6", "6h"],
  ["24", "24h"],
  ["168", "7d"],
  ["custom", "Custom"],
];

/** @param {{query: import("../lib/route.js").Query}} props */
export function RangePicker({ query }) {
  const { start, end, hours } = rangeIn(query);

  /** @param {string} choice */
  function choose(choice) {
    if (choice === "custom") {
      const to = end ? Date.parse(end) : Date.now();
      openDialog(CustomRange, { from: start ? Date.parse(start) : to - HOUR_MILLIS, to });
    } else {
      pushQuery({ hours: choice, start: null, end: null });
    }
  }

  return html`
    ${
      start &&
      html`
        <span class="muted">${`${dayAndMinute(start)} to ${dayAndMinute(end)}`}</span>
      `
    }
    <${Segments}
      label="Time range"
      options=${RANGES}
      value=${hours ?? "custom"}
      onChange=${choose}
    />
  `;
}

/** @param {{from: number, to: number}} props */
function CustomRange({ from, to }) {
  /** @param {Record<string, string>} fields */
  async function apply({ start, end }) {
    if (start >= end) {
      throw new Error("The range must end after it starts.");
    }
    pushQuery(rangeBetween(Date.parse(start), Date.parse(end)));
  }

  return html`
    <${FormDialog} title="Custom range" verb="Apply" onSubmit=${apply}>
      <${Field}
        label="From"
        name="start"
        type="datetime-local"
        defaultValue=${local(from)}
        required
        autofocus
      />
      <${Field} label="To" name="end" type="datetime-local" defaultValue=${local(to)} required />
    <//>
  `;
}

/** @param {number} millis */
function local(millis) {
  const offset = new Date(millis).getTimezoneOffset() * 60_000;
  return new Date(millis - offset).toISOString().slice(0, "yyyy-mm-ddThh:mm".length);
}
