"""Catalogues of translations, and the command that makes their template. All of it is private."""
