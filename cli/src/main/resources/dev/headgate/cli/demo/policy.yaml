global:
  # The sample clients all connect from this machine, and say who they are in X-Forwarded-For.
  trusted_proxies: [127.0.0.1]

rules:
  - name: per-client
    events: 100
    window: 1m

  - name: logins
    when: http.request.method eq "POST" and http.request.uri.path eq "/login"
    events: 5
    window: 1m

  - name: dotfiles
    when: starts_with(http.request.uri.path, "/.")
    action: block
