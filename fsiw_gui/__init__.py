"""The window. It computes nothing itself."""
