"""Four methods beside the main job, which never imports them."""
