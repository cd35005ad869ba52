import { compact, number, percent, plural } from "../lib/format.js";
import { html } from "../lib/html.js";
import { link } from "../lib/route.js";

/** @param {{summary: Api.Summary, selection: import("../lib/route.js").Query}} props */
export function Totals({ summary, selection }) {
  const { allowed_requests: allowed, blocked_events: refused } = summary;
  const requests = (allowed ?? 0) + refused;

  /** @type {(type: string, operator?: string) => string} */
  const events = (type, operator) =>
    link("/events", { ...selection, event_type: type, event_type_op: operator });
  /** @param {number} count */
  const ofRefusals = (count) => `${percent(count, refused)} of refusals`;
  /** @param {number} count */
  const ofRequests = (count) =>
    allowed === null ? "In this selection" : `${percent(count, requests)} of requests`;
  const blocked = summary.policy_events + summary.banned;

  return html`
    <section class="card totals" aria-label="Totals">
      <${Total}
        name="Allowed"
        count=${allowed}
        note=${allowed === null ? "Not counted by filter" : ofRequests(allowed)}
      />
      <${Total}
        name="Refused"
        count=${refused}
        note=${ofRequests(refused)}
        href=${selection.event_type ? link("/events", selection) : events("logged", "neq")}
      />
      <${Total}
        name="Rate limited"
        count=${summary.rate_limited}
        note=${ofRefusals(summary.rate_limited)}
        href=${events("rate_limited")}
      />
      <${Total}
        name="Blocked or banned"
        count=${blocked}
        note=${ofRefusals(blocked)}
        href=${events("policy_block,banned", "in")}
      />
      <${Total}
        name="Challenged"
        count=${summary.challenged}
        note=${ofRefusals(summary.challenged)}
        href=${events("challenged")}
      />
      <${Total}
        name="Logged only"
        count=${summary.logged_events}
        note="Over a limit, let through"
        href=${events("logged")}
      />
    </section>
  `;
}

/** @param {{name: string, count: number | null, note: string, href?: string}} props */
function Total({ name, count, note, href }) {
  const text = count === null ? "–" : count < 10_000_000 ? number(count) : compact(count);
  return html`
    <${href ? "a" : "div"}
      class="total"
      href=${href}
      title=${count === null ? undefined : plural(count, "request")}
    >
      <span>${name}</span>
      <strong>${text}</strong>
      <small class="clipped">${note}</small>
    <//>
  `;
}
