"""What to simulate: the schema, its limits, files, links and presets."""
