"""The Share dialog: a link that other devices can open, and its QR code."""
