paths:
  /api/rate-rules:
    get:
      summary: The draft's rules
      responses:
        "200":
          description: The rules, in order.
          content:
            application/json:
              schema: {type: array, items: {$ref: "#/components/schemas/Rule"}}
        default: {$ref: "#/components/responses/Error"}
    post:
      summary: Add a rule to the draft
      parameters:
        - {$ref: "#/components/parameters/IfMatch"}
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Rule"}
      responses:
        "201":
          description: The rule as stored.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Rule"}
        default: {$ref: "#/components/responses/Error"}
  /api/rate-rules/{id}:
    get:
      summary: One rule of the draft
      parameters:
        - {$ref: "#/components/parameters/Rule"}
      responses:
        "200":
          description: The rule.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Rule"}
        default: {$ref: "#/components/responses/Error"}
    put:
      summary: Replace a rule of the draft
      parameters:
        - {$ref: "#/components/parameters/Rule"}
        - {$ref: "#/components/parameters/IfMatch"}
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Rule"}
      responses:
        "200":
          description: The rule as stored.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Rule"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      summary: Remove a rule from the draft
      parameters:
        - {$ref: "#/components/parameters/Rule"}
        - {$ref: "#/components/parameters/IfMatch"}
      responses:
        "200":
          description: It is removed.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Status"}
        default: {$ref: "#/components/responses/Error"}
components:
  parameters:
    Rule:
      name: id
      in: path
      required: true
      description: The rule's id, its name, or service/name.
      schema: {type: string}
  schemas:
    Status:
      type: object
      required: [status]
      properties:
        status: {type: string}
    Rule:
      type: object
      description: The commonest fields. docs/policy.md has them all.
      required: [name]
      additionalProperties: true
      properties:
        id: {type: string}
        name: {type: string}
        description: {type: string}
        service: {type: string, default: "*"}
        enabled: {type: boolean, default: true}
        priority: {type: integer, minimum: 0, maximum: 999}
        conditions:
          type: array
          items:
            type: object
            required: [field, operator]
            properties:
              field: {type: string, example: path}
              operator: {type: string, example: begins_with}
              value: {example: /api/}
        group_operator: {type: string, example: and}
        when: {type: string, example: http.request.method eq "POST"}
        key: {type: string, default: client_ip}
        events: {type: integer, minimum: 1}
        window: {type: string, example: 1m}
        algorithm: {type: string, enum: [sliding_window, token_bucket, fixed_window, concurrency]}
        action: {type: string, enum: [deny, block, challenge, log_only, allow]}
        ban: {type: string, example: 15m}
        override: {$ref: "#/components/schemas/Override"}
        created_at: {type: string, format: date-time, readOnly: true}
        updated_at: {type: string, format: date-time, readOnly: true}
