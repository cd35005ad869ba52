"""The rules that the scenarios use, one for each path. Cluster settings keep their defaults."""

from dataclasses import dataclass

from .network import OWN_ADDRESS

DAY_SECONDS = 86_400
# The default of limiter_timeout.
TIMEOUT_MILLIS = 250
UNLIMITED_PATH = "/unlimited"


@dataclass(frozen=True)
class Rule:
    path: str
    events: int
    seconds: int = DAY_SECONDS
    key: str = "client_ip"


QUOTA = Rule("/quota", 10)
RATE = Rule("/rate", 35, seconds=5)
AMPLE = Rule("/ample", 1_000_000_000)


def policy(*more: Rule) -> dict[str, object]:
    rules = [
        {
            "name": rule.path.strip("/").replace("/", "-"),
            "when": f'http.request.uri.path eq "{rule.path}"',
            "events": rule.events,
            "window": f"{rule.seconds}s",
            "key": rule.key,
        }
        for rule in (QUOTA, RATE, AMPLE, *more)
    ]
    return {"global": {"trusted_proxies": [OWN_ADDRESS]}, "rules": rules}
