"""The outcome of a scenario, as a row of a Markdown table."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from .clients import NO_ANSWER, Answer

HEADING = "| scenario | tried | measured | bound | held | s |\n|---|---|---|---|---|---:|"


@dataclass
class Result:
    tried: str
    measured: str
    bound: str
    within_bound: bool
    doubts: list[str] = field(default_factory=list)

    @property
    def held(self) -> bool:
        return self.within_bound and not self.doubts

    def require(self, condition: bool, doubt: str) -> None:
        """Without the condition the figure shows nothing, so the scenario fails."""
        if not condition:
            self.doubts.append(doubt)

    def require_decisions(self, answers: Sequence[Answer]) -> None:
        others = Counter(answer.status for answer in answers if answer.status not in (200, 429))
        for status, count in others.items():
            self.doubts.append(f"{count:,} got {'no answer' if status == NO_ANSWER else status}")

    def row(self, name: str, seconds: float) -> str:
        verdict = "yes" if self.held else "NOT SHOWN" if self.within_bound else "NO"
        if self.doubts:
            verdict += ": " + "; ".join(self.doubts)
        return (
            f"| {name} | {self.tried} | {self.measured} | {self.bound} | {verdict} "
            f"| {seconds:.0f} |"
        )
