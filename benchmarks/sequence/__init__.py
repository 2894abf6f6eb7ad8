"""The textbook model and the public files of line sequencing."""
