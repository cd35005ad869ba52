# A web site with a login, an admin area, exports and webhooks.
#   headgate run --upstream http://127.0.0.1:3000 --policy conf/examples/site.yaml
# Paths are compared as folded_path, so /LOGIN, //login and /login;x are all /login.
version: 1

lists:
  # Put in the ranges that your payment or mail provider publishes.
  webhook_providers: [198.51.100.0/24]

rules:
  # A short burst earns a challenge, which a person's browser passes and a script does not.
  - name: login-burst
    when: &login >-
      http.request.method eq "POST" and http.request.uri.folded_path in {"/login" "/v1/auth/login"}
    events: 3
    window: 10s
    action: challenge

  # Only failures count, so an office behind one address can still sign in. The reserve keeps
  # parallel guesses from all passing before the first one has failed.
  - name: login-failures
    when: *login
    count_when: http.response.code in {401 403}
    reserve: true
    events: 5
    window: 1m

  # Guesses at one account that come from many addresses.
  - name: login-failures-per-user
    when: *login
    key: body_form:username
    count_when: http.response.code in {401 403}
    events: 20
    window: 1h

  - name: admin-burst
    when: &admin >-
      starts_with(http.request.uri.folded_path, "/admin/")
      or starts_with(http.request.uri.folded_path, "/v1/admin/")
    events: 10
    window: 10s
    action: challenge

  - name: admin
    when: *admin
    events: 30
    window: 1m

  # Add each new route that hands out data in bulk.
  - name: exports
    when: >-
      http.request.method in {"GET" "POST"}
      and http.request.uri.folded_path in {"/export" "/v1/admin/data/export"}
    events: 1
    window: 1m

  - name: webhooks
    when: starts_with(http.request.uri.folded_path, "/webhooks/") and not ip.src in $webhook_providers
    action: block

access:
  auto_block: {violations: 100, duration: 1h}

tests:
  - {name: a burst of logins is challenged, request: POST /login, times: 4, expect: challenge}
  - {name: slow guessing is cut off, request: POST /login, upstream_status: 401, times: 6, every: 5s, expect: deny}
  - {name: logins that work are not, request: POST /login, times: 50, every: 5s, expect: allow}
  - name: one account is protected for longer
    request: POST /login
    body: username=ada&password=guess
    upstream_status: 401
    times: 21
    every: 1m
    expect: deny
  - {name: a burst in the admin area is challenged, request: GET /admin/users, times: 11, expect: challenge}
  - {name: paced scraping of it is refused, request: GET /admin/users, times: 31, every: 1500ms, expect: deny}
  - {name: one export a minute, request: GET /export, times: 2, expect: deny}
  - {name: the provider may call, request: POST /webhooks/paid, ip: 198.51.100.7, expect: allow}
  - {name: nobody else may, request: POST /webhooks/paid, expect: block}
