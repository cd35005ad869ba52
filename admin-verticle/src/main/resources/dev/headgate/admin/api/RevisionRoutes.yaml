paths:
  /api/revisions:
    get:
      summary: The history
      parameters:
        - {name: limit, in: query, description: "At most this many.", schema: {type: integer}}
      responses:
        "200":
          description: Newest first; the first is in force.
          content:
            application/json:
              schema: {type: array, items: {$ref: "#/components/schemas/Revision"}}
        default: {$ref: "#/components/responses/Error"}
  /api/revisions/{n}:
    get:
      summary: One revision, with its policy
      parameters:
        - {$ref: "#/components/parameters/Revision"}
      responses:
        "200":
          description: The revision.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Revision"}
        default: {$ref: "#/components/responses/Error"}
  /api/revisions/{n}/diff:
    get:
      summary: What a revision changed
      parameters:
        - {$ref: "#/components/parameters/Revision"}
        - {name: against, in: query, description: "Another revision than the one before it.", schema: {type: integer}}
      responses:
        "200":
          description: The changes.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Diff"}
        default: {$ref: "#/components/responses/Error"}
  /api/revisions/{n}/rollback:
    post:
      summary: Deploy an old revision as a new one
      parameters:
        - {$ref: "#/components/parameters/Revision"}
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
    Revision: {name: "n", in: path, required: true, schema: {type: integer}}
  schemas:
    Revision:
      type: object
      required: [revision, created_at, author, note, content_hash]
      properties:
        revision: {type: integer}
        created_at: {type: string, format: date-time}
        author: {type: string}
        note: {type: string}
        content_hash: {type: string}
        bytes: {type: integer}
        policy: {$ref: "#/components/schemas/Policy"}
        files: {type: object, description: The SHA-256 of each file that it carries., additionalProperties: {type: string}}
