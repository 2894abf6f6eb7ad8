"""What the worker processes do with the library. Large answers leave here as finished JSON or files."""
