"""On PYTHONPATH, this takes from Python what Windows lacks, and adds what it refuses."""

import errno
import os
import select
import signal
import socket
import stat
import subprocess
import sys
from pathlib import Path

for module, names in (
    (select, "poll epoll kqueue"),
    (signal, "SIGHUP SIGPIPE SIGALRM SIGSTOP SIGCONT alarm setitimer"),
    (os, "fork setsid killpg getpgid mkfifo"),
):
    for name in names.split():
        vars(module).pop(name, None)
sys.modules.update(dict.fromkeys(("fcntl", "termios", "resource", "pty")))

_select, _replace, _popen = select.select, os.replace, subprocess.Popen.__init__


def _select_sockets(*arguments):
    watched = [each for group in arguments[:3] for each in group]
    if not watched or not all(stat.S_ISSOCK(os.fstat(each).st_mode) for each in watched):
        raise OSError(10038, "not a socket")
    return _select(*arguments)


def _replace_closed(*paths):
    held = {each.resolve() for each in Path("/proc/self/fd").glob("*")}
    if held & {Path(path).resolve() for path in paths}:
        raise PermissionError(errno.EACCES, "the file is in use")
    _replace(*paths)


def _with_winsock_s_number(method):
    def call(*arguments):
        try:
            return method(*arguments)
        except BlockingIOError:
            raise BlockingIOError(10035, "would block") from None

    return call


def _popen_in_this_console(*arguments, start_new_session=False, **options):
    _popen(*arguments, **options)


select.select, os.replace = _select_sockets, _replace_closed
subprocess.Popen.__init__ = _popen_in_this_console
for name in ("connect", "recv", "send"):
    setattr(socket.socket, name, _with_winsock_s_number(getattr(socket.socket, name)))
