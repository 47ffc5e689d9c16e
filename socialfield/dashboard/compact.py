"""Old name: `packing.pack` is compact by itself."""

compacted = bytes
