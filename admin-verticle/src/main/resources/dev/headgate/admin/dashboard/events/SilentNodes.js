import { html } from "../lib/html.js";
import { Notice } from "../ui/layout.js";

/** @param {{names?: string[]}} props */
export function SilentNodes({ names = [] }) {
  const text = `Events are missing here, since these nodes do not answer: ${names.join(", ")}.`;
  return (
    names.length > 0 &&
    html`
      <${Notice} tone="warn">${text}<//>
    `
  );
}
