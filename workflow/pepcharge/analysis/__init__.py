"""From the CSDs of many runs to the statistics of a study."""
