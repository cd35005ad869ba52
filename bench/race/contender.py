"""What a proxy must provide to take part."""

from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from .scenarios import Scenario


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

    def prepare(self, scenario: Scenario, lane: Lane) -> list[str]:
        """Writes its configuration, and gives the command that serves it in the foreground."""
