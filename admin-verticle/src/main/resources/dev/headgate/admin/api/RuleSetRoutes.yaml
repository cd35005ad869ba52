paths:
  /api/ruleset:
    get:
      summary: The draft's Wafflex rule set
      responses:
        "200":
          description: The rule set; empty if there is none.
          content:
            application/json:
              schema: {type: object}
        default: {$ref: "#/components/responses/Error"}
  /api/ruleset/{kind}:
    get:
      summary: The rule set's parts of one kind
      parameters:
        - {$ref: "#/components/parameters/RuleSetKind"}
      responses:
        "200":
          description: The parts, by name.
          content:
            application/json:
              schema:
                type: object
                additionalProperties: {$ref: "#/components/schemas/RuleSetPart"}
        default: {$ref: "#/components/responses/Error"}
  /api/ruleset/{kind}/{name}:
    get:
      summary: One part of the rule set
      parameters:
        - {$ref: "#/components/parameters/RuleSetKind"}
        - {$ref: "#/components/parameters/RuleSetName"}
      responses:
        "200": {$ref: "#/components/responses/RuleSetPart"}
        default: {$ref: "#/components/responses/Error"}
    put:
      summary: Add a part to the draft's rule set, or replace it
      parameters:
        - {$ref: "#/components/parameters/RuleSetKind"}
        - {$ref: "#/components/parameters/RuleSetName"}
        - {$ref: "#/components/parameters/IfMatch"}
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/RuleSetPart"}
      responses:
        "200": {$ref: "#/components/responses/RuleSetPart"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      summary: Remove a part from the draft's rule set
      description: Answers 409 while another part refers to it.
      parameters:
        - {$ref: "#/components/parameters/RuleSetKind"}
        - {$ref: "#/components/parameters/RuleSetName"}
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
    RuleSetKind:
      name: kind
      in: path
      required: true
      schema: {type: string, enum: [limits, lists, rules, phases]}
    RuleSetName:
      name: name
      in: path
      required: true
      schema: {type: string}
  responses:
    RuleSetPart:
      description: The part as stored.
      content:
        application/json:
          schema: {$ref: "#/components/schemas/RuleSetPart"}
  schemas:
    RuleSetPart:
      description: A limit, a list, a rule, or the lists of a phase, as Wafflex writes it.
      example: {interval: 1m, limit: 100}
