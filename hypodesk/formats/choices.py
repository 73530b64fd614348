"""The error for a file that would load if its user settled one question."""

from collections.abc import Iterable
from pathlib import Path
from typing import Literal

from hypodesk.formats.dataset import Note
from hypodesk.messages import HypodeskError, Message

Option = Literal["date_order", "time_zone", "columns"]


class NeedsChoice(HypodeskError):
    """`option` is the field of `ReadOptions` that would settle it for the file at `path`.

    `choices` are the values that fit, where they can be listed. `column` is the one in doubt, as
    in "picks.time". The message names no flag and no control: the command or window adds its own.
    """

    def __init__(
        self,
        path: Path,
        line: int | None,
        message: Message,
        option: Option,
        choices: Iterable[str] = (),
        column: str = "",
    ) -> None:
        super().__init__(Note(path, line, message).sentence)
        self.path = path
        self.option = option
        self.choices = tuple(choices)
        self.column = column
