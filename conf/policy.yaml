version: 1

# Behind a load balancer, name it here, or all its clients share one counter.
# global:
#   trusted_proxies: [10.0.0.0/8]

rules:
  - name: per-client
    events: 300
    window: 1m

  - name: logins
    when: http.request.method eq "POST" and http.request.uri.folded_path eq "/login"
    events: 10
    window: 1m

tests:
  - {name: the eleventh login in a minute is refused, request: POST /login, times: 11, expect: deny}
