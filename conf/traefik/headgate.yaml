# UNTESTED: unlike the snippets for nginx and Caddy, no test runs this one against Traefik.
#
# Dynamic configuration for the file provider. Add `headgate@file` to a router's middlewares.

http:
  middlewares:
    headgate:
      forwardAuth:
        address: http://127.0.0.1:8082/check
        # Set to true, it could let a client describe its own request.
        trustForwardHeader: false
