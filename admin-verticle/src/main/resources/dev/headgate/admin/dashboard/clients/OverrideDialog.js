import { rulePath, write } from "../lib/api.js";
import { html } from "../lib/html.js";
import { FormDialog, openDialog } from "../ui/Dialog.js";
import { Field } from "../ui/inputs.js";
import { announce } from "../ui/toasts.js";
import { DURATIONS } from "./durations.js";

const EFFECTS = [
  ["log_only", "Log only"],
  ["off", "Switch it off"],
  ["on", "Switch it on"],
  ["challenge", "Challenge"],
  ["deny", "Rate limit"],
  ["block", "Block"],
];

/** @param {Api.Rule} rule */
export function openOverride(rule) {
  openDialog(OverrideDialog, { rule });
}

/** @param {{rule: Api.Rule}} props */
function OverrideDialog({ rule }) {
  /** @param {Record<string, string>} fields */
  async function override({ effect, duration, note }) {
    const change =
      effect === "on" || effect === "off" ? { enabled: effect === "on" } : { action: effect };
    const body = { ...change, duration, note: note || undefined };
    announce(
      await write("POST", `${rulePath(rule.id)}/override`, { body }),
      "The override is in force",
    );
  }

  return html`
    <${FormDialog} title="Override “${rule.name}”" verb="Override now" onSubmit=${override}>
      <p class="muted">
        It takes effect at once on every node, and lapses by itself. Other changes in the draft stay
        undeployed.
      </p>
      <div class="fields">
        <${Field} label="Instead" name="effect" options=${EFFECTS} autofocus />
        <${Field} label="For" name="duration" options=${DURATIONS} />
        <${Field} label="Note" name="note" maxlength="300" wide />
      </div>
    <//>
  `;
}
