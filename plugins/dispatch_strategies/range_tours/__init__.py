"""`range-tours`."""
