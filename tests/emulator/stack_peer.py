# SPDX-License-Identifier: GPL-3.0-or-later
"""A radio stack as srsRAN and OpenAirInterface speak: SUBFRAMES SEED FILE TX... RX...

For each antenna it binds a REP socket and connects a REQ socket. A request is one byte. It
sends 4 ms ahead of what it has heard, and what it sends depends on what it heard, so the loop
is closed. It saves both in FILE, says so, and stays until its standard input closes.
"""

import queue
import sys
import threading

import numpy as np
import zmq

SUBFRAME, AHEAD = 1000, 4

subframes, seed, path, *addresses = sys.argv[1:]
antennas, context = len(addresses) // 2, zmq.Context()
random = np.random.default_rng(int(seed))
to_send, arrived = ([queue.Queue() for _ in range(antennas)] for _ in range(2))


def serve(address, messages):
    socket = context.socket(zmq.REP)
    socket.bind(address)
    while socket.recv():
        socket.send(messages.get())


def ask(address, messages):
    socket = context.socket(zmq.REQ)
    socket.connect(address)
    while True:  # without end, however far ahead of the stack that is
        socket.send(b"\xff")
        messages.put(socket.recv())


for work, address, messages in zip(
    [serve] * antennas + [ask] * antennas, addresses, to_send + arrived, strict=True
):
    threading.Thread(target=work, args=(address, messages), daemon=True).start()

sent, heard, held = [], [], [b""] * antennas
for number in range(int(subframes) + AHEAD):
    echo = 0
    if number >= AHEAD:
        rows = []
        for antenna in range(antennas):
            while len(held[antenna]) < 8 * SUBFRAME:
                held[antenna] += arrived[antenna].get()
            rows.append(np.frombuffer(held[antenna], np.complex64, SUBFRAME))
            held[antenna] = held[antenna][8 * SUBFRAME :]
        heard.append(np.array(rows))
        echo = 0.05 * heard[-1]
    own = random.normal(size=(antennas, SUBFRAME, 2)) @ [1, 1j] / np.sqrt(2)
    sent.append((own + echo).astype(np.complex64))
    for messages, row in zip(to_send, sent[-1], strict=True):
        messages.put(row.tobytes())
np.savez(path, sent=np.hstack(sent), heard=np.hstack(heard))
print("done", flush=True)
sys.stdin.read()
