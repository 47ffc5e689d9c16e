"""What users store: scenario files, links, presets and result files. Each has a version."""
