"""Where a server listens: a host and port, or the path of a Unix socket."""

import ipaddress
import os
from dataclasses import dataclass
from pathlib import Path

from lattice.errors import LexchartError

DEFAULT_HOST = "127.0.0.1"
DEFAULT_PORT = 7733


@dataclass(frozen=True)
class Tcp:
    host: str = DEFAULT_HOST
    port: int = DEFAULT_PORT

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"

    @property
    def is_loopback(self) -> bool:
        """Names other than localhost are not looked up: what they point to can change."""
        try:
            return ipaddress.ip_address(self.host).is_loopback
        except ValueError:
            return self.host == "localhost"


Address = Tcp | Path
AddressLike = Tcp | str | int | os.PathLike[str]


def parse_address(address: AddressLike) -> Address:
    """Read "host:port", "[::1]:port", "host", a port, "unix:path", or a path with a slash."""
    if isinstance(address, Tcp):
        return address
    text = str(address)
    if isinstance(address, os.PathLike) or text.startswith("unix:") or "/" in text:
        if "://" in text:
            raise LexchartError("give the address as host:port, without a scheme", text)
        return Path(text.removeprefix("unix:"))
    host, colon, port = text.rpartition(":")
    if not colon and not port.isdecimal():
        host, port = text, str(DEFAULT_PORT)
    if not port.isdecimal() or not 0 < int(port) < 1 << 16:
        raise LexchartError("an address is host:port, [IPv6]:port or unix:path", text)
    return Tcp(host.strip("[]") or DEFAULT_HOST, int(port))
