import { html } from "../lib/html.js";
import { Badge } from "../ui/layout.js";
import { EVENT_TYPES } from "./selection.js";

/** @param {{event: Api.Event}} props */
export function Outcome({ event }) {
  const type = EVENT_TYPES.get(event.event_type);
  return html`
    <${Badge} tone=${type?.tone}>${type?.text ?? event.event_type}<//>
  `;
}
