"""The program's progress, as a bar."""

import sys
from typing import NoReturn

from tqdm import tqdm


class Bar:
    """It is text, which every notebook shows, where a widget needs an extension."""

    def __init__(self) -> None:
        self.bar: tqdm[NoReturn] | None = None

    def show(self, task: str, done: int, total: int, note: str) -> None:
        if self.bar is not None and done < self.bar.n:  # a further round
            self.close()
        if total == 0 or sys.stderr is None:
            return
        if self.bar is None:
            watched = "ipykernel" in sys.modules or sys.stderr.isatty()
            self.bar = tqdm(
                desc=task,
                total=total,
                mininterval=0.2 if watched else 20,
                maxinterval=60,
                miniters=1,
                bar_format="{l_bar}{bar}| {elapsed}<{remaining}{postfix}",
            )
        if note:
            self.bar.set_postfix_str(note, refresh=False)
        self.bar.update(done - self.bar.n)

    def close(self) -> None:
        if self.bar is not None:
            self.bar.close()
        self.bar = None
