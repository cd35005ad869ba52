# One of three nodes on one machine; docs/cluster.md shows how to start them.
# On three machines, put their private addresses in cluster_bind and join.
node_name: node1
listen: 127.0.0.1:8180
admin_listen: 127.0.0.1:8181
cluster_bind: 127.0.0.1:5701
join: [127.0.0.1:5701, 127.0.0.1:5702, 127.0.0.1:5703]
upstream: http://127.0.0.1:3000
policy: conf/policy.yaml
data_dir: ./data/node1
