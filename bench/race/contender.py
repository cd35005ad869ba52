"""What a proxy must provide to take part."""

from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from .scenarios import Scenario
from .server import Program


@dataclass(frozen=True)
class Lane:
    """Where one contender runs."""

    port: int
    origin_port: int
    folder: Path


class Contender(Protocol):
    @property
    def warms_up(self) -> bool:
        """Whether it compiles itself under load, and so needs the long warm-up."""

    def prepare(self, scenario: Scenario, lane: Lane) -> list[Program]:
        """Writes its configuration, and gives its programs in their order of starting."""
