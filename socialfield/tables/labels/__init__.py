"""What one header or label means: its words, the region that it names, its date."""
