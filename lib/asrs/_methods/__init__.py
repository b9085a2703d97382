"""The exact methods that go beyond the paper, and the choice among all of them."""
