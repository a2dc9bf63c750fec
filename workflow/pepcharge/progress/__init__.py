"""What `pepcharge run` shows of a workflow: its progress by stage, and its outcome."""
