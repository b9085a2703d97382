"""What a chapter holds, and the book's rules for it."""
