version: 1
global:
  trusted_proxies: [10.0.0.0/8]
  country_header: CF-IPCountry
  jitter: 0.25
services:
  - {host: shop.example.com, upstreams: ["http://127.0.0.1:3000"], read_timeout: 30s}
lists:
  office: [192.0.2.0/24, "2001:db8::/32"]
access:
  deny: [198.51.100.0/24]
  allow: [{ip: $office, until: "2099-01-01T00:00:00Z", rules: [logins], note: Zoë}]
  auto_block: {violations: 100, duration: 1h}
rules:
  - &base
    name: café
    events: 3000
    window: 1m
  - <<: *base
    name: api
    enabled: true
    algorithm: token_bucket
    burst: 20
    max_delay: 2s
    key: header:X-Key+path
    conditions:
      - {field: method, operator: in, value: POST|PUT}
      - {field: path, operator: regex, value: ^/api/v\d+}
  - name: logins
    when: http.request.method eq "POST" and not ip.src in $office
    count_when: http.response.code in {401 403}
    events: 5
    window: 10m
    ban: 15m
    response: {status: 403, message: Slow down}
accounts:
  default_tier: free
  tiers:
    free: {requests_per_minute: 20, requests_per_day: 1000, burst_size: 40, concurrent_requests: 5}
  adaptive: {enabled: true}
tests:
  - {name: guessing, request: POST /login, ip: 203.0.113.9, upstream_status: 401, times: 3, expect: allow}
