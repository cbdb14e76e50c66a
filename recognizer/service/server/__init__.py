"""The server: connections, sessions, and the threads that search for them."""
