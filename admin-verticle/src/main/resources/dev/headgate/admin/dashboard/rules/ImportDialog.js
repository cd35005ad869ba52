import { useState } from "preact/hooks";
import { call, write } from "../lib/api.js";
import { plural } from "../lib/format.js";
import { html } from "../lib/html.js";
import { withQuery } from "../lib/route.js";
import { useTask } from "../lib/task.js";
import { FormDialog } from "../ui/Dialog.js";
import { Field } from "../ui/inputs.js";
import { Badge, Notice } from "../ui/layout.js";
import { Failure } from "../ui/states.js";
import { toast } from "../ui/toasts.js";

const MODES = [
  ["", "Add to the draft"],
  ["true", "Replace the whole draft"],
];
const FINDINGS = { lost: ["bad", "Left out"], warning: ["warn", "Warning"], note: ["", "Note"] };

/**
 * @typedef {object} Preview
 * @property {string} format
 * @property {number} imported
 * @property {{kind: keyof typeof FINDINGS, line?: number, message: string}[]} findings
 */

export function ImportDialog() {
  const [preview, setPreview] = useState(/** @type {Preview | null} */ (null));
  const [file, setFile] = useState(/** @type {Blob | undefined} */ (undefined));
  const [replace, setReplace] = useState("");
  const reading = useTask();
  const lossy = preview?.findings.some(({ kind }) => kind === "lost");

  /**
   * @param {Blob | undefined} body
   * @param {string} mode
   */
  function look(body, mode) {
    setFile(body);
    setReplace(mode);
    setPreview(null);
    const path = withQuery("policy/import", { replace: mode, partial: "true", dry_run: "true" });
    reading.run(async () => body && setPreview(await (await call("POST", path, { body })).json()));
  }

  async function save() {
    // Limits are left out only if the preview has said which.
    const path = withQuery("policy/import", { replace, partial: lossy ? "true" : null });
    const { imported } = await write("POST", path, { body: file });
    toast(`${plural(imported, "rule")} imported into the draft`);
  }

  return html`
    <${FormDialog}
      title="Import rules"
      verb=${lossy ? "Import the rest" : "Import"}
      onSubmit=${save}
    >
      <${Field}
        label="File"
        type="file"
        hint="A Headgate policy or export, or rules for nginx, Caddy, Cloudflare, wafctl, PAW or Wafflex."
        onChange=${(/** @type {{target: HTMLInputElement}} */ { target }) => look(target.files?.[0], replace)}
        required
        autofocus
      />
      <${Field}
        label="How"
        options=${MODES}
        value=${replace}
        onValue=${(/** @type {string} */ mode) => look(file, mode)}
        hint="Nothing changes for traffic until you deploy."
      />
      <${Failure} error=${reading.error} />
      ${
        preview &&
        html`
          <${Findings} ...${preview} />
        `
      }
    <//>
  `;
}

/** @param {Preview} preview */
function Findings({ format, imported, findings }) {
  return html`
    <${Notice} tone=${imported > 0 ? "good" : "warn"}>
      ${`${plural(imported, "rule")} found, in the ${format} format.`}
    <//>
    ${
      findings.length > 0 &&
      html`
        <ul class="steps">
          ${findings.map(
            ({ kind, line, message }) => html`
              <li>
                <span>${line ? `Line ${line}: ${message}` : message}</span>
                <${Badge} tone=${FINDINGS[kind][0]}>${FINDINGS[kind][1]}<//>
              </li>
            `,
          )}
        </ul>
      `
    }
  `;
}
