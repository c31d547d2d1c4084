"""Runs a solve so that Ctrl-C can stop it."""

import ctypes
import threading
import warnings
from collections.abc import Callable
from concurrent.futures import Future

from farkas._library import LogFunction, NativeResult, call
from farkas._result import Interrupted, Result, read_result

# On Windows only a wait with a timeout lets signals through.
_WAIT_SECONDS = 0.1


class Run:
    """Python handles signals on the main thread and between calls only, so the library's call gets its own thread.

    That thread owns the model. A second Ctrl-C can therefore leave it behind.
    """

    def __init__(self, build: Callable[[object], None], size: tuple[int, int], log: Callable[[str], object] | None):
        self._build = build
        self._size = size
        self._log = log
        self._stop = ctypes.c_int(0)
        self._log_error: BaseException | None = None
        self._answer: Future[Result] = Future()
        self._finished = threading.Event()

    def result(self) -> Result:
        threading.Thread(target=self._work, name="farkas", daemon=True).start()
        try:
            self._wait()
        except KeyboardInterrupt:
            self._stop.value = 1
            self._wait()
            if self._answer.exception() is not None:
                raise
            raise Interrupted(self._answer.result()) from None
        finally:
            self._stop.value = 1
        if isinstance(self._log_error, OSError):
            warnings.warn(f"the log is cut short: {self._log_error}", RuntimeWarning, stacklevel=3)
        elif self._log_error is not None:
            raise self._log_error
        return self._answer.result()

    def _wait(self) -> None:
        while not self._finished.wait(_WAIT_SECONDS):
            pass

    def _work(self) -> None:
        try:
            self._answer.set_result(self._solve())
        except BaseException as error:
            self._answer.set_exception(error)
        self._finished.set()

    def _solve(self) -> Result:
        model, native, log = ctypes.c_void_p(), NativeResult(), LogFunction(self._write)
        call("create", ctypes.byref(model))
        try:
            self._build(model)
            call("set_log", model, None if self._log is None else log, None)
            call("solve", model, ctypes.byref(self._stop), ctypes.byref(native))
            return read_result(model, native, *self._size)
        finally:
            call("destroy", model)

    def _write(self, _: object, line: bytes) -> None:
        """An exception cannot pass through the library. It stops the solve, and is raised afterwards.

        A full disk or a closed pipe only ends the log.
        """
        try:
            if self._log is not None and self._log_error is None:
                self._log(line.decode())
        except OSError as error:
            self._log_error = error
        except BaseException as error:
            self._log_error = error
            self._stop.value = 1
