"""Speed and memory, measured beside each peer. Run with `python -m benchmarks [TOPIC...]`."""
