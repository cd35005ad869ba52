import { capitalised, dayAndMinute } from "../lib/format.js";
import { html } from "../lib/html.js";
import { useResource } from "../lib/resource.js";
import { mayEdit } from "../lib/session.js";
import { Button } from "../ui/buttons.js";
import { Dialog, openDialog } from "../ui/Dialog.js";
import { Badge, Card, Page } from "../ui/layout.js";
import { Empty, Loaded } from "../ui/states.js";
import { actionsColumn, PagedTable } from "../ui/Table.js";
import { Changes } from "./Changes.js";
import { openRollback } from "./ReleaseDialog.js";

export function HistoryPage() {
  const history = useResource("revisions");
  const inForce = history.data?.[0];

  /** @type {import("../ui/Table.js").Column<Api.Revision>[]} */
  const columns = [
    {
      title: "Revision",
      cell: (entry) => html`
        <div class="row">
          <button class="link" onClick=${() => openDialog(RevisionDialog, entry)}>
            ${`Revision ${entry.revision}`}
          </button>
          <span class="clipped">${capitalised(entry.note)}</span>
        </div>
      `,
    },
    { title: "Author", style: "w-l from-tablet", cell: ({ author }) => author },
    {
      title: "Deployed",
      style: "w-m muted from-tablet",
      cell: (entry) => dayAndMinute(entry.created_at),
    },
    actionsColumn("w-m", (entry) =>
      entry === inForce
        ? html`
            <${Badge} tone="good">In force<//>
          `
        : mayEdit() &&
          html`
            <${Button} onClick=${() => openRollback(entry.revision)}>Roll back<//>
          `,
    ),
  ];
  return html`
    <${Page} title="History">
      <${Card} flush>
        <${Loaded} resource=${history}>
          ${() => html`
            <${PagedTable}
              columns=${columns}
              rows=${history.data}
              keyOf=${(/** @type {Api.Revision} */ entry) => entry.revision}
              empty=${html`
                <${Empty} title="Nothing has been deployed yet" />
              `}
            />
          `}
        <//>
      <//>
    <//>
  `;
}

/** @param {Api.Revision} entry */
function RevisionDialog({ revision, author, note, created_at: time }) {
  const diff = useResource(`revisions/${revision}/diff`);
  return html`
    <${Dialog} title="What revision ${revision} changed" shape="wide">
      <div class="dialog-body stack">
        <p class="muted">${[dayAndMinute(time), author, note].filter(Boolean).join(" · ")}</p>
        <${Loaded} resource=${diff}>
          ${() => html`
            <${Changes} changes=${diff.data.changes} />
          `}
        <//>
      </div>
    <//>
  `;
}
