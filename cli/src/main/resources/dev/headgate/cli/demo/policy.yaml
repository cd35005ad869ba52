global:
  # The sample clients all connect from this machine, and say in headers who and where they are.
  trusted_proxies: [127.0.0.1]
  country_header: X-Country

access:
  allow:
    - {ip: 192.0.2.250, note: Uptime monitor}
  deny:
    - {ip: 198.51.100.240/28, note: Comment spam}

rules:
  - name: per-client
    events: 100
    window: 1m

  - name: failed-logins
    conditions:
      - {field: path, operator: eq, value: /login}
      - {field: method, operator: eq, value: POST}
    count_when: http.response.code in {401 403}
    events: 5
    window: 1m
    ban: 5m

  - name: api-keys
    service: api.example.com
    key: header:X-API-Key
    algorithm: token_bucket
    events: 20
    window: 1m
    burst: 5

  - name: searches
    conditions:
      - {field: path, operator: begins_with, value: /search}
    events: 6
    window: 1m
    action: log_only

  - name: checkout-bots
    when: http.request.uri.path eq "/checkout" and http.user_agent contains "Headless"
    action: challenge

  - name: scanners
    conditions:
      - {field: path, operator: begins_with, value: /.}
      - {field: path, operator: ends_with, value: .php}
    group_operator: or
    action: block
