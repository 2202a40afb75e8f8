"""The one place where PyBullet is imported and started, without a word on standard output."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from pyndr.errors import PyndrError


def require(module: str, purpose: str) -> None:
    if find_spec(module) is None:
        raise PyndrError(
            f"{purpose} needs {module}; install it with `pip install 'pyndr[physics]'`, "
            "or with `make setup` in a clone"
        )


class Engine:
    """A simulation of its own, with PyBullet's calls and constants as attributes."""

    def __init__(self, gui: bool) -> None:
        # Bullet ends the whole process when it cannot open its window.
        if gui and sys.platform == "linux" and not os.environ.get("DISPLAY"):
            raise PyndrError("the blocks world cannot open a window, since DISPLAY is not set")
        with _silence():
            self._bullet = import_module("pybullet")
        # If the window fails, Bullet's own words are the only explanation.
        with _silence(errors=not gui):
            self._client = self._bullet.connect(self._bullet.GUI if gui else self._bullet.DIRECT)
            if gui and self._client >= 0:
                # The window's thread prints as it starts, and a picture makes us wait for that.
                self.getCameraImage(1, 1, renderer=self.ER_BULLET_HARDWARE_OPENGL)
        if self._client < 0:
            raise PyndrError("PyBullet did not start; it allows only one window at a time")

    def __getattr__(self, name: str) -> Any:
        found = getattr(self._bullet, name)
        if callable(found):
            found = partial(found, physicsClientId=self._client)
        setattr(self, name, found)
        return found

    def close(self) -> None:
        """Forgets the calls too, since the next simulation may be given this one's number."""
        if self._client >= 0:
            bullet, client = self._bullet, self._client
            vars(self).clear()
            self._bullet, self._client = bullet, -1
            if bullet.isConnected(client):
                with _silence():
                    bullet.disconnect(client)


@contextmanager
def _silence(errors: bool = True) -> Iterator[None]:
    """Bullet prints from C, so the descriptors themselves are turned aside.

    Without `errors`, standard error stays, and takes the output too.
    """
    _flush()
    saved = {descriptor: os.dup(descriptor) for descriptor in (1, 2)}
    nowhere = os.open(os.devnull, os.O_WRONLY)
    try:
        for descriptor in saved:
            os.dup2(nowhere if errors else saved[2], descriptor)
        yield
    finally:
        _flush()
        for descriptor, copy in saved.items():
            os.dup2(copy, descriptor)
            os.close(copy)
        os.close(nowhere)


def _flush() -> None:
    if os.name == "posix":
        from ctypes import CDLL

        CDLL(None).fflush(None)
