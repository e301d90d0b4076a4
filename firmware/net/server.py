"""Connections: how many, how large and how slow. Microdot works inside these limits."""

import asyncio
import gc
import time

from microdot import HTTPException, Request, Response
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from microdot import Microdot

MAX_CLIENTS = 4  # the ESP32 has about ten sockets in all
MAX_HEAD_BYTES = 2048
MAX_HEAD_LINES = 32
REQUEST_MS = 3000  # to send the head, and again to send the body
STALL_MS = 10_000  # between two pieces of a response, or of an update
TRANSFER_MS = 900_000  # for all of either

_PIECE = const(512)
_HEAP_TO_SHARE = const(56_000)  # with less free, requests take turns
_TURN_MS = const(50)
_LINGER_MS = const(200)
_CHECK_MS = const(200)
_BUSY = (
    b"HTTP/1.0 503 Busy\r\nRetry-After: 1\r\nContent-Type: application/json\r\n"
    b'Content-Length: 35\r\n\r\n{"error": "too many clients; wait"}'
)
_EVERY_RESPONSE = (
    "Connection: close\r\nCache-Control: no-store\r\nX-Content-Type-Options: nosniff\r\n"
    "Content-Security-Policy: default-src 'self'; img-src 'self' data:; frame-ancestors 'none'\r\n"
)

# A route reads its own body, against its own limit, once the password has been checked.
Request.max_body_length = 0
Request.max_content_length = float("inf")


def refusal(status: int, message: str) -> Exception:
    """Raise this in a route."""
    error: Exception = HTTPException(status, {"error": message})
    return error


class Client:
    """One connection, and microdot's reader of it. It is cancelled at its deadline."""

    def __init__(self, stream: "Any") -> None:
        self.task: Any = asyncio.current_task()
        self.working = False  # a route has been started for it
        self.http_1_1 = False
        self._stream = stream
        self._began = time.ticks_ms()
        self._allowed_ms = REQUEST_MS
        self._head_bytes = self._head_lines = 0
        self._unread = b""

    def overdue(self) -> bool:
        return self._age_ms() > self._allowed_ms

    def allow(self, more_ms: int = STALL_MS) -> None:
        """Move the deadline, after some progress."""
        self._allowed_ms = min(self._age_ms() + more_ms, TRANSFER_MS)

    def _age_ms(self) -> int:
        return time.ticks_diff(time.ticks_ms(), self._began)

    async def readline(self) -> bytes:
        """A line of the head. The stream's own readline would fill the heap with an endless one."""
        room = MAX_HEAD_BYTES - self._head_bytes
        while b"\n" not in self._unread and len(self._unread) <= room:
            self._unread += await self._receive()
        size = self._unread.find(b"\n") + 1
        self._head_bytes += size
        self._head_lines += 1
        if not 0 < size <= room or self._head_lines > MAX_HEAD_LINES + 1:  # a blank one ends it
            raise refusal(431, f"the head is over {MAX_HEAD_BYTES} bytes or {MAX_HEAD_LINES} lines")
        return await self.readexactly(size)

    async def readexactly(self, size: int) -> bytes:
        if size < 0:
            raise ValueError("negative length")
        while len(self._unread) < size:
            self._unread += await self._receive()
        data, self._unread = self._unread[:size], self._unread[size:]
        return data

    async def _receive(self) -> bytes:
        try:
            data: bytes = await self._stream.read(_PIECE)
        except OSError:
            data = b""
        if not data:
            raise refusal(400, "the request ends too early")
        return data

    async def answer(self, response: "Response") -> None:
        try:
            await self._write(response)
        finally:
            self.working = False
            if hasattr(response.body, "close"):
                response.body.close()
        if response.status_code >= 400:
            # Closing over unread bytes resets the connection, and the client may lose the answer.
            self.allow(_LINGER_MS)
            while await self._stream.read(_PIECE):
                pass

    async def _write(self, response: "Response") -> None:
        """Unlike microdot's own writing, in chunks: a client can tell a download was cut short."""
        response.complete()
        chunked = self.http_1_1 and "Content-Length" not in response.headers
        status = response.status_code
        head = f"HTTP/1.{int(self.http_1_1)} {status} {'OK' if status < 400 else 'Refused'}\r\n"
        for name, value in response.headers.items():
            head += f"{name}: {value}\r\n"
        head += _EVERY_RESPONSE + ("Transfer-Encoding: chunked\r\n\r\n" if chunked else "\r\n")
        await self._send(head.encode())
        if response.is_head:
            return
        unsent = b""
        async for piece in response.body_iter():
            unsent += piece.encode() if isinstance(piece, str) else piece
            if len(unsent) >= _PIECE:
                await self._send(_chunk(unsent) if chunked else unsent)
                unsent = b""
            else:
                await asyncio.sleep_ms(0)  # the control loop gets a turn after every piece
        if unsent:
            await self._send(_chunk(unsent) if chunked else unsent)
        if chunked:
            await self._send(_chunk(b""))

    async def _send(self, data: bytes) -> None:
        self.allow()
        self._stream.write(data)
        await self._stream.drain()


def _chunk(data: bytes) -> bytes:
    return f"{len(data):x}\r\n".encode() + data + b"\r\n"


class Server:
    def __init__(self, app: "Microdot") -> None:
        self._app = app
        self._clients: list[Client] = []
        self._timekeeper: Any = None

    async def serve(self) -> None:
        """Raises if asyncio's accepting task fails, as it does when the heap runs out."""
        listener = await asyncio.start_server(self._accept, "0.0.0.0", 80)
        await listener.wait_closed()

    async def _keep_deadlines(self) -> None:
        while self._clients:
            await asyncio.sleep_ms(_CHECK_MS)
            for client in self._clients:
                if client.overdue():
                    client.task.cancel()

    async def _accept(self, stream: "Any", _: "Any") -> None:
        client = None
        try:
            if len(self._clients) >= MAX_CLIENTS:
                stream.write(_BUSY)
            else:
                client = Client(stream)
                self._clients.append(client)
                if not self._timekeeper or self._timekeeper.done():
                    self._timekeeper = asyncio.create_task(self._keep_deadlines())
                await client.answer(await self._response(client))
        except (OSError, MemoryError, asyncio.CancelledError):
            pass  # the client has gone or is out of time, or its answer can't be finished
        finally:
            if client in self._clients:
                self._clients.remove(client)
            await stream.wait_closed()

    async def _response(self, client: Client) -> "Response":
        try:
            request = await Request.create(self._app, client, client, None)
            if not request:
                raise ValueError("no request line")
            client.http_1_1 = request.http_version == "1.1"
            await self._turn(client)
            return await self._app.dispatch_request(request)
        except HTTPException as error:
            return Response(error.reason, error.status_code)
        except (ValueError, IndexError):
            return Response({"error": "that is not an HTTP request"}, 400)
        except asyncio.CancelledError:
            return Response({"error": "the request came too slowly"}, 408)

    async def _turn(self, client: Client) -> None:
        """Four routes at once can take more heap than a board has to spare."""
        client.allow()
        if gc.mem_free() < _HEAP_TO_SHARE:
            gc.collect()
        for _ in range(REQUEST_MS // _TURN_MS):
            if gc.mem_free() >= _HEAP_TO_SHARE or not any(c.working for c in self._clients):
                client.working = True
                client.allow(REQUEST_MS)
                return
            await asyncio.sleep_ms(_TURN_MS)
        raise refusal(503, "the board is busy; try again")
