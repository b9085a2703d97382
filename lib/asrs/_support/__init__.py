"""What every part needs: argument checks, progress bars, threads and memory."""
