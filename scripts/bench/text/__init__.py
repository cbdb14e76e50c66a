"""What the text benchmark is made of."""
