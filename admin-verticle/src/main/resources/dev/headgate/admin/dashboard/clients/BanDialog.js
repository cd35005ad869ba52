import { write } from "../lib/api.js";
import { html } from "../lib/html.js";
import { FormDialog } from "../ui/Dialog.js";
import { Field } from "../ui/inputs.js";
import { toast } from "../ui/toasts.js";
import { DURATIONS } from "./durations.js";

/** @param {{address?: string}} props */
export function BanDialog({ address }) {
  /** @param {Record<string, string>} fields */
  async function ban({ ip, duration, reason }) {
    await write("POST", "bans", { body: { ip, duration, reason: reason || undefined } });
    toast(`${ip} is banned`);
  }

  return html`
    <${FormDialog} title="Ban an address" verb="Ban now" kind="danger" onSubmit=${ban}>
      <p class="muted">Every request from it is refused, at once and on every node.</p>
      <div class="fields">
        <${Field} label="Address" name="ip" defaultValue=${address} required autofocus />
        <${Field} label="For" name="duration" options=${DURATIONS} />
        <${Field} label="Reason" name="reason" maxlength="500" wide />
      </div>
    <//>
  `;
}
