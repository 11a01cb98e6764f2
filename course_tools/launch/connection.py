"""The link between the browser and a kernel, tuned for sliders."""

import asyncio
from typing import Any

from jupyter_server.services.kernels.connection.channels import ZMQChannelsWebsocketConnection

BLINK = 0.25  # seconds


class PromptConnection(ZMQChannelsWebsocketConnection):
    """Sends each message at once, except that the kernel is busy with a widget for a blink.

    A slider's move is answered by a few short messages and then the picture. By default TCP holds
    data back until what went before is acknowledged, which can take 40 ms. And "busy" makes the
    kernel's indicator flicker, so that the page is being repainted just as the picture arrives.
    """

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._busy: dict[str, asyncio.TimerHandle] = {}

    def connect(self) -> Any:
        self.websocket_handler.set_nodelay(True)
        return super().connect()

    def handle_outgoing_message(self, stream: Any, outgoing_msg: list[Any]) -> None:
        forward = super().handle_outgoing_message
        parts = self.session.feed_identities(outgoing_msg)[1][1:]
        if self.get_part("header", None, parts).get("msg_type") == "status":
            parent = self.get_part("parent_header", None, parts)
            if waiting := self._busy.pop(parent.get("msg_id"), None):
                waiting.cancel()
            busy = self.get_part("content", None, parts).get("execution_state") == "busy"
            if busy and parent.get("msg_type") == "comm_msg":
                later = asyncio.get_running_loop().call_later
                self._busy[parent["msg_id"]] = later(BLINK, forward, stream, outgoing_msg)
                return
        forward(stream, outgoing_msg)

    def disconnect(self) -> Any:
        while self._busy:
            self._busy.popitem()[1].cancel()
        return super().disconnect()
