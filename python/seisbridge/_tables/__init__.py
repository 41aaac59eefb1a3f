"""The one reader and writer of tables, for every subject."""

from .columns import Column
from .reader import read_table
from .writer import write_csv

__all__ = ["Column", "read_table", "write_csv"]
