"""Users' files in, arrays and tables in settled units out."""
