"""What every page is made with: the frame, dialogs, help and jobs."""
