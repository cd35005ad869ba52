import { html } from "../lib/html.js";

/**
 * A bar that repeats a number beside it.
 *
 * @param {{share: number, tone: string}} props
 */
export function Meter({ share, tone }) {
  const width = `${Math.min(1, share) * 100}%`;
  return html`
    <span class="meter ${tone}" aria-hidden="true"><span style=${{ width }} /></span>
  `;
}
