# Each role in a container of its own. docs/cluster.md shows how to start it.
name: headgate

x-node: &node
  image: headgate
  build: {context: .., dockerfile: docker/Dockerfile}
  pull_policy: never
  restart: unless-stopped
  stop_grace_period: 45s
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

# The two ports between nodes are never published.
x-cluster: &cluster
  HEADGATE_CLUSTER_BIND: ":5701"
  HEADGATE_JOIN: admin:5701,limiter:5701,analytics:5701,rules:5701
  HEADGATE_CLUSTER_SECRET: ${HEADGATE_CLUSTER_SECRET:?make one with openssl rand -hex 32}

services:
  admin:
    <<: *node
    command: [run, --roles, admin, --node-name, admin, --policy, /etc/headgate/policy.yaml]
    environment:
      <<: *cluster
      HEADGATE_ADMIN_TOKEN: ${HEADGATE_ADMIN_TOKEN:?make one with openssl rand -hex 32}
    ports: ["127.0.0.1:8081:8081"]
    volumes: ["admin:/var/lib/headgate", "../conf:/etc/headgate:ro"]

  limiter:
    <<: *node
    command: [run, --roles, limiter, --node-name, limiter]
    environment: *cluster
    volumes: ["limiter:/var/lib/headgate"]

  analytics:
    <<: *node
    command: [run, --roles, analytics, --node-name, analytics]
    environment: *cluster
    volumes: ["analytics:/var/lib/headgate"]

  rules:
    <<: *node
    command: [run, --roles, rules, --node-name, rules]
    environment:
      <<: *cluster
      HEADGATE_UPSTREAM: ${HEADGATE_UPSTREAM:?the URL of the service to protect}
    ports: ["127.0.0.1:8080:8080"] # Drop the address to serve other machines.
    volumes: ["rules:/var/lib/headgate"]

volumes:
  admin:
  limiter:
  analytics:
  rules:
