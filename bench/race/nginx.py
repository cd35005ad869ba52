"""nginx, as a contender with limit_req and as the origin behind every contender."""

from pathlib import Path

from .contender import Lane
from .machine import require
from .scenarios import Scenario

ANSWER = '{"message":"hello from the origin"}'


class Nginx:
    warms_up = False

    def prepare(self, scenario: Scenario, lane: Lane) -> list[str]:
        rate = scenario.requests_per_minute
        return _command(
            lane.folder,
            f"""
            limit_req_zone $binary_remote_addr zone=clients:10m rate={rate}r/m;
            limit_req_status 429;
            upstream origin {{
                server 127.0.0.1:{lane.origin_port};
                keepalive 128;
                keepalive_requests 1000000000;
            }}
            server {{
                listen 127.0.0.1:{lane.port};
                location / {{
                    limit_req zone=clients burst={rate} nodelay;
                    proxy_pass http://origin;
                    proxy_http_version 1.1;
                    proxy_set_header Connection "";
                    proxy_set_header Host $http_host;
                    proxy_set_header X-Forwarded-For $remote_addr;
                    proxy_set_header X-Forwarded-Proto $scheme;
                }}
            }}""",
        )


def origin_command(port: int, folder: Path) -> list[str]:
    return _command(
        folder,
        f"""
        server {{
            listen 127.0.0.1:{port};
            default_type application/json;
            location / {{ return 200 '{ANSWER}'; }}
        }}""",
    )


def _command(folder: Path, http: str) -> list[str]:
    """One worker that logs no request, refused or not."""
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    temporary_paths = " ".join(f"{kind}_temp_path {kind};" for kind in kinds)
    (folder / "nginx.conf").write_text(
        f"""
        daemon off;
        worker_processes 1;
        pid nginx.pid;
        error_log stderr crit;
        events {{ worker_connections 4096; }}
        http {{
            access_log off;
            keepalive_requests 1000000000;
            {temporary_paths}
            {http}
        }}"""
    )
    return [require("nginx"), "-e", "stderr", "-p", str(folder), "-c", "nginx.conf"]
