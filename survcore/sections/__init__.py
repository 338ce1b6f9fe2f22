"""Analysis to Section: each answer, ready for a page, a report or the terminal."""
