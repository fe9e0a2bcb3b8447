"""The `osm` model: the streets and addresses of an OpenStreetMap extract."""
