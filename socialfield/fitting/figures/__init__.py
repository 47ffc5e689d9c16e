"""The figures of a fit. They are plain data, and hold no NaN."""
