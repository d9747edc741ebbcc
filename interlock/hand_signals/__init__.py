"""Hand signals (A.R.S. Bundel I, Titel II, 1949): what has to be worked out or looked up."""
