"""A relay on loopback that makes a local server seem distant."""

import socket
import time
from contextlib import suppress
from queue import SimpleQueue
from threading import Lock, Thread

_PACKET = 2**14


class Line:
    """One direction of the link, which all connections share."""

    def __init__(self, delay: float, bytes_a_second: float) -> None:
        self.delay, self.bytes_a_second = delay, bytes_a_second
        self._busy_until, self._lock = 0.0, Lock()

    def arrival(self, size: int) -> float:
        """When `size` bytes that are sent now reach the other end."""
        with self._lock:
            self._busy_until = max(self._busy_until, time.monotonic()) + size / self.bytes_a_second
            return self._busy_until + self.delay

    def carry(self, source: socket.socket, sink: socket.socket) -> None:
        packets: SimpleQueue[tuple[float, bytes]] = SimpleQueue()

        def deliver() -> None:
            with suppress(OSError):
                for due, packet in iter(packets.get, (0, b"")):
                    time.sleep(max(0, due - time.monotonic()))
                    sink.sendall(packet)
                sink.shutdown(socket.SHUT_WR)

        sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        Thread(target=deliver, daemon=True).start()
        with suppress(OSError):
            while packet := source.recv(_PACKET):
                packets.put((self.arrival(len(packet)), packet))
        packets.put((0, b""))


class Relay:
    """Passes connections to its own `port` on to `target`, with `megabits` a second each way."""

    def __init__(self, target: int, round_trip_ms: float, megabits: float) -> None:
        self.up, self.down = (Line(round_trip_ms / 2000, megabits * 1e6 / 8) for _ in range(2))
        listener = socket.create_server(("127.0.0.1", 0))
        self.port = listener.getsockname()[1]
        Thread(target=self._accept, args=(listener, target), daemon=True).start()

    def _accept(self, listener: socket.socket, target: int) -> None:
        while True:
            browser, _ = listener.accept()
            with suppress(OSError):
                server = socket.create_connection(("127.0.0.1", target))
                Thread(target=self.up.carry, args=(browser, server), daemon=True).start()
                Thread(target=self.down.carry, args=(server, browser), daemon=True).start()
