"""Other speech decoders, set up on the same dictionary and trigram model as lexchart's English."""
