import { useEffect, useRef, useState } from "preact/hooks";
import { rangeBetween } from "../events/selection.js";
import { dayAndMinute, duration, minute, number } from "../lib/format.js";
import { html } from "../lib/html.js";
import { go, pushQuery, route } from "../lib/route.js";
import { Card } from "../ui/layout.js";
import { Chart } from "./Chart.js";

/** @param {{summary: Api.Summary}} props */
export function Timeline({ summary }) {
  const frame = useRef(/** @type {HTMLElement | null} */ (null));
  const chart = useRef(/** @type {Chart | null} */ (null));
  const [pointed, setPointed] = useState(/** @type {import("./Chart.js").Pointed | null} */ (null));

  useEffect(() => {
    chart.current = new Chart(/** @type {HTMLElement} */ (frame.current), {
      onPoint: setPointed,
      onZoom: (from, to) => pushQuery(rangeBetween(from, to)),
      onPick: (from, to) => go("/events", { ...route.value.query, ...rangeBetween(from, to) }),
    });
    return () => chart.current?.destroy();
  }, []);
  useEffect(() => chart.current?.show(summary), [summary]);

  const step = duration(summary.bucket_seconds).replace(/ 0.$/, "");
  const legend = html`
    <div class="row legend">
      <span class="from-tablet">Drag to zoom, click for the events</span>
      ${
        summary.allowed_requests !== null &&
        html`
          <span class="dot allowed">Allowed</span>
        `
      }
      <span class="dot refused">Refused</span>
      ${
        onlyEvents(summary) &&
        html`
          <span class="dot logged">Logged</span>
        `
      }
    </div>
  `;
  const bucket = pointed && summary.timeline[pointed.index];
  return html`
    <${Card} title="Requests per ${step === "1m" ? "minute" : step}" aside=${legend}>
      <div class="timeline" role="img" aria-label="Allowed and refused requests over time">
        <div ref=${frame} />
        ${
          bucket &&
          html`
            <${Tooltip} bucket=${bucket} seconds=${summary.bucket_seconds} ...${pointed} />
          `
        }
      </div>
    <//>
  `;
}

/**
 * Logged requests are among the allowed ones, so they are drawn only when those are not.
 *
 * @param {Api.Summary} summary
 */
function onlyEvents(summary) {
  return summary.allowed_requests === null && summary.logged_events > 0;
}

/** @param {{bucket: Api.Bucket, seconds: number, left: number, flipped: boolean}} props */
function Tooltip({ bucket, seconds, left, flipped }) {
  const end = Date.parse(bucket.time) + seconds * 1000;
  const lines = [
    { tone: "allowed", name: "Allowed", count: bucket.allowed },
    { tone: "refused", name: "Refused", count: bucket.blocked },
    { tone: "logged", name: "Logged", count: bucket.logged || null },
  ];
  return html`
    <div class="tooltip ${flipped ? "flipped" : ""}" style=${{ left: `${left}px` }}>
      <small>${`${dayAndMinute(bucket.time)} to ${minute(end)}`}</small>
      ${lines.map(
        ({ tone, name, count }) =>
          count !== null &&
          html`
            <span class="dot ${tone}">${name}</span>
            <strong>${number(count)}</strong>
          `,
      )}
    </div>
  `;
}
