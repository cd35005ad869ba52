import { plural } from "../lib/format.js";
import { html } from "../lib/html.js";
import { mayEdit } from "../lib/session.js";
import { Button } from "../ui/buttons.js";
import { Icon } from "../ui/Icon.js";
import { openDeploy } from "./ReleaseDialog.js";

const MOST_NAMES = 8;

/** @param {{changes: Api.Change[]}} props */
export function DeployBar({ changes }) {
  const names = changes.slice(0, MOST_NAMES).map((change) => change.name ?? change.path);
  return (
    changes.length > 0 &&
    html`
      <section class="bar info" aria-label="Undeployed changes">
        <${Icon} name="upload" />
        <strong>${plural(changes.length, "undeployed change")}</strong>
        <div class="grow"><span class="muted clipped from-tablet">${names.join(", ")}</span></div>
        <${Button} kind="primary" onClick=${openDeploy}>
          ${mayEdit() ? "Review and deploy" : "Review"}
        <//>
      </section>
    `
  );
}
