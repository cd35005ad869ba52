paths:
  /api/policy:
    get:
      summary: The whole draft
      parameters:
        - {name: deployed, in: query, description: "Give the deployed policy instead.", schema: {type: boolean}}
      responses:
        "200":
          description: The policy.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Policy"}
        default: {$ref: "#/components/responses/Error"}
    put:
      summary: Replace the whole draft
      parameters:
        - {$ref: "#/components/parameters/IfMatch"}
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Policy"}
      responses:
        "200":
          description: The draft as stored.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Policy"}
        default: {$ref: "#/components/responses/Error"}
  /api/policy/diff:
    get:
      summary: What a deploy would change
      responses:
        "200":
          description: The changes. The ETag is the draft's.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Diff"}
        default: {$ref: "#/components/responses/Error"}
  /api/rate-rules/deploy:
    post:
      summary: Make the draft the next revision
      parameters:
        - {$ref: "#/components/parameters/IfMatch"}
      requestBody:
        required: false
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Note"}
      responses:
        "200":
          description: The revision in force, and who enforces it.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Deployment"}
        default: {$ref: "#/components/responses/Error"}
components:
  parameters:
    IfMatch:
      name: If-Match
      in: header
      description: An ETag of the draft, or of the part that is edited. The call fails with 412 if that has changed.
      schema: {type: string}
  schemas:
    Policy: {type: object, description: "A policy, as docs/policy.md describes it."}
    Note:
      type: object
      properties:
        note: {type: string, maxLength: 500}
    Diff:
      type: object
      required: [revision, changed, changes]
      properties:
        revision: {type: integer}
        against: {type: integer, nullable: true}
        changed: {type: boolean}
        changes:
          type: array
          items:
            type: object
            required: [op, section, path]
            properties:
              op: {type: string, enum: [added, removed, changed, reordered]}
              section: {type: string, example: global}
              path: {type: string, example: global.jitter}
              id: {type: string, description: Of a rule.}
              name: {type: string, description: Of a rule.}
              fields: {type: array, items: {type: string}, description: Those of a changed rule that differ.}
              before: {}
              after: {}
    Deployment:
      type: object
      required: [status, message, revision, changed, nodes, files, reloaded, timestamp]
      properties:
        status: {type: string, enum: [deployed, partial], description: "`partial` if a node refused the revision, is silent or is missing, or an export failed."}
        message: {type: string}
        revision: {type: integer}
        changed: {type: boolean, description: False if no new revision was needed.}
        nodes:
          type: array
          items:
            type: object
            required: [name, enforced]
            properties:
              name: {type: string}
              enforced: {type: boolean}
              problem: {type: string}
        files: {type: array, items: {type: string}}
        reloaded: {type: boolean}
        timestamp: {type: string, format: date-time}
