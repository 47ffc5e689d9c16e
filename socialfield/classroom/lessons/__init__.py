"""Read Markdown into a `Lesson`. `docs/teaching/lessons.md` has the format."""
