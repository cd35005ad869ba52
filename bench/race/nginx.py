"""nginx: with limit_req, with Lua and Redis, and as the origin behind every contender."""

from pathlib import Path

from .contender import Lane
from .machine import RaceError, free_port, require
from .scenarios import Scenario
from .server import Program

ANSWER = '{"message":"hello from the origin"}'
LUA_MODULES = [
    Path("/usr/lib/nginx/modules", f"{name}_module.so") for name in ("ndk_http", "ngx_http_lua")
]

# A fixed window in one call, which is the least that a gateway asks of Redis.
COUNT_SCRIPT = (
    "local used = redis.call('INCR', KEYS[1]) "
    "if used == 1 then redis.call('EXPIRE', KEYS[1], 60) end return used"
)


class Nginx:
    warms_up = False

    def prepare(self, scenario: Scenario, lane: Lane) -> list[Program]:
        rate = scenario.requests_per_minute
        # A burst of 0 cannot be written.
        burst = "" if scenario.expects_refusals else f"burst={rate} nodelay"
        zone = f"limit_req_zone $binary_remote_addr zone=clients:32m rate={rate}r/m;"
        limit = f"limit_req zone=clients {burst}; limit_req_status 429;"
        return [_program(lane.folder, lane.port, zone + _proxy(scenario, lane, limit))]


class NginxWithRedis:
    warms_up = False

    def prepare(self, scenario: Scenario, lane: Lane) -> list[Program]:
        if not all(module.exists() for module in LUA_MODULES):
            raise RaceError("libnginx-mod-http-lua is not installed")
        port = free_port()
        limit = f"""
            access_by_lua_block {{
                local redis = require("nginx.redis"):new()
                assert(redis:connect("127.0.0.1", {port}, {{pool_size = 256}}))
                local script = package.loaded.script
                    or assert(redis:script("load", "{COUNT_SCRIPT}"))
                package.loaded.script = script
                local used = assert(redis:evalsha(script, 1, ngx.var.binary_remote_addr))
                redis:set_keepalive()
                if used > {scenario.requests_per_minute} then return ngx.exit(429) end
            }}"""
        modules = "".join(f"load_module {module};" for module in LUA_MODULES)
        redis = [require("redis-server"), "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
        return [
            Program(redis, port),
            _program(lane.folder, lane.port, _proxy(scenario, lane, limit), modules),
        ]


def origin(port: int, folder: Path) -> Program:
    server = f"""
        server {{
            listen 127.0.0.1:{port};
            default_type application/json;
            location / {{ return 200 '{ANSWER}'; }}
        }}"""
    return _program(folder, port, server)


def download_origin(port: int, folder: Path, connections: int) -> Program:
    """The same origin, with a file of 50 MB at /large for very many clients at once."""
    folder.chmod(0o755)
    with (folder / "large").open("wb") as large:
        large.truncate(50 << 20)
    server = f"""
        server {{
            listen 127.0.0.1:{port} backlog=4096 sndbuf=16k;
            location / {{ return 200 '{ANSWER}'; }}
            location /large {{ root {folder}; sendfile on; send_timeout 10m; }}
        }}"""
    return _program(folder, port, server, connections=connections)


def logging_origin(port: int, folder: Path, prefix: str, log: Path) -> Program:
    """An origin on every interface, which logs the path and client of requests under a prefix."""
    server = f"""
        log_format clients '$uri $http_x_forwarded_for';
        server {{
            listen {port} backlog=4096;
            location / {{ return 200 '{ANSWER}'; }}
            location {prefix} {{ access_log {log} clients; return 200 '{ANSWER}'; }}
        }}"""
    return _program(folder, port, server, connections=16384)


def _proxy(scenario: Scenario, lane: Lane, limit: str) -> str:
    real_ip = "set_real_ip_from 127.0.0.1; real_ip_header X-Forwarded-For;"
    return f"""
        upstream origin {{
            server 127.0.0.1:{lane.origin_port};
            keepalive 256;
            keepalive_requests 1000000000;
        }}
        server {{
            listen 127.0.0.1:{lane.port};
            {real_ip if scenario.clients > 1 else ""}
            location / {{
                {limit}
                proxy_pass http://origin;
                proxy_http_version 1.1;
                proxy_set_header Connection "";
                proxy_set_header Host $http_host;
                proxy_set_header X-Forwarded-For $remote_addr;
                proxy_set_header X-Forwarded-Proto $scheme;
            }}
        }}"""


def _program(
    folder: Path, port: int, http: str, modules: str = "", connections: int = 4096
) -> Program:
    """One worker that logs no request, refused or not."""
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    temporary_paths = " ".join(f"{kind}_temp_path {kind};" for kind in kinds)
    (folder / "nginx.conf").write_text(
        f"""
        {modules}
        daemon off;
        worker_processes 1;
        pid nginx.pid;
        error_log stderr crit;
        events {{ worker_connections {connections}; }}
        http {{
            access_log off;
            keepalive_requests 1000000000;
            {temporary_paths}
            {http}
        }}"""
    )
    return Program([require("nginx"), "-e", "stderr", "-p", str(folder), "-c", "nginx.conf"], port)
