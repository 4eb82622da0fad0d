"""Speed and size, each against a peer measured in the same run: python -m benchmarks"""
