# A lone node. From the project's root: bin/headgate run --config conf/headgate.yaml
# docs/settings.md lists every setting.
listen: 127.0.0.1:8080
admin_listen: 127.0.0.1:8081
upstream: http://127.0.0.1:3000
policy: conf/policy.yaml
data_dir: ./data
