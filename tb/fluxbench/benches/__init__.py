"""The testbenches: a folder for each part, with its datasheet table, wrapper and cases."""

from fluxbench.runner.catalogue import Catalogue

CATALOGUE = Catalogue(__name__)
