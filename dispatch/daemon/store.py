"""The store that a config names."""

from dispatch.config.load import Config
from dispatch.store.stores import FileStore, Store, postgres_store


def store_of(config: Config) -> Store:
    zone, store = config.settings.zone, config.settings.store
    if store.is_postgres:
        name = config.store_name
        return postgres_store(store.url, name, zone, store.checkpoint_every, store.lease_s)
    return FileStore(config.store_path, zone, store.checkpoint_every)
