"""The bound: the LP relaxation, tightened by cuts that follow each demanded item through the structure."""
