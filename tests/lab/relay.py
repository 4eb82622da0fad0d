"""A slow link on loopback: what passes through is delayed and paced, in both directions."""

import socket
import time
from contextlib import contextmanager, suppress
from queue import SimpleQueue
from threading import Thread


@contextmanager
def slow_link(port, round_trip, bits_per_second):
    """Yields a port that leads to `port`, for one connection."""

    def carry(source, sink):
        packets, free_at = SimpleQueue(), 0.0
        Thread(target=_deliver, args=(packets, sink), daemon=True).start()
        with suppress(OSError):
            while data := source.recv(1400):
                free_at = max(free_at, time.monotonic()) + 8 * len(data) / bits_per_second
                packets.put((free_at + round_trip / 2, data))
        packets.put(None)

    def serve(listener):
        with listener.accept()[0] as near, socket.create_connection(("127.0.0.1", port)) as far:
            for end in (near, far):
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            Thread(target=carry, args=(near, far), daemon=True).start()
            carry(far, near)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        Thread(target=serve, args=(listener,), daemon=True).start()
        yield listener.getsockname()[1]


def _deliver(packets, sink):
    with suppress(OSError):
        while packet := packets.get():
            time.sleep(max(0, packet[0] - time.monotonic()))
            sink.sendall(packet[1])
        sink.shutdown(socket.SHUT_WR)
