"""The catalogues of translations: finding the texts, and keeping the files up to date."""
