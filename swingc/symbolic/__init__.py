"""What the verifier and every checker of programs share. It knows no file format."""
