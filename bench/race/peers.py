"""HAProxy with a stick table, and Caddy, whose Debian package has no limiter."""

from .contender import Lane
from .machine import RaceError, require
from .scenarios import Scenario
from .server import Program


class HAProxy:
    warms_up = False

    def prepare(self, scenario: Scenario, lane: Lane) -> list[Program]:
        client = "src" if scenario.clients == 1 else "req.hdr_ip(x-forwarded-for)"
        over = f"sc_http_req_rate(0) gt {scenario.requests_per_minute}"
        config = lane.folder / "haproxy.cfg"
        config.write_text(
            f"""
            global
                nbthread 1
                maxconn 1024
            listen proxy
                mode http
                bind 127.0.0.1:{lane.port}
                timeout connect 5s
                timeout client 5m
                timeout server 60s
                option forwardfor
                http-reuse always
                stick-table type ip size 1m expire 1m store http_req_rate(1m)
                http-request track-sc0 {client}
                http-request return status 429 if {{ {over} }}
                http-request set-header X-Forwarded-Proto http
                server origin 127.0.0.1:{lane.origin_port}\n"""
        )
        return [Program([require("haproxy"), "-db", "-f", str(config)], lane.port)]


class Caddy:
    warms_up = False

    def prepare(self, scenario: Scenario, lane: Lane) -> list[Program]:
        if scenario.expects_refusals:
            raise RaceError("Caddy has no limiter here, so it cannot refuse")
        config = lane.folder / "Caddyfile"
        config.write_text(
            f"""
            {{
                admin off
                auto_https off
            }}
            http://:{lane.port} {{
                bind 127.0.0.1
                reverse_proxy 127.0.0.1:{lane.origin_port} {{
                    transport http {{
                        keepalive_idle_conns_per_host 256
                        compression off
                    }}
                }}
            }}"""
        )
        home = {"XDG_CONFIG_HOME": str(lane.folder), "XDG_DATA_HOME": str(lane.folder)}
        return [Program([require("caddy"), "run", "--config", str(config)], lane.port, home)]
