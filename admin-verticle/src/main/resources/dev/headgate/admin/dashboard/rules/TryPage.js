import { html } from "../lib/html.js";
import { Page } from "../ui/layout.js";
import { RULES_TABS } from "./tabs.js";
import { TryRequest } from "./TryRequest.js";

export function TryPage() {
  return html`
    <${Page} title="Rules" tabs=${RULES_TABS}>
      <div class="narrow"><${TryRequest} /></div>
    <//>
  `;
}
