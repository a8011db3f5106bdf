"""Keeping other websites out. Any page in a browser can reach loopback, and ours writes files."""

from starlette.datastructures import Headers
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocketClose


class Gate:
    """Passes only requests addressed to this server by its own page, or by no page."""

    def __init__(self, app: ASGIApp, port: int) -> None:
        suffix = "" if port == 80 else f":{port}"
        self._app, self._hosts = app, {f"127.0.0.1{suffix}", f"localhost{suffix}"}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan" or self._admits(Headers(scope=scope)):
            await self._app(scope, receive, send)
        elif scope["type"] == "websocket":
            await WebSocketClose()(scope, receive, send)
        else:
            refusal = PlainTextResponse("Open the address that `abm dashboard` printed.", 403)
            await refusal(scope, receive, send)

    def _admits(self, headers: Headers) -> bool:
        host = headers.get("host")
        return host in self._hosts and headers.get("origin") in (None, f"http://{host}")
