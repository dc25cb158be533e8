"""What ties the kernel to Numba. Nothing else in it need change with Numba."""
