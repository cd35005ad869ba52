import { useEffect, useRef } from "preact/hooks";
import { Change } from "../deploy/Changes.js";
import { html } from "../lib/html.js";
import { Button } from "../ui/buttons.js";
import { Notice } from "../ui/layout.js";

/** @param {{edit: ReturnType<typeof import("./edit.js").useEdit>, name: string}} props */
export function Conflict({ edit: { base, theirs, changes, startFrom }, name }) {
  const element = useRef(/** @type {HTMLElement | null} */ (null));
  useEffect(() => element.current?.focus(), [theirs]);
  return (
    theirs &&
    html`
      <div ref=${element} tabindex="-1">
        <${Notice} tone="warn">
          <strong>Not saved: somebody else has changed this meanwhile.</strong>
          <${Change} change=${{ op: "changed", name, before: base.data, after: theirs.data }} />
          <div class="row">
            <${Button} onClick=${() => startFrom(theirs, changes)}>Put my changes on top<//>
            <${Button} onClick=${() => startFrom(theirs)}>Drop my changes<//>
          </div>
        <//>
      </div>
    `
  );
}
