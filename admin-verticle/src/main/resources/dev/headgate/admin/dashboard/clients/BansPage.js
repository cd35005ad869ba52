import { write } from "../lib/api.js";
import { capitalised, number } from "../lib/format.js";
import { html } from "../lib/html.js";
import { useResource } from "../lib/resource.js";
import { link, replaceQuery, withQuery } from "../lib/route.js";
import { mayEdit } from "../lib/session.js";
import { Button } from "../ui/buttons.js";
import { openDialog } from "../ui/Dialog.js";
import { Input } from "../ui/inputs.js";
import { Card, Page } from "../ui/layout.js";
import { Empty, Loaded } from "../ui/states.js";
import { actionsColumn, PagedTable } from "../ui/Table.js";
import { TimeLeft } from "../ui/TimeLeft.js";
import { report } from "../ui/toasts.js";
import { BanDialog } from "./BanDialog.js";
import { CLIENTS_TABS } from "./tabs.js";

const MOST = 1000;

/** @param {{query: import("../lib/route.js").Query}} props */
export function BansPage({ query: { search = "" } }) {
  const bans = useResource(withQuery("bans", { search, limit: MOST }), 5000);
  const add =
    mayEdit() &&
    html`
      <${Button} kind="primary" icon="ban" onClick=${() => openDialog(BanDialog, {})}>
        Ban an address
      <//>
    `;
  const empty = search
    ? html`
        <${Empty} title="No ban matches" />
      `
    : html`
        <${Empty}
          title="Nobody is banned"
          hint="Bans by rules and by operators are listed here until they lapse."
        />
      `;
  return html`
    <${Page} title="Clients" tabs=${CLIENTS_TABS} actions=${add}>
      <div class="toolbar">
        <${Input}
          type="search"
          aria-label="Search bans"
          placeholder="Search bans"
          value=${search}
          onValue=${(/** @type {string} */ text) => replaceQuery({ search: text })}
        />
        ${
          bans.data?.length === MOST &&
          html`
            <span class="muted">${`The newest ${number(MOST)}. Search to find others.`}</span>
          `
        }
      </div>
      <${Card} flush>
        <${Loaded} resource=${bans}>
          ${() => html`
            <${BanTable} bans=${bans.data} empty=${empty} />
          `}
        <//>
      <//>
    <//>
  `;
}

/** @param {{bans: Api.Ban[], empty?: Children}} props */
export function BanTable({ bans, empty }) {
  /** @param {Api.Ban} ban */
  const lift = ({ id }) =>
    report(write("DELETE", `bans/${encodeURIComponent(id)}`), "The ban is lifted");

  /** @type {(import("../ui/Table.js").Column<Api.Ban> | false)[]} */
  const columns = [
    {
      title: "Client",
      style: "mono",
      cell: ({ label, rule_id: rule }) => html`
        <a href=${link("/clients", { client: label, rule })}>${label}</a>
      `,
    },
    { title: "Banned from", style: "from-tablet", cell: ({ rule }) => rule ?? "Everything" },
    { title: "Reason", style: "muted from-tablet", cell: ({ reason }) => capitalised(reason) },
    {
      title: "Ends",
      style: "w-m",
      cell: ({ until }) => html`
        <${TimeLeft} until=${until} />
      `,
    },
    mayEdit() &&
      actionsColumn(
        "w-s",
        (ban) => html`
          <${Button} onClick=${() => lift(ban)}>Lift<//>
        `,
      ),
  ];
  return html`
    <${PagedTable}
      columns=${columns}
      rows=${bans}
      keyOf=${(/** @type {Api.Ban} */ ban) => ban.id}
      empty=${empty}
    />
  `;
}
