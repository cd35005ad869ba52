paths:
  /api/overrides:
    get:
      summary: The overrides and allowances that have yet to lapse
      responses:
        "200":
          description: Each rule comes with its id and name.
          content:
            application/json:
              schema: {type: object, properties: {rules: {type: array, items: {$ref: "#/components/schemas/Override"}}, addresses: {type: array, items: {$ref: "#/components/schemas/Allowance"}}}}
        default: {$ref: "#/components/responses/Error"}
  /api/rate-rules/{id}/override:
    post:
      summary: Change a deployed rule at once, for a while
      parameters:
        - {$ref: "#/components/parameters/Rule"}
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Override"}
      responses:
        "200":
          description: The revision in force, and who enforces it.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Deployment"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      summary: End an override now
      parameters:
        - {$ref: "#/components/parameters/Rule"}
      responses:
        "200":
          description: The revision in force, and who enforces it.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Deployment"}
        default: {$ref: "#/components/responses/Error"}
  /api/access/allow:
    post:
      summary: Let an address past the rules at once, for a while
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Allowance"}
      responses:
        "200":
          description: The revision in force, and who enforces it.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Deployment"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      summary: End an allowance now
      parameters:
        - {name: ip, in: query, required: true, description: "The address or range.", schema: {type: string}}
      responses:
        "200":
          description: The revision in force, and who enforces it.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Deployment"}
        default: {$ref: "#/components/responses/Error"}
components:
  schemas:
    Override:
      type: object
      properties:
        action: {type: string, enum: [deny, block, challenge, log_only, allow]}
        enabled: {type: boolean}
        until: {type: string, format: date-time}
        duration: {type: string, example: 30m, writeOnly: true, description: In place of until.}
        note: {type: string}
        author: {type: string, readOnly: true}
    Allowance:
      type: object
      required: [ip]
      properties:
        ip: {type: string, example: 192.0.2.7}
        rules: {type: array, items: {type: string}, description: "The rules to skip; all, if left out."}
        service: {type: string}
        until: {type: string, format: date-time}
        duration: {type: string, example: 30m, writeOnly: true, description: In place of until.}
        note: {type: string}
        author: {type: string, readOnly: true}
