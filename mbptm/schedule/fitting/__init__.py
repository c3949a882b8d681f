"""Makes given runs valid in a plant that has changed, by cutting them as little as it can."""
