"""The clients of `lexchart serve`, and in-process streams for trio and asyncio."""

from recognizer.service.client.async_client import AsyncClient, connect_async
from recognizer.service.client.async_stream import AsyncStream
from recognizer.service.client.blocking import Client, connect
from recognizer.service.protocols.errors import ServiceError

__all__ = ["AsyncClient", "AsyncStream", "Client", "ServiceError", "connect", "connect_async"]
