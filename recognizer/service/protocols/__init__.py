"""What both ends of a connection share: addresses, framing, fields and errors."""
