"""PostgreSQL as the store. It needs the extra `postgres`, so import it only when it is used."""
