"""What earlier releases wrote and computed. Never edit the files in plans/ or the recording: planners rely on them."""
