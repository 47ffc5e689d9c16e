"""Teaching material, apart from the pages that show it."""
