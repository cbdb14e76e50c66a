"""The speed of decoding, beside the peers and the first release."""
