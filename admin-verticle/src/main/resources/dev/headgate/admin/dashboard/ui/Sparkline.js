import { html } from "../lib/html.js";

const HEIGHT = 20;

/** @param {{values: number[]}} props */
export function Sparkline({ values }) {
  const peak = Math.max(1, ...values);
  const bars = values.map((value, x) => {
    const height = value && Math.max(2, (value / peak) * HEIGHT);
    return `M${x + 0.5} ${HEIGHT}v${-height}`;
  });
  return html`
    <svg
      class="sparkline"
      viewBox="0 0 ${values.length} ${HEIGHT}"
      preserveAspectRatio="none"
      aria-hidden="true"
    >
      <path d=${bars.join("")} />
    </svg>
  `;
}
