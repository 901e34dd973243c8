"""What every layer needs: errors, translation, progress, text and times."""
