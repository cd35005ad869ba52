import { isToday, moment } from "../lib/format.js";
import { html } from "../lib/html.js";
import { openDialog } from "../ui/Dialog.js";
import { Empty } from "../ui/states.js";
import { Table } from "../ui/Table.js";
import { EventDrawer } from "./EventDrawer.js";
import { Outcome } from "./Outcome.js";

/** @type {import("../ui/Table.js").Column<Api.Event>[]} */
const COLUMNS = [
  {
    title: "Time",
    style: "time muted",
    // The button is for the keyboard: its click rises to the row.
    cell: (event) => html`
      <button class=${isToday(event.timestamp) ? "" : "dated"} title="Show this event">
        ${moment(event.timestamp)}
      </button>
    `,
  },
  {
    title: "Outcome",
    style: "outcome",
    cell: (event) => html`
      <${Outcome} event=${event} />
    `,
  },
  {
    title: "Status",
    style: "w-xs muted from-tablet",
    cell: (event) => event.response_status || "",
  },
  { title: "Rule", style: "w-m from-tablet", cell: (event) => event.rule_name },
  {
    title: "Client",
    cell: (event) => html`
      <div class="row">
        <span class="mono clipped">${event.client_ip}</span>
        <small class="from-tablet">${event.country}</small>
      </div>
    `,
    style: "client",
  },
  {
    title: "Request",
    style: "mono from-tablet",
    cell: (event) => html`
      <span class="muted">${`${event.method} ${event.service}`}</span>
      ${event.uri}
    `,
  },
  { title: "User agent", style: "w-l muted from-desktop", cell: (event) => event.user_agent },
];

/** @param {{events: Api.Event[]}} props */
export function EventTable({ events }) {
  const empty = html`
    <${Empty}
      title="No events"
      hint="No request in this selection was refused or logged. Allowed requests are only counted."
    />
  `;
  return html`
    <${Table}
      columns=${COLUMNS}
      rows=${events}
      keyOf=${(/** @type {Api.Event} */ event) => event.id}
      empty=${empty}
      onRowClick=${(/** @type {Api.Event} */ event) => openDialog(EventDrawer, { event })}
    />
  `;
}
