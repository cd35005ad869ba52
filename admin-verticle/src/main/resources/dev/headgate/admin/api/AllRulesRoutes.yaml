paths:
  /api/rate-rules/export:
    get:
      summary: The draft's rules and global settings
      responses:
        "200":
          description: What import takes.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Export"}
        default: {$ref: "#/components/responses/Error"}
  /api/rate-rules/import:
    post:
      summary: Replace all rules of the draft, or none
      parameters:
        - {$ref: "#/components/parameters/IfMatch"}
      requestBody:
        required: true
        content:
          application/json:
            schema: {oneOf: [{$ref: "#/components/schemas/Export"}, {type: array, items: {$ref: "#/components/schemas/Rule"}}]}
      responses:
        "200":
          description: How many rules there are now.
          content:
            application/json:
              schema: {type: object, properties: {status: {type: string}, imported: {type: integer}}}
        default: {$ref: "#/components/responses/Error"}
  /api/rate-rules/global:
    get:
      summary: The draft's global settings
      responses:
        "200":
          description: Those that are set.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Global"}
        default: {$ref: "#/components/responses/Error"}
    put:
      summary: Set the global settings that are named; null unsets one
      parameters:
        - {$ref: "#/components/parameters/IfMatch"}
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Global"}
      responses:
        "200":
          description: All that are set.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Global"}
        default: {$ref: "#/components/responses/Error"}
components:
  schemas:
    Global: {type: object, description: The global section of a policy.}
    Export:
      type: object
      required: [rules]
      properties:
        version: {type: integer}
        exported_at: {type: string, format: date-time}
        rules: {type: array, items: {$ref: "#/components/schemas/Rule"}}
        global: {$ref: "#/components/schemas/Global"}
