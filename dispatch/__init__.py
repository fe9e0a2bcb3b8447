"""A dispatcher for restaurant deliveries. Plugins build on `dispatch.api`."""
