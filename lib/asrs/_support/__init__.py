"""What every part needs: argument checks, progress bars and thread limits."""
