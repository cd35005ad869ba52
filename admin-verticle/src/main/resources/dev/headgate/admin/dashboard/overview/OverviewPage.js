import { useMemo } from "preact/hooks";
import { FilterButton, FilterChips } from "../events/filters.js";
import { RangePicker } from "../events/RangePicker.js";
import { filtersIn, selectionIn } from "../events/selection.js";
import { SilentNodes } from "../events/SilentNodes.js";
import { html } from "../lib/html.js";
import { useResource } from "../lib/resource.js";
import { withQuery } from "../lib/route.js";
import { Page } from "../ui/layout.js";
import { Loaded } from "../ui/states.js";
import { ClusterHealth } from "./ClusterHealth.js";
import { Rankings } from "./Rankings.js";
import { Timeline } from "./Timeline.js";
import { Totals } from "./Totals.js";

/** @param {{query: import("../lib/route.js").Query}} props */
export function OverviewPage({ query }) {
  const selection = selectionIn(query);
  // Long ranges cost the store more, and change less.
  const everyMillis = Number(selection.hours) <= 6 ? 3000 : 30_000;
  const resource = useResource(
    withQuery("summary", { ...selection, buckets: 100, top: 5 }),
    everyMillis,
  );
  const filtered = Object.keys(filtersIn(query)).length > 0;
  const summary = useMemo(
    () => (filtered && resource.data ? withoutAllowed(resource.data) : resource.data),
    [filtered, resource.data],
  );
  return html`
    <${Page}
      title="Overview"
      actions=${html`
        <${FilterButton} />
        <${RangePicker} query=${query} />
      `}
    >
      <${FilterChips} query=${query} />
      <${SilentNodes} names=${summary?.unreachable_nodes} />
      <${Loaded} resource=${resource}>
        ${() => html`
          <${Totals} summary=${summary} selection=${selection} />
          <${Timeline} summary=${summary} selection=${selection} />
        `}
      <//>
      <div class="panels">
        ${
          summary &&
          html`
            <${Rankings} summary=${summary} selection=${selection} />
          `
        }
        ${
          (summary || resource.error) &&
          html`
            <${ClusterHealth} />
          `
        }
      </div>
    <//>
  `;
}

/**
 * No filter applies to allowed requests, and all of them would dwarf the events that one picks.
 *
 * @param {Api.Summary} summary
 * @returns {Api.Summary}
 */
function withoutAllowed(summary) {
  const timeline = summary.timeline.map((bucket) => ({ ...bucket, allowed: null }));
  return { ...summary, allowed_requests: null, timeline };
}
