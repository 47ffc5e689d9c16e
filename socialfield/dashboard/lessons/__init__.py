"""Render the lessons of `socialfield.classroom.lessons`."""
