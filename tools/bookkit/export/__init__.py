"""Plain notebooks, and the class pack that holds them."""
