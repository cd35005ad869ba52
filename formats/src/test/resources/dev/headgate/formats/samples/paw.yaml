enabled: true
default_rps: 100
default_burst: 2000
cleanup_interval: 5m
endpoint_limits:
  /sign-up:
    method: POST
    rps: 2
    burst: 5
    require_auth: false
    skip_ip_limit: true
    custom_message: Café is full
account_tiers:
  free:
    requests_per_minute: 20
    requests_per_hour: 1000
    burst_size: 40
adaptive:
  enabled: true
  trust_multiplier: 2.0
ip_config:
  enabled: true
  default_rps: 50
  whitelist_cidrs: [10.0.0.0/8]
  blacklist_ips: [198.51.100.7]
  block_duration: 1h
  auto_block_threshold: 100
