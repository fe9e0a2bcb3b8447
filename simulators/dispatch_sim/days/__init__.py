"""Where a day of orders and shifts comes from."""
