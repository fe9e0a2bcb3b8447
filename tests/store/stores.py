from contextlib import closing, contextmanager

from dispatch.config.load import load_config
from dispatch.config.sources import Sources
from dispatch.config.store import StoreSettings, sqlite_path
from dispatch.daemon.store import store_of
from dispatch.store.stores import FileStore, postgres_store


def store_at(url, zone="main", checkpoint_every=1000, lease_s=600):
    settings = StoreSettings(url=url)
    if settings.is_postgres:
        return postgres_store(url, settings.public_name, zone, checkpoint_every, lease_s)
    return FileStore(sqlite_path(url), zone, checkpoint_every)


@contextmanager
def writing(url, zone="main", checkpoint_every=1000):
    with closing(store_at(url, zone, checkpoint_every).claim()) as claim:
        while isinstance(journal := claim.attempt(), str):
            pass  # The last writer's lease is given back by a thread.
        yield journal


def use(site, url, lease_s=4):
    site.configure(f'strategy.name = "shelf"\nstore = {{ url = "{url}", lease_s = {lease_s} }}')


def stored(site):
    with store_of(load_config(Sources(file=site.config))).read() as journal:
        return journal.recover()
