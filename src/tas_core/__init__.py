"""The compiled kernels of tas. Numbers in, numbers out; not a public interface."""
