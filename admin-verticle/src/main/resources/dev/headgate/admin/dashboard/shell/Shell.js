import { useEffect, useErrorBoundary, useRef } from "preact/hooks";
import { OverrideBars } from "../clients/OverrideBars.js";
import { DeployBar } from "../deploy/DeployBar.js";
import { connected, refresh } from "../lib/api.js";
import { html } from "../lib/html.js";
import { useResource } from "../lib/resource.js";
import { route } from "../lib/route.js";
import { useStore } from "../lib/store.js";
import { Button } from "../ui/buttons.js";
import { closeDialog, DialogOutlet } from "../ui/Dialog.js";
import { Icon } from "../ui/Icon.js";
import { Empty } from "../ui/states.js";
import { Toasts } from "../ui/toasts.js";
import { PAGES } from "./pages.js";
import { Sidebar } from "./Sidebar.js";

const WATCH_MILLIS = 3000;

export function Shell() {
  const { path, query } = useStore(route);
  const online = useStore(connected);
  const diff = useResource("policy/diff", WATCH_MILLIS);
  useRefreshOnChange(diff.data && `${diff.data.revision} ${diff.tag} ${Boolean(diff.error)}`);
  useEffect(() => closeDialog, []);

  const main = useRef(/** @type {HTMLElement | null} */ (null));
  useEffect(() => {
    scrollTo(0, 0);
    main.current?.focus({ preventScroll: true });
  }, [path]);

  return html`
    <div class="shell">
      <${Sidebar} path=${path} revision=${diff.data?.revision} online=${online} />
      <div class="workspace">
        <div class="bars">
          ${
            !online &&
            html`
              <div class="bar bad" role="alert">
                <${Icon} name="alert" />
                Connection lost. What you see may be out of date. Trying again…
              </div>
            `
          }
          <${OverrideBars} />
          <${DeployBar} changes=${diff.data?.changes ?? []} />
        </div>
        <main ref=${main} tabindex="-1">
          <${CurrentPage} key=${path} path=${path} query=${query} />
        </main>
      </div>
    </div>
    <${DialogOutlet} />
    <${Toasts} />
  `;
}

/** @param {{path: string, query: import("../lib/route.js").Query}} props */
function CurrentPage({ path, query }) {
  const [fault] = useErrorBoundary(reportError);
  const page = PAGES.get(path);
  if (page && !fault) {
    return html`
      <${page} query=${query} />
    `;
  }
  return html`
    <${Empty}
      title=${fault ? "This page could not be shown" : "There is no such page"}
      hint=${fault?.message}
    >
      <${Button} href="#/">Go to the overview<//>
    <//>
  `;
}

/**
 * Has every page read again when somebody else edits or deploys, and when the node is back.
 *
 * @param {string | undefined} version
 */
function useRefreshOnChange(version) {
  const seen = useRef(version);
  useEffect(() => {
    if (seen.current !== undefined && seen.current !== version) {
      refresh();
    }
    seen.current = version;
  }, [version]);
}
