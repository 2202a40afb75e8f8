"""The one place where PyBullet is imported and started, without a word on standard output."""

import os
import re
import sys
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from tempfile import TemporaryFile
from typing import Any

from pyndr.errors import PyndrError

# Threads share the descriptors: a second would save the diverted one, and put that back for good.
_descriptors = threading.RLock()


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
        self._bullet = _pybullet()
        with _off_standard_output(gui):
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
                gui = bullet.getConnectionInfo(client)["connectionMethod"] != bullet.DIRECT
                with _off_standard_output(gui):
                    bullet.disconnect(client)


def _pybullet() -> Any:
    """Leaves out the line that the import prints, and passes on what other threads say then."""
    with _descriptors:
        if "pybullet" not in sys.modules:
            with TemporaryFile() as said:
                with _diverted(2, said.fileno()):
                    import_module("pybullet")
                said.seek(0)
                os.write(2, re.sub(rb"pybullet build time.*\n", b"", said.read()))
    return import_module("pybullet")


def _off_standard_output(gui: bool) -> AbstractContextManager[None]:
    """Only a window prints as it opens and closes. If it fails, those words are the explanation."""
    return _diverted(1, 2) if gui else nullcontext()


@contextmanager
def _diverted(descriptor: int, target: int) -> Iterator[None]:
    """Bullet prints from C, so the descriptor itself is turned aside."""
    with _descriptors:
        _flush()
        saved = os.dup(descriptor)
        try:
            os.dup2(target, descriptor)
            yield
        finally:
            _flush()
            os.dup2(saved, descriptor)
            os.close(saved)


def _flush() -> None:
    if os.name == "posix":
        from ctypes import CDLL

        CDLL(None).fflush(None)
