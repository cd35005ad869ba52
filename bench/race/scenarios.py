"""The kinds of work, in terms that every contender can be configured from."""

from dataclasses import dataclass

UNREACHABLE_RATE = 60_000_000


@dataclass(frozen=True)
class Scenario:
    name: str
    summary: str
    contenders: tuple[str, ...]
    """The first is the baseline."""
    requests_per_minute: int = UNREACHABLE_RATE
    rules: int = 1
    """For Headgate. Its peers always have one."""
    clients: int = 1
    """More than one are told apart by X-Forwarded-For."""
    paced: bool = False
    """Whether the load is half of what the baseline can take, rather than all it can."""

    @property
    def expects_refusals(self) -> bool:
        return self.requests_per_minute < UNREACHABLE_RATE


SCENARIOS = {
    scenario.name: scenario
    for scenario in (
        Scenario(
            "allowed",
            "every request is counted and forwarded",
            ("nginx", "haproxy", "caddy", "headgate", "headgate-headers", "headgate-epoll"),
        ),
        Scenario(
            "many",
            "100,000 clients; Headgate has 1,000 rules, of which two match each request",
            ("nginx", "headgate"),
            rules=1_000,
            clients=100_000,
        ),
        Scenario(
            "refused",
            "one client floods a limit that it has spent",
            ("nginx", "haproxy", "headgate"),
            requests_per_minute=1,
        ),
        Scenario(
            "latency",
            "allowed requests at half of the baseline's top rate",
            ("nginx", "headgate"),
            paced=True,
        ),
        Scenario(
            "cluster",
            "exact limits for 10,000 clients, counted in another process on the same core",
            ("nginx-redis", "headgate-cluster"),
            clients=10_000,
        ),
    )
}
