"""Further results from a plan: sampled tables, revolutions, events, the schedule and the siting map."""
