import { compact, country } from "../lib/format.js";
import { html } from "../lib/html.js";
import { link } from "../lib/route.js";
import { Card } from "../ui/layout.js";
import { Meter } from "../ui/Meter.js";
import { Empty } from "../ui/states.js";

/** @import {Query} from "../lib/route.js" */

/** @param {{summary: Api.Summary, selection: Query}} props */
export function Rankings({ summary, selection }) {
  const unit = summary.sampled ? "Events, estimated" : "Events";
  const shared = { selection, unit };
  return html`
    <${Ranking}
      title="Top rules"
      rows=${summary.top_rules}
      field="rule_name"
      filter="rule_name"
      selection=${selection}
      unit="Events"
    />
    <${Ranking}
      title="Top clients"
      rows=${summary.top_clients}
      field="client"
      filter="client"
      mono
      ...${shared}
    />
    <${Ranking}
      title="Top paths"
      rows=${summary.top_uris}
      field="uri"
      filter="path"
      mono
      ...${shared}
    />
    <${Ranking}
      title="Top countries"
      rows=${summary.top_countries}
      field="country"
      filter="country"
      textOf=${country}
      emptyHint=${summary.total_events > 0 && "Countries need a country header or a GeoIP database."}
      ...${shared}
    />
    <${Ranking}
      title="Top services"
      rows=${summary.top_services}
      field="service"
      filter="service"
      ...${shared}
    />
  `;
}

/**
 * @param {object} props
 * @param {string} props.title
 * @param {Api.Fields[]} props.rows the largest first
 * @param {string} props.field what a row's value is called
 * @param {string} props.filter and what the filter on it is called
 * @param {Query} props.selection
 * @param {string} props.unit
 * @param {(value: string) => string} [props.textOf]
 * @param {boolean} [props.mono]
 * @param {string} [props.emptyHint]
 */
function Ranking({
  title,
  rows,
  field,
  filter,
  selection,
  unit,
  textOf = String,
  mono,
  emptyHint,
}) {
  const items = rows.map(
    ({ [field]: value, count }) => html`
      <li key=${value}>
        <a href=${link("/events", { ...selection, [filter]: value, [`${filter}_op`]: null })}>
          <span class="clipped ${mono ? "mono" : ""}" title=${value}>${textOf(value)}</span>
          <span class="count">${compact(count)}</span>
          <${Meter} share=${count / rows[0].count} tone="refused" />
        </a>
      </li>
    `,
  );
  return html`
    <${Card}
      title=${title}
      aside=${html`
        <small>${unit}</small>
      `}
      flush
    >
      ${
        rows.length > 0
          ? html`
              <ol class="ranking">
                ${items}
              </ol>
            `
          : html`
              <${Empty} title=${emptyHint || "None in this range"} />
            `
      }
    <//>
  `;
}
