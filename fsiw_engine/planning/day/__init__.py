"""From one morning to the next: what happened, publishing, the calm re-plan and dates for customers."""
