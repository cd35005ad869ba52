"""The kinds of work, in terms that every contender can be configured from."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Scenario:
    name: str
    summary: str
    requests_per_minute: int
    expects_refusals: bool


SCENARIOS = {
    scenario.name: scenario
    for scenario in (
        Scenario("allowed", "every request is counted and forwarded", 60_000_000, False),
        Scenario("refused", "one client floods a limit that it has spent", 1, True),
    )
}
