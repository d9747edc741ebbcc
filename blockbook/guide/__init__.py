"""The signaller's guide, the glossary, and the rules that a refusal cites."""
