"""The files that every generated package holds. Its own `__init__.py` takes the place of this one."""
