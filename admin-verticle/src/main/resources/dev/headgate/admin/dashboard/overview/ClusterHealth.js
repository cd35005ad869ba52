import { capitalised, plural } from "../lib/format.js";
import { html } from "../lib/html.js";
import { useResource } from "../lib/resource.js";
import { Badge, Card } from "../ui/layout.js";
import { Loaded } from "../ui/states.js";

export function ClusterHealth() {
  const cluster = useResource("cluster", 5000);
  /** @type {Api.Node[]} */
  const nodes = cluster.data?.nodes ?? [];
  const newest = Math.max(...nodes.map((node) => node.revision ?? 0));
  const items = nodes.map((node) => {
    const [tone, health] = cluster.error ? ["", "Unknown"] : healthOf(node, newest);
    return html`
      <li key=${node.name}>
        <div class="two-lines">
          <span>${node.name}</span>
          <small>${`Revision ${node.revision ?? "unknown"} · ${node.roles.join(", ")}`}</small>
        </div>
        <${Badge} tone=${tone}>${health}<//>
      </li>
    `;
  });
  /** @type {string[]} */
  const missingNames = cluster.data?.missing ?? [];
  const missing = missingNames.map(
    (name) => html`
      <li key=${name}>
        <div class="two-lines">
          <span>${name}</span>
          <small>Crashed, or cut off</small>
        </div>
        <${Badge} tone="bad">Missing<//>
      </li>
    `,
  );
  return html`
    <${Card}
      title="Cluster"
      aside=${
        cluster.data &&
        html`
          <small>${plural(nodes.length, "node")}</small>
        `
      }
    >
      <${Loaded} resource=${cluster}>
        ${() => html`
          <ul class="nodes">
            ${[...items, ...missing]}
          </ul>
        `}
      <//>
    <//>
  `;
}

/**
 * @param {Api.Node} node
 * @param {number} newest the highest revision in the cluster
 */
function healthOf(node, newest) {
  if (node.state !== "ready") {
    return [node.state === "unreachable" ? "bad" : "warn", capitalised(node.state)];
  }
  if (node.degraded) {
    return ["bad", "Degraded"];
  }
  if (node.disk_error) {
    return ["bad", "Bad disk"];
  }
  return node.revision === newest ? ["good", "Healthy"] : ["warn", "Behind"];
}
