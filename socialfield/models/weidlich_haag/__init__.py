"""The Weidlich-Haag model (section 2.2)."""
