"""What `pepcharge run` shows of a workflow, and how it goes on after a crash."""
