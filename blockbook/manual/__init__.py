"""The part of the manual that is written from the rules' own declarations, in English."""
