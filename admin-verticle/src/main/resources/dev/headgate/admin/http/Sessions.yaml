paths:
  /api/session:
    post:
      summary: Trade the token for a browser's session
      description: Sets a cookie. A request with that cookie, and the proof in Headgate-Session, needs no token.
      requestBody:
        required: false
        content:
          application/json:
            schema: {type: object, properties: {name: {type: string, description: The author of the session's changes.}}}
      responses:
        "200":
          description: The session.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Session"}
        default: {$ref: "#/components/responses/Error"}
    delete:
      summary: Remove the session's cookie
      responses:
        "200":
          description: The browser is signed out.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Status"}
        default: {$ref: "#/components/responses/Error"}
components:
  schemas:
    Session:
      type: object
      required: [access, name, expires_at, proof]
      properties:
        access: {type: string, enum: [admin, viewer]}
        name: {type: string}
        expires_at: {type: string, format: date-time}
        proof: {type: string}
