"""The formats of published problems: the paper's Samat files, VRPLIB and Solomon's."""

from routing_core.files.published.samat import read_samat, samat_days
from routing_core.files.published.vrplib_file import ROUNDINGS, read_vrplib
from routing_core.files.published.vrplib_sections import is_vrplib_or_solomon

__all__ = ["ROUNDINGS", "is_vrplib_or_solomon", "read_samat", "read_vrplib", "samat_days"]
