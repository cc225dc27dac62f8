"""Compares Hunch with clingo on random programs. Run it with `make test-oracle`."""
