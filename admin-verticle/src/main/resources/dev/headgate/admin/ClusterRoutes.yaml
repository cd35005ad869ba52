paths:
  /api/cluster:
    get:
      summary: The nodes of the cluster, oldest first, as the answering node sees them
      responses:
        "200":
          description: The nodes. A lone node lists itself.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Cluster"}
        default: {$ref: "#/components/responses/Error"}
components:
  schemas:
    Cluster:
      type: object
      required: [cluster_id, clustered, answered_by, nodes]
      properties:
        cluster_id: {type: string}
        clustered: {type: boolean, description: False for a node that nobody can join.}
        answered_by: {type: string, description: The name of the node that was asked.}
        nodes:
          type: array
          items: {$ref: "#/components/schemas/ClusterNode"}
        missing:
          type: array
          description: The names of nodes that crashed or were cut off in the last 15 minutes, and have not returned. Absent if the node runs 0.1.0.
          items: {type: string}
    ClusterNode:
      type: object
      required: [name, roles, revision, degraded, state]
      properties:
        name: {type: string}
        roles:
          type: array
          items: {type: string, enum: [admin, analytics, limiter, rules]}
        revision: {type: integer, nullable: true, description: "The one in force: 0 before the first, null if the node is unreachable."}
        degraded: {type: boolean, description: "Some counters have no owner that answers the node, or it is unreachable."}
        disk_error: {type: string, nullable: true, description: "The folder that the node cannot write to, and why. Absent if the node is unreachable or runs 0.1.0."}
        state: {type: string, enum: [starting, ready, draining, unreachable]}
