"""Remakes the manual's generated parts: python3 build_spec/dev.py docs [NAME]."""
