"""Another system's export as our tables: a mapping is proposed, seen, corrected, and used every day."""
