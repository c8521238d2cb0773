"""Price lists, each OOM's terms and meters, and the pricing that follows from them."""
