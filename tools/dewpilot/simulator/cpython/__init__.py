"""The simulated board on CPython."""

import io
import threading
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, BinaryIO, Self

from dewpilot import bundle
from dewpilot.simulator.cpython import framebuf
from dewpilot.simulator.cpython.filesystem import FileSystem
from dewpilot.simulator.cpython.importer import Compiler, Importer, plain_code
from dewpilot.simulator.job import Job, make_job, settings_files
from dewpilot.simulator.world.faults import inject_all
from dewpilot.simulator.world.observer import Observer
from dewpilot.simulator.world.world import World


def first_flash(job: Job) -> bytes:
    """It needs no code, as CPython imports the host's sources."""
    return _flash_with(tuple(settings_files(job).items()))


@lru_cache(maxsize=16)  # making one takes longer than a boot
def _flash_with(settings: tuple[tuple[str, bytes], ...]) -> bytes:
    return bundle.flash_image(bundle.data_files() | dict(settings))


class Runtime:
    """A world whose board runs the firmware's source. `image` is a flash to go on from."""

    def __init__(
        self, job: Job, image: bytes | BinaryIO | None = None, code: Compiler = plain_code
    ) -> None:
        image = image or first_flash(job)
        self.world = World(dict(job), io.BytesIO(image) if isinstance(image, bytes) else image)
        inject_all(self.world)
        self.board = board = self.world.board
        board.os = FileSystem(board, self.world.flash)
        board.open = board.os.open
        board.modules["framebuf"] = framebuf
        self._code = code
        self.importer = Importer(board, code)

    def boot(self) -> None:
        self.world.flash.wait_until_readable()
        self.board.os.mount()
        self.importer = Importer(self.board, self._code)
        if self.importer.run("boot.py"):
            self.importer.run("main.py")

    def load(self, name: str) -> Any:
        """A device module, as the running firmware sees it."""
        return self.importer.load(name)

    @property
    def parts(self) -> Any:
        """The running firmware's: see firmware/startup.py."""
        return self.load("firmware.app").parts

    @property
    def status(self) -> Any:
        return self.parts.status

    @property
    def commands(self) -> Any:
        return self.parts.commands


def run(job: Job, report: Callable[[dict[str, Any]], object]) -> None:
    """Run the job to its end, and pass on the observer's findings."""
    runtime = Runtime(job)
    observer = Observer(runtime.world, report)
    runtime.board.run(runtime.boot, job["seconds"])
    observer.finish()


class Simulation(Runtime):
    """A run that can be stopped, looked at and continued. The options are make_job's.

    The firmware never returns, so it has a thread, which runs only while run() waits for it.
    """

    def __init__(
        self,
        settings: Mapping[str, Any] | None = None,
        *,
        image: bytes | None = None,
        code: Compiler = plain_code,
        **options: Any,
    ) -> None:
        super().__init__(make_job(settings, **options), image, code)
        self._thread = threading.Thread(target=self._run_board, daemon=True)
        self._resumed = threading.Semaphore(0)
        self._paused = threading.Semaphore(0)
        self._closing = self._under_way = False
        self._error: BaseException | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def run(self, seconds: float) -> Self:
        """Let that much time pass, and a little more if the firmware is in the middle of a step."""
        self.board.timeline.after(seconds, self._pause)
        self._under_way = True
        if self._thread.ident is None:
            self._thread.start()
        else:
            self._resumed.release()
        self._paused.acquire()
        self._under_way = False
        if self._error:
            raise self._error
        return self

    def close(self) -> None:
        self._closing = True
        self._resumed.release()
        if self._thread.is_alive() and not self._under_way:  # after Ctrl-C, its pause is far off
            self._thread.join()

    def _pause(self) -> None:
        if self.board.running and not self.board.sleeping:
            self.board.timeline.after(0.001, self._pause)
            return
        self._paused.release()
        self._resumed.acquire()
        if self._closing:
            self.board.finish()

    def _run_board(self) -> None:
        try:
            self.board.run(self.boot)
        except BaseException as error:  # raised again in the caller's thread
            self._error = error
            self._paused.release()
