"""The clients of the native protocol: blocking, trio and asyncio."""
