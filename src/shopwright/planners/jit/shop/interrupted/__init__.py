"""One machine whose jobs may be interrupted, under rules that the tuned path does not know."""
