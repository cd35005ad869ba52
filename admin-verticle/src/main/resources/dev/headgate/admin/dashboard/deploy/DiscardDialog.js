import { read, write } from "../lib/api.js";
import { html } from "../lib/html.js";
import { FormDialog } from "../ui/Dialog.js";
import { toast } from "../ui/toasts.js";

/** @param {{tag?: string}} props the tag of the draft that was reviewed */
export function DiscardDialog({ tag }) {
  async function discard() {
    const deployed = await read("policy?deployed=true");
    await write("PUT", "policy", { body: deployed.data, ifMatch: tag });
    toast("The draft is the deployed policy again");
  }

  return html`
    <${FormDialog} title="Discard the changes?" verb="Discard" kind="danger" onSubmit=${discard}>
      <p>All undeployed changes are lost, whoever made them. Traffic is not affected.</p>
    <//>
  `;
}
