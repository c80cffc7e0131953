"""Speed and memory, as ratios to a peer in the same run: python3 build_spec/dev.py bench."""
