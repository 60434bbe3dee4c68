"""What a schedule costs on a network."""
