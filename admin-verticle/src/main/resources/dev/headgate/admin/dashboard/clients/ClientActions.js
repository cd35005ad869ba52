import { ask, read, write } from "../lib/api.js";
import { html } from "../lib/html.js";
import { withQuery } from "../lib/route.js";
import { mayEdit } from "../lib/session.js";
import { Button } from "../ui/buttons.js";
import { closeDialog, openDialog } from "../ui/Dialog.js";
import { report } from "../ui/toasts.js";
import { BanDialog } from "./BanDialog.js";

/** @param {{address: string}} props */
export function ClientActions({ address }) {
  function onAllow() {
    closeDialog();
    report(allow(address), `${address} is allowed for an hour`);
  }

  return (
    mayEdit() &&
    html`
      <${Button} icon="check" onClick=${onAllow}>Allow for an hour<//>
      <${Button} icon="ban" onClick=${() => openDialog(BanDialog, { address })}>Ban<//>
    `
  );
}

/**
 * Bans on an address and the deny list come before allowances, so it says if they still refuse.
 *
 * @param {string} ip
 * @returns {Promise<Partial<Api.Deployment>>}
 */
async function allow(ip) {
  const deployment = await write("POST", "access/allow", { body: { ip, duration: "1h" } });
  const also = deployment.status === "partial" ? `; ${deployment.message}` : "";
  /** @type {Api.Ban[]} */
  const bans = (await read(withQuery("bans", { search: ip }))).data;
  if (bans.some(({ label, rule }) => label === ip && !rule)) {
    return {
      status: "partial",
      message: `${ip} is allowed, but stays out until its ban is lifted${also}`,
    };
  }
  const { allowed } = await ask("explain", { url: "/", ip: ip.replace(/\/\d+$/, "") });
  return allowed
    ? deployment
    : { status: "partial", message: `${ip} is allowed, but the deny list still refuses it${also}` };
}
